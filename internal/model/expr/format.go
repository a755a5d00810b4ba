package expr

import (
	"math"
	"strconv"
	"strings"
)

// precedence orders the operators from the loosest to the tightest.
type precedence int

const (
	comparisonLevel precedence = iota
	sumLevel
	productLevel
	signLevel
	powerLevel
	atomLevel
)

func (o op) precedence() precedence {
	switch {
	case o.isComparison():
		return comparisonLevel
	case o == opAdd, o == opSub:
		return sumLevel
	case o == opMul, o == opDiv:
		return productLevel
	case o == opPow:
		return powerLevel
	}
	return atomLevel
}

// String returns source text that parses back to e.
func (e *Expr) String() string {
	var text strings.Builder
	e.format(&text, comparisonLevel)
	return text.String()
}

// format writes e, in parentheses if it binds more loosely than least.
func (e *Expr) format(text *strings.Builder, least precedence) {
	level := e.op.precedence()
	if e.hasSign() {
		level = signLevel
	}
	if level < least {
		text.WriteByte('(')
		defer text.WriteByte(')')
	}
	switch {
	case e.op == opNumber:
		text.WriteString(formatNumber(e.value))
	case e.op == opVariable:
		text.WriteString(formatVariable(e.name))
	case e.op == opNeg:
		text.WriteByte('-')
		e.a.format(text, productLevel) // −a·b parses as (−a)·b, which simplifies to −(a·b)
	case e.op == opBranches:
		e.a.format(text, comparisonLevel)
		text.WriteString(", ")
		e.b.format(text, comparisonLevel)
	case e.op.isFunction():
		text.WriteString(spellings[e.op] + "(")
		e.a.format(text, comparisonLevel)
		if e.b != nil {
			text.WriteString(", ")
			e.b.format(text, comparisonLevel)
		}
		text.WriteByte(')')
	default:
		left, symbol, right := level, spellings[e.op], level+1
		if level == comparisonLevel || level == powerLevel {
			left = level + 1
		}
		if level <= sumLevel {
			symbol = " " + symbol + " "
		}
		e.a.format(text, left)
		text.WriteString(symbol)
		e.b.format(text, right)
	}
}

func formatNumber(v float64) string {
	switch {
	case math.IsNaN(v):
		return "(0/0)"
	case math.IsInf(v, 1):
		return "(1/0)"
	case math.IsInf(v, -1):
		return "-(1/0)"
	case v == math.Pi:
		return "pi"
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}

func formatVariable(name string) string {
	if _, ok := drawNamed(name); ok {
		function, _, _ := strings.Cut(name, drawSeparator)
		return function + "()"
	}
	return name
}

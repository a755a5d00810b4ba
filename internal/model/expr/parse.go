package expr

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"unicode/utf8"
)

// Limits on source text. They bound the time and stack that an expression takes.
const (
	maxLength  = 10000 // characters
	maxNesting = 100   // parentheses, calls, signs and exponents inside each other
)

// Scope says which names an expression may use, beside pi and the functions.
type Scope struct {
	Variables []string
	Constants map[string]float64
	Draws     bool // rand() and randn() are allowed
}

// Parse returns the simplified tree of source. An error gives the column.
func Parse(source string, s Scope) (*Expr, error) {
	if length := utf8.RuneCountInString(source); length > maxLength {
		return nil, fmt.Errorf("the expression has %d characters; the limit is %d", length, maxLength)
	}
	tokens, err := scan(source)
	if err != nil {
		return nil, err
	}
	if len(tokens) == 1 {
		return nil, errors.New("the expression is empty")
	}
	p := parser{scope: s, tokens: tokens}
	e, err := p.infix(comparisonLevel)
	if err != nil {
		return nil, err
	}
	if p.peek().kind != endToken {
		return nil, p.unexpectedAfterOperand()
	}
	return e, nil
}

// Constant returns the value of an expression without variables, which must be finite.
func Constant(source string) (float64, error) {
	e, err := Parse(source, Scope{})
	if err != nil {
		return 0, err
	}
	if !isFinite(e.value) {
		return 0, fmt.Errorf("the value is %v, not a finite number", e.value)
	}
	return e.value, nil
}

type infixOperator struct {
	op      op
	swapped bool // a > b is kept as b < a
}

var infixOperators = map[string]infixOperator{
	"+": {op: opAdd}, "-": {op: opSub}, "*": {op: opMul}, "/": {op: opDiv},
	"^": {op: opPow}, "**": {op: opPow},
	"<": {op: opLess}, "<=": {op: opLessEqual}, "==": {op: opEqual}, "!=": {op: opNotEqual},
	">": {op: opLess, swapped: true}, ">=": {op: opLessEqual, swapped: true},
}

func (o infixOperator) apply(a, b *Expr) *Expr {
	if o.swapped {
		a, b = b, a
	}
	return build(o.op, a, b)
}

type parser struct {
	scope    Scope
	tokens   []token
	position int
	nesting  int
	draws    int
}

func (p *parser) peek() token { return p.tokens[p.position] }

func (p *parser) accept(symbol string) bool {
	if p.peek().text != symbol {
		return false
	}
	p.position++
	return true
}

// infix parses operands joined by operators that bind at least as tightly as least.
func (p *parser) infix(least precedence) (*Expr, error) {
	left, err := p.operand()
	if err != nil {
		return nil, err
	}
	for compared := false; ; {
		symbol := p.peek()
		operator, ok := infixOperators[symbol.text]
		level := operator.op.precedence()
		if !ok || level < least {
			return left, nil
		}
		if compared {
			return nil, symbol.errorf("comparisons do not chain; multiply them, as in (1 < x)*(x < 2)")
		}
		compared = level == comparisonLevel
		p.position++
		var right *Expr
		if level == powerLevel {
			right, err = p.nested(powerLevel) // right-associative
		} else {
			right, err = p.infix(level + 1)
		}
		if err != nil {
			return nil, err
		}
		left = operator.apply(left, right)
	}
}

// nested is infix for the places where the grammar recurses without bound.
func (p *parser) nested(least precedence) (*Expr, error) {
	if p.nesting == maxNesting {
		return nil, p.peek().errorf("the expression is nested more than %d deep", maxNesting)
	}
	p.nesting++
	defer func() { p.nesting-- }()
	return p.infix(least)
}

func (p *parser) operand() (*Expr, error) {
	first := p.peek()
	p.position++
	switch {
	case first.kind == numberToken:
		v, err := strconv.ParseFloat(first.text, 64)
		if err != nil {
			return nil, first.errorf("the number %s is too large", first.text)
		}
		return Number(v), nil
	case first.kind == nameToken && p.peek().text == "(":
		return p.call(first)
	case first.kind == nameToken:
		return p.scope.lookUp(first)
	case first.text == "+":
		return p.nested(signLevel)
	case first.text == "-":
		e, err := p.nested(signLevel)
		if err != nil {
			return nil, err
		}
		return negate(e), nil
	case first.text == "(":
		e, err := p.nested(comparisonLevel)
		if err != nil {
			return nil, err
		}
		return e, p.close(first)
	}
	return nil, first.errorf("expected a number, a name or \"(\", but found %v", first)
}

func (p *parser) call(name token) (*Expr, error) {
	function, known := functionNamed(name.text)
	if known && function.isHideable() && slices.Contains(p.scope.names(), name.text) {
		return nil, name.errorf("%v is a parameter here, which hides the function; rename the parameter, or write a product with *", name)
	}
	if !known && !isDrawFunction(name.text) {
		return nil, p.scope.unknownFunction(name)
	}
	args, err := p.arguments()
	if err != nil {
		return nil, err
	}
	if !known {
		return p.draw(name, len(args))
	}
	if err := checkArity(function, len(args)); err != nil {
		return nil, name.errorf("%w", err)
	}
	return call(function, args), nil
}

func (p *parser) arguments() ([]*Expr, error) {
	opening := p.peek()
	p.position++
	if p.accept(")") {
		return nil, nil
	}
	var args []*Expr
	for {
		arg, err := p.nested(comparisonLevel)
		if err != nil {
			return nil, err
		}
		args = append(args, arg)
		if !p.accept(",") {
			return args, p.close(opening)
		}
	}
}

func (p *parser) draw(name token, arguments int) (*Expr, error) {
	if !p.scope.Draws {
		return nil, name.errorf("%s() is for initial data only; elsewhere, use a uniform or normal parameter. "+
			"White noise in the equation is equation.noise, which takes its strength alone", name.text)
	}
	if arguments > 0 {
		return nil, name.errorf("%s() takes no arguments", name.text)
	}
	p.draws++
	return drawVariable(name.text, p.draws-1), nil
}

func checkArity(function op, arguments int) error {
	switch {
	case function.isVariadic() && arguments < 2:
		return fmt.Errorf("%s takes two or more arguments, not %d", spellings[function], arguments)
	case !function.isVariadic() && arguments != function.arity():
		counts := [...]string{1: "one argument", 2: "two arguments", 3: "three arguments, as in if(condition, yes, no)"}
		return fmt.Errorf("%s takes %s, not %d", spellings[function], counts[function.arity()], arguments)
	}
	return nil
}

func (p *parser) close(opening token) error {
	switch {
	case p.accept(")"):
		return nil
	case p.peek().kind == endToken:
		return opening.errorf("this \"(\" is never closed")
	}
	return p.unexpectedAfterOperand()
}

func (p *parser) unexpectedAfterOperand() error {
	previous, next := p.tokens[p.position-1], p.peek()
	switch next.text {
	case ")":
		return next.errorf("this \")\" closes nothing")
	case ",":
		return next.errorf("a comma only separates arguments; write decimals with a point")
	}
	return next.errorf("missing operator between %v and %v; write a product with *", previous, next)
}

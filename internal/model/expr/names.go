package expr

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/qwave/qwave/internal/model/naming"
	"github.com/qwave/qwave/internal/model/spelling"
)

const (
	uniformDraw = "rand"
	normalDraw  = "randn"
)

func isDrawFunction(name string) bool { return name == uniformDraw || name == normalDraw }

var aliases = map[string]string{"u_t": "ut", "u_x": "ux", "u_y": "uy", "u_z": "uz"}

// builtinVariables each have a meaning in some expression that also sees parameters.
var builtinVariables = naming.InExpressions(naming.U)

const complexParts = "real expressions; complex coefficients are { re = …, im = … } or { abs = …, phase = … }"

// foreignNames says what to write for names from other languages.
var foreignNames = map[string]string{
	"ln": "log(x)", "log10": "log(x)/log(10)", "log2": "log(x)/log(2)",
	"arctan": "atan(x)", "fabs": "abs(x)", "pow": "x^y", "power": "x^y",
	"minimum": "min(x, y)", "maximum": "max(x, y)",
	"heaviside": "(x > 0)", "step": "(x > 0)",
	"sec": "1/cos(x)", "cot": "1/tan(x)", "coth": "1/tanh(x)",
	"arcsin": "asin(x)", "arccos": "acos(x)", "arctan2": "atan2(y, x)", "erfc": "1 - erf(x)",
	"where": "if(condition, yes, no)", "ceil": "-floor(-x)", "round": "floor(x + 0.5)", "fmod": "mod(x, y)", "sgn": "sign(x)",
	"asinh": "log(x + sqrt(x^2 + 1))", "atanh": "log((1 + x)/(1 - x))/2",
	"i": complexParts, "I": complexParts,
	"e": "exp(1)", "random": "rand()",
}

// Reserved reports whether name cannot name a parameter: it is pi, a built-in
// variable, or a function that a job may not hide.
func Reserved(name string) bool {
	if function, ok := functionNamed(name); ok && function.isHideable() {
		return false
	}
	return IsFunction(name) || name == "pi" || aliases[name] != "" || slices.Contains(builtinVariables, name)
}

// IsFunction reports whether name is that of a function.
func IsFunction(name string) bool {
	_, ok := functionNamed(name)
	return ok || isDrawFunction(name)
}

func (s Scope) lookUp(name token) (*Expr, error) {
	canonical := name.text
	if !slices.Contains(s.Variables, canonical) { // a system's field may be named u
		canonical = cmp.Or(aliases[canonical], canonical)
	}
	if v, ok := s.Constants[canonical]; ok {
		return Number(v), nil
	}
	switch {
	case slices.Contains(s.Variables, canonical):
		return Variable(canonical), nil
	case canonical == "pi":
		return Number(math.Pi), nil
	case isDrawFunction(canonical):
		return nil, name.errorf("%v is a function; write %s()", name, canonical)
	case IsFunction(canonical):
		return nil, name.errorf("%v is a function; put its argument in parentheses", name)
	case Reserved(canonical):
		return nil, name.errorf("%v is not available here; %s", name, s.offer())
	}
	hint := cmp.Or(derivativeHint(name.text, s.Variables), advise(name.text, append(s.names(), "pi"), s.offer()))
	return nil, name.errorf("unknown name %v; %s", name, hint)
}

func (s Scope) unknownFunction(name token) error {
	if _, err := s.lookUp(name); err == nil {
		return name.errorf("%v is not a function; write a product with *", name)
	}
	functions := slices.Clone(spellings[opSin:opPhi1])
	if s.Draws {
		functions = append(functions, uniformDraw, normalDraw)
	}
	offer := "the functions are " + strings.Join(functions, ", ")
	return name.errorf("unknown function %v; %s", name, cmp.Or(derivativeHint(name.text, s.Variables), advise(name.text, functions, offer)))
}

func (s Scope) names() []string {
	return slices.Concat(s.Variables, slices.Sorted(maps.Keys(s.Constants)))
}

// offer says what the scope holds.
func (s Scope) offer() string {
	names := s.names()
	if len(names) == 0 {
		return "this must be a constant, such as 2*pi or 1/64"
	}
	return "this expression may use " + strings.Join(names, ", ")
}

// advise says what to write in place of an unknown name.
func advise(name string, known []string, offer string) string {
	if replacement, ok := foreignNames[name]; ok {
		return "write " + replacement
	}
	if nearest, ok := spelling.Nearest(name, known); ok {
		return fmt.Sprintf("did you mean %q? (%s)", nearest, offer)
	}
	return offer
}

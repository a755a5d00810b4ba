package expr

import (
	"fmt"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

type tokenKind uint8

const (
	endToken tokenKind = iota
	numberToken
	nameToken
	symbolToken
)

type token struct {
	kind   tokenKind
	text   string
	column int // in characters, from 1
}

func (t token) String() string {
	if t.kind == endToken {
		return "the end of the expression"
	}
	return fmt.Sprintf("%q", t.text)
}

func (t token) errorf(format string, args ...any) error {
	return fmt.Errorf("column %d: %w", t.column, fmt.Errorf(format, args...))
}

var tokenPatterns = [...]*regexp.Regexp{
	numberToken: regexp.MustCompile(`^(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?`),
	nameToken:   regexp.MustCompile(`^[A-Za-z_]\w*`),
	symbolToken: regexp.MustCompile(`^(\*\*|[<>=!]=|[-+*/^<>(),])`),
}

// characterHints covers what people paste from papers and other languages.
var characterHints = map[string]string{
	"−–—":  "write -",
	"×·⋅":  "write *",
	"÷":    "write /",
	"²³":   "write a power with ^, as in u^2",
	"π":    "write pi",
	"κ":    "write kappa",
	"ξ":    "write xi",
	"√":    "write sqrt(x)",
	"≤≥≠":  "write <=, >= or !=",
	"=":    "compare with ==",
	"!~":   "test for inequality with !=",
	"[]{}": "group with ( and )",
	"&":    "multiply comparisons to require both, as in (x > 1)*(x < 2)",
	"|":    "write abs(x) for a size, and max(p, q) for either of two comparisons",
	".":    "write functions and operators plainly, as in sin(u)*u^2",
	"%":    "write mod(x, y)",
	"?:":   "write if(condition, yes, no)",
	"Δ∆∇∂": secondDerivativeHint,
	"'":    "the derivatives of u are ux, uy, uz and ut",
}

// scan splits source into tokens, the last of which is an endToken.
func scan(source string) ([]token, error) {
	var tokens []token
	column := 1
	for source != "" {
		character, size := utf8.DecodeRuneInString(source)
		if unicode.IsSpace(character) {
			source, column = source[size:], column+1
			continue
		}
		next := token{column: column}
		for kind := numberToken; kind <= symbolToken && next.text == ""; kind++ {
			next.kind, next.text = kind, tokenPatterns[kind].FindString(source)
		}
		if next.text == "" {
			return nil, next.errorf("unexpected character %q%s", character, characterHint(character))
		}
		if next.kind == numberToken {
			if hint := numberHint(next.text, source[len(next.text):]); hint != "" {
				return nil, next.errorf("%s", hint)
			}
		}
		tokens = append(tokens, next)
		source, column = source[len(next.text):], column+len(next.text)
	}
	return append(tokens, token{kind: endToken, column: column}), nil
}

func characterHint(character rune) string {
	for characters, hint := range characterHints {
		if strings.ContainsRune(characters, character) {
			return "; " + hint
		}
	}
	return ""
}

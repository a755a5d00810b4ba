package job

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/qwave/qwave/internal/model/problem"
)

// These bound the TOML decoder's time, which is quadratic in the keys.
const (
	maxKeys       = 5000
	maxListValues = 500_000
)

// document is a job file's TOML, with where each key came from.
type document struct {
	name    string
	text    string
	root    map[string]any
	offsets map[string]int // of each dotted key in text
	set     []string       // the keys that --set wrote
}

func parseDocument(name, text string) (*document, error) {
	d := &document{name: name, text: text, root: map[string]any{}, offsets: map[string]int{}}
	if strings.Count(text, ",") > maxListValues {
		return nil, fmt.Errorf("%s: the lists are beyond the limit of %d values; use linspace, or an expression of member", name, maxListValues)
	}
	if err := d.index(); err != nil {
		return nil, err
	}
	err := toml.Unmarshal([]byte(text), &d.root)
	if syntax, ok := errors.AsType[*toml.DecodeError](err); ok {
		return nil, d.syntaxError(syntax)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return d, nil
}

// index records where the keys are, and leaves syntax errors to the decoder.
func (d *document) index() error {
	keys := 0
	var visit func(prefix string, n *unstable.Node) string
	visit = func(key string, n *unstable.Node) string {
		switch n.Kind {
		case unstable.Array, unstable.InlineTable:
			for children := n.Children(); children.Next() && keys <= maxKeys; {
				visit(key, children.Node())
			}
		case unstable.Table, unstable.ArrayTable, unstable.KeyValue:
			for parts := n.Key(); parts.Next() && keys <= maxKeys; keys++ {
				key = join(key, string(parts.Node().Data))
				if _, seen := d.offsets[key]; !seen {
					d.offsets[key] = int(parts.Node().Raw.Offset)
				}
			}
			if n.Kind == unstable.KeyValue {
				visit(key, n.Value())
			}
		}
		return key
	}
	var parser unstable.Parser
	parser.Reset([]byte(d.text))
	for table := ""; parser.NextExpression(); {
		if n := parser.Expression(); n.Kind == unstable.KeyValue {
			visit(table, n)
		} else {
			table = visit("", n)
		}
		if keys > maxKeys {
			return fmt.Errorf("%s: the number of keys is beyond the limit of %d", d.name, maxKeys)
		}
	}
	return nil
}

// join makes a dotted key. No valid key is long enough to be shortened.
func join(table, name string) string {
	if table == "" {
		return shorten(name)
	}
	return shorten(table + "." + name)
}

// shorten keeps text from a damaged file to one line of a message.
func shorten(text string) string {
	const limit = 100
	if len(text) > limit {
		text = strings.ToValidUTF8(text[:limit], "") + "…"
	}
	return strings.Map(func(r rune) rune {
		if r < ' ' || r == 0x7f {
			return ' '
		}
		return r
	}, text)
}

// syntaxHints explain the usual slips, by the look of the line at fault.
var syntaxHints = []struct {
	line *regexp.Regexp
	hint string
}{
	{regexp.MustCompile(`^[^#]*[“”‘’]`), `use plain quotes ("), not typographic ones`},
	{regexp.MustCompile(`^[^#]*\x{a0}`), `the line has a no-break space; use a plain one`},
	{regexp.MustCompile(`^[^#]*"[^"]*\\`), `write a path with / or in single quotes, since \ starts an escape`},
	{regexp.MustCompile(`=\s*-?\d+,\d+\s*(#|$)`), `write decimals with a point, and a list in [ ]`},
	{regexp.MustCompile(`[=\[,]\s*[-+]?[\d.]+[dDqQ][-+]?\d+\s*([,\]#]|$)`), `write the exponent with e, as in 1e-3`},
	{regexp.MustCompile(`=\s*(True|False|TRUE|FALSE)\b`), `write true or false in lower case`},
	{regexp.MustCompile(`[=\[,]\s*-?(\.\d|\d+\.([^\d]|$))`), `a number needs a digit on each side of its point, as in 0.5 and 1.0`},
	{regexp.MustCompile(`^[^#"']*=[^#"'{=]*[*/^(A-Za-z][^"'=]*(#|$)`), `put an expression or a name in quotes, as in step = "1/64"`},
}

func (d *document) syntaxError(err *toml.DecodeError) error {
	number, _ := err.Position()
	cause := shorten(strings.TrimPrefix(err.Error(), "toml: "))
	var line string
	remaining := number
	for line = range strings.Lines(d.text) {
		if remaining--; remaining == 0 {
			break
		}
	}
	line = shorten(strings.Trim(line, " \t\r\n"))
	repeated := strings.Contains(cause, "already") // then the line itself is well formed
	for _, h := range syntaxHints {
		if !repeated && h.line.MatchString(line) {
			cause = fmt.Sprintf("%s (%s)", h.hint, cause)
			break
		}
	}
	return fmt.Errorf("%s:%d: invalid TOML: %s\n    %s", d.name, number, cause, line)
}

// locate adds the file, and the line or --set, to an error about a key. A key
// that is absent takes the line of its table.
func (d *document) locate(err error) error {
	fault, ok := errors.AsType[*problem.KeyError](err)
	if !ok {
		return fmt.Errorf("%s: %w", d.name, err)
	}
	fault = &problem.KeyError{Key: shorten(fault.Key), Err: fault.Err}
	_, inFile := d.offsets[fault.Key]
	for _, key := range d.set {
		if within(fault.Key, key) || !inFile && within(key, fault.Key) {
			return fmt.Errorf("%s: --set %w", d.name, fault)
		}
	}
	for key := fault.Key; key != ""; key = key[:max(0, strings.LastIndex(key, "."))] {
		if offset, ok := d.offsets[key]; ok {
			return fmt.Errorf("%s:%d: %w", d.name, 1+strings.Count(d.text[:offset], "\n"), fault)
		}
	}
	return fmt.Errorf("%s: %w", d.name, fault)
}

// within reports whether key is table or lies inside it.
func within(key, table string) bool { return strings.HasPrefix(key+".", table+".") }

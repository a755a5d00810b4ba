package job

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/qwave/qwave/internal/model/expr"
	"github.com/qwave/qwave/internal/model/problem"
)

// table reads typed values from a TOML table. It keeps the first error, so
// that decoding reads as a list of keys.
type table struct {
	key     string
	entries map[string]any
	err     *error // shared by all the tables of a document
}

func (t table) fail(name string, err error) {
	if *t.err == nil {
		*t.err = &problem.KeyError{Key: join(t.key, name), Err: err}
	}
}

func (t table) has(name string) bool { return t.entries[name] != nil }

func (t table) hasTable(name string) bool {
	_, ok := t.entries[name].(map[string]any)
	return ok
}

func (t table) names() []string { return slices.Sorted(maps.Keys(t.entries)) }

// allow refuses the keys that are not among known.
func (t table) allow(known []string) {
	for _, name := range t.names() {
		if !slices.Contains(known, name) {
			t.fail(name, unknownKey(t.key, name, known))
			return
		}
	}
}

func (t table) require(name, example string) {
	if !t.has(name) {
		t.fail(name, fmt.Errorf("is missing; add it under [%s], as in %s = %s", t.key, name, example))
	}
}

// table returns an inner table, which is empty if it is absent.
func (t table) table(name string) table { return t.tableOf(name, knownKeys[join(t.key, name)]) }

// tableOf is table for one that may hold the known keys, or any if those are nil.
func (t table) tableOf(name string, known []string) table {
	inner := table{join(t.key, name), get(t, name, typed[map[string]any]("a table")), t.err}
	if known != nil {
		inner.allow(known)
	}
	return inner
}

// A converter reads one kind of value.
type converter[T any] func(value any) (T, error)

// get returns the value of a key, or zero if it is absent or wrong.
func get[T any](t table, name string, convert converter[T]) (value T) {
	if !t.has(name) || *t.err != nil {
		return value
	}
	value, err := convert(t.entries[name])
	if err != nil {
		t.fail(name, err)
	}
	return value
}

// optional is get for a key whose absence differs from zero.
func optional[T any](t table, name string, convert converter[T]) *T {
	if !t.has(name) {
		return nil
	}
	return new(get(t, name, convert))
}

func typed[T any](want string) converter[T] {
	return func(value any) (T, error) {
		v, ok := value.(T)
		if !ok {
			return v, wrongType(want, value)
		}
		return v, nil
	}
}

func wrongType(want string, value any) error {
	got := "a date or time"
	switch value := value.(type) {
	case string:
		got = fmt.Sprintf("the string %q", shorten(value))
	case bool, int64, float64:
		got = fmt.Sprint(value)
	case []any:
		got = "a list"
	case map[string]any:
		got = "a table"
	}
	return fmt.Errorf("must be %s, not %s", want, got)
}

// word reads a name or a path.
func word(value any) (string, error) {
	text, err := typed[string]("a string in quotes")(value)
	if err == nil && strings.TrimSpace(text) == "" {
		err = errors.New("is empty")
	}
	return text, err
}

// number reads a finite number, which may be a constant expression.
func number(value any) (float64, error) {
	switch value := value.(type) {
	case int64:
		return float64(value), nil
	case float64:
		if math.IsNaN(value) || math.IsInf(value, 0) {
			return 0, wrongType("a finite number", value)
		}
		return value, nil
	case string:
		return expr.Constant(value)
	}
	return 0, wrongType("a number", value)
}

// integer also reads whole numbers written as 1e6 or "2^10".
func integer(value any) (int64, error) {
	if n, ok := value.(int64); ok {
		return n, nil
	}
	v, err := number(value)
	switch {
	case err != nil:
		return 0, err
	case v != math.Trunc(v):
		return 0, wrongType("a whole number", v)
	case math.Abs(v) >= 1<<53:
		return 0, fmt.Errorf("%v is beyond the limit: it is too large to be an exact whole number", v)
	}
	return int64(v), nil
}

// count refuses 0, which a Problem would take for an absent value.
func count(value any) (int, error) {
	n, err := integer(value)
	if err == nil && n < 1 {
		err = wrongType("at least 1", n)
	}
	return int(min(n, math.MaxInt)), err
}

// positive refuses 0 for the same reason as count.
func positive(value any) (float64, error) {
	v, err := number(value)
	if err == nil && v <= 0 {
		err = wrongType("positive", v)
	}
	return v, err
}

// expression reads source text, or a number.
func expression(value any) (string, error) {
	switch value.(type) {
	case string:
		return word(value)
	case int64, float64:
		v, err := number(value)
		return formatNumber(v), err
	}
	return "", wrongType("an expression in quotes, or a number", value)
}

// list reads a list, or one value as a list of one.
func list[T any](convert converter[T]) converter[[]T] {
	return func(value any) ([]T, error) {
		items, isList := value.([]any)
		if !isList {
			v, err := convert(value)
			return []T{v}, err
		}
		values := make([]T, len(items))
		for i, item := range items {
			var err error
			if values[i], err = convert(item); err != nil {
				return nil, fmt.Errorf("entry %d: %w", i+1, err)
			}
		}
		return values, nil
	}
}

// perAxis is list for keys where an empty list has no meaning.
func perAxis[T any](convert converter[T]) converter[[]T] {
	return func(value any) ([]T, error) {
		values, err := list(convert)(value)
		if err == nil && len(values) == 0 {
			err = errors.New("the list is empty; give one value, or one per axis")
		}
		return values, err
	}
}

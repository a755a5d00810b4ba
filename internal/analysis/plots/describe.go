package plots

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/store"
)

// readJob reads the equation, space and time of the job that a store records.
// Package job would also open the input files, which may be long gone.
func readJob(text string) (problem.Problem, error) {
	var tables struct {
		Equation struct {
			A, G  string
			Kappa any // a number or an expression
			Mass  float64
		}
		Space struct {
			Modes, Length any // a number or a list
			Scheme        problem.Scheme
		}
		Time problem.Time
	}
	if err := toml.Unmarshal([]byte(text), &tables); err != nil {
		return problem.Problem{}, err
	}
	e := tables.Equation
	p := problem.Problem{
		Equation: problem.Equation{A: e.A, G: e.G, Kappa: fmt.Sprint(e.Kappa), Mass: e.Mass},
		Space:    problem.Space{Length: numbers(tables.Space.Length), Scheme: tables.Space.Scheme},
		Time:     tables.Time,
	}
	for _, k := range numbers(tables.Space.Modes) {
		p.Space.Modes = append(p.Space.Modes, int(k))
	}
	if dims := len(p.Space.Modes); dims < 1 || dims > 3 || len(p.Space.Length) != dims ||
		slices.Min(p.Space.Modes) < 1 || !(slices.Min(p.Space.Length) > 0) {
		return problem.Problem{}, errors.New("space.modes and space.length give no box")
	}
	return p, nil
}

func numbers(value any) (all []float64) {
	switch v := value.(type) {
	case int64:
		return []float64{float64(v)}
	case float64:
		return []float64{v}
	case []any:
		for _, item := range v {
			all = append(all, numbers(item)...)
		}
	}
	return all
}

const separator = ";   "

func describeEquation(e problem.Equation) string {
	oneLine := func(source string) string { return cmp.Or(strings.Join(strings.Fields(source), " "), "0") }
	return fmt.Sprintf("a = %s,  g = %s,  κ = %s,  m = %.6g", oneLine(e.A), oneLine(e.G), oneLine(e.Kappa), e.Mass)
}

func describeJob(p problem.Problem) string {
	method := p.Time.Method
	if p.Time.Order == 4 {
		method += fmt.Sprintf(" at order %d", p.Time.Order)
	}
	modes := describeGrid(p.Space.Modes)
	return fmt.Sprintf("%s%sK = %s, %s%s%s, step %.6g", describeEquation(p.Equation), separator, modes, p.Space.Scheme, separator, method, p.Time.Step)
}

func describeProgress(members int, tally store.Tally) string {
	var parts []string
	for _, part := range []struct {
		count int
		state string
	}{
		{tally.Finished, "finished"}, {tally.NotFinite, "not finite"}, {tally.NotHyperbolic, "not hyperbolic"},
		{members - tally.Done(), "pending"},
	} {
		switch {
		case part.count > 0 && members == 1:
			return "1 member, " + part.state
		case part.count == members:
			return fmt.Sprintf("%d members, all %s", members, part.state)
		case part.count > 0:
			parts = append(parts, fmt.Sprintf("%d %s", part.count, part.state))
		}
	}
	return fmt.Sprintf("%d members: %s", members, strings.Join(parts, ", "))
}

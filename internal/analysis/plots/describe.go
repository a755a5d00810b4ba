package plots

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"github.com/qwave/qwave/internal/input/job"
	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/store"
)

// readJob reads the equation, space and time of the job that a store records.
// Package job would also open the input files, which may be long gone.
func readJob(text string) (problem.Problem, error) {
	var tables struct {
		Space struct {
			Modes, Length, Origin any // a number or a list
			Scheme                problem.Scheme
		}
		Time problem.Time
	}
	if err := toml.Unmarshal([]byte(text), &tables); err != nil {
		return problem.Problem{}, err
	}
	p, err := job.ReadEquations(text)
	if err != nil {
		return p, err
	}
	p.Space = problem.Space{Length: numbers(tables.Space.Length), Origin: numbers(tables.Space.Origin), Scheme: tables.Space.Scheme}
	if p.Time = tables.Time; p.Space.Origin == nil {
		p.Space.Origin = make([]float64, len(p.Space.Length))
	}
	for _, k := range numbers(tables.Space.Modes) {
		p.Space.Modes = append(p.Space.Modes, int(k))
	}
	if dims := len(p.Space.Modes); dims < 1 || dims > 3 || len(p.Space.Length) != dims || len(p.Space.Origin) != dims ||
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

// describeEquations names the terms that a job has. Those of the paper's equation always show for u alone.
func describeEquations(p problem.Problem) string {
	var equations []string
	for _, u := range p.Unknowns() {
		e, mass := u.Equation, u.Equation.MassExpression
		if mass == "" && e.Dispersion == "" {
			mass = fmt.Sprintf("%.6g", e.Mass)
		}
		var terms []string
		for _, term := range [][2]string{{"a", e.A}, {"g", e.G}, {"flux", strings.Join(e.Flux, ", ")}, {"κ", e.Kappa}, {"m", mass},
			{"c", e.Speed}, {"Ω²", e.Dispersion}, {"γ", e.Damping}, {"σ", e.Noise}} {
			if source := strings.Join(strings.Fields(term[1]), " "); source != "" && (source != "0" || u.Name == "") {
				terms = append(terms, term[0]+" = "+source)
			}
		}
		equations = append(equations, strings.TrimPrefix(u.Name+": ", ": ")+cmp.Or(strings.Join(terms, ",  "), "free"))
	}
	if len(p.System) > 0 {
		equations = append(equations, "κ = "+p.Equation.Kappa)
	}
	return strings.Join(equations, separator)
}

func describeJob(p problem.Problem) string {
	method := p.Time.Method
	if p.Time.Order == 4 {
		method += fmt.Sprintf(" at order %d", p.Time.Order)
	}
	modes := describeGrid(p.Space.Modes)
	return fmt.Sprintf("%s%sK = %s, %s%s%s, step %.6g", describeEquations(p), separator, modes, p.Space.Scheme, separator, method, p.Time.Step)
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

package solver_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/qwave/qwave/internal/model/problem"
)

// systemSpaces cover both schemes in each dimension and layout, and each way to transform a long line.
var systemSpaces = []problem.Space{
	{Modes: []int{7}},
	{Modes: []int{16}}, // whose product grid has 3K points
	{Modes: []int{40}, Scheme: problem.Padded, Points: []int{512}},
	{Modes: []int{23}, Scheme: problem.Padded, Points: []int{47}},
	{Modes: []int{63}, Scheme: problem.Padded, Points: []int{256}}, // where a polynomial force is fused
	{Modes: []int{4, 6}},
	{Modes: []int{5, 3}, Scheme: problem.Padded, Points: []int{15, 10}},
	{Modes: []int{2, 3, 2}},
	{Modes: []int{3, 1, 2}, Scheme: problem.Padded, Points: []int{8, 5, 9}},
	{Modes: []int{1026}}, // on a prime number of points
	{Modes: []int{1027}}, // on five lanes
	{Modes: []int{600}, Scheme: problem.Padded, Points: []int{2048}},
	{Modes: []int{26, 21}},
	{Modes: []int{21, 27}, Scheme: problem.Padded, Points: []int{60, 64}},
	{Modes: []int{6, 5, 7}},
	{Modes: []int{5, 9, 6}, Scheme: problem.Padded, Points: []int{12, 20, 18}},
}

var (
	oneKickMethods = []string{"ti1", "ti2", "ti3", "strang", "custom", "kick first", "kick last"}
	otherMethods   = []string{"impulse", "hairer-lubich", "grimm-hochbruck", "nti", "saba2", "bm4"}
)

// A randomSystem has up to three fields, each with some of every kind of term.
type randomSystem struct {
	problem.Problem
	method      string
	dampsPoints []bool // by field
	usesRate    bool
}

type systemMaker struct {
	*rand.Rand
	names, axes []string
	usesRate    bool
}

func (m *systemMaker) pick(choices ...string) string { return choices[m.IntN(len(choices))] }

// wave is smooth and periodic in every coordinate.
func (m *systemMaker) wave(space problem.Space) string {
	phase := fmt.Sprint(m.Float64())
	for axis, name := range m.axes {
		phase += fmt.Sprintf(" + 2*pi*%d*%s/%v", min(1+m.IntN(max(1, space.Modes[axis]/2)), 9), name, space.Length[axis])
	}
	return "cos(" + phase + ")"
}

// variable is one of a field's, in the state.
func (m *systemMaker) variable(rates bool) string {
	suffix := m.pick("", "_"+m.pick(m.axes...), "_t")
	if suffix == "_t" && !rates {
		suffix = ""
	}
	m.usesRate = m.usesRate || suffix == "_t"
	return m.pick(m.names...) + suffix
}

// term fills a template: U is the field, V and W any variables, X a wave and Y any coordinate.
func (m *systemMaker) term(own string, space problem.Space, rates bool, templates ...string) string {
	term := strings.NewReplacer("U", own, "X", m.wave(space), "Y", m.pick(m.axes...)).Replace(m.pick(templates...))
	for _, letter := range []string{"V", "W"} {
		if strings.Contains(term, letter) {
			term = strings.ReplaceAll(term, letter, m.variable(rates))
		}
	}
	return term
}

func newRandomSystem(seed uint64) randomSystem {
	space := systemSpaces[int(seed)%len(systemSpaces)]
	m := &systemMaker{Rand: rand.New(rand.NewPCG(seed, 14)), axes: []string{"x", "y", "z"}[:len(space.Modes)]}
	m.names = []string{"chi", "phi", "u"}[:1+m.IntN(3)]
	for _, modes := range space.Modes { // the highest k is about 3 on each axis
		space.Length, space.Origin = append(space.Length, float64(2*modes)+m.Float64()), append(space.Origin, float64(m.IntN(3))*-1.7)
	}
	s, noisy, rates := randomSystem{}, m.IntN(3) == 0, m.IntN(3) == 0
	s.Space, s.Equation.Kappa = space, m.pick("1", "0.3", "p/2")
	s.Ensemble = problem.Ensemble{Members: 11, Seed: int64(seed) - 5}
	s.Parameters = []problem.Parameter{{Name: "p", Law: problem.Linspace, Values: []float64{0.5, 1.5}}}
	for _, name := range m.names {
		term := func(templates ...string) string { return m.term(name, space, rates, templates...) }
		e := problem.Equation{
			G:       term("", "-U^3", "V*W", "-U^3 - p*U*V^2", "-p*U*V^2 + sin(Y - t)", "X*V + tanh(W)*cos(t)", "exp(p*X)*V - t*Y/1000", "X*t"),
			Damping: term("", "", "0.3", "p/t", "0.1*k^2 + p", "0.2*t*abs(kY)", "-0.1"),
		}
		if m.IntN(4) == 0 {
			e.Dispersion = term("k^2 + k^4/9", "k*tanh(p*k)", "1 + kY^2")
		} else {
			e.Speed, e.MassExpression = term("", "0.7", "p"), term("", "1", "2*p")
			e.A = term("", "", "0.1", "p*sin(t)/9", "U/9", "(U*t + p)/9", "X/9", "X*p/9", "X*sin(t)/9", "X*U/9", "tanh(V)/9")
		}
		if m.IntN(2) == 0 {
			for range m.axes {
				e.Flux = append(e.Flux, term("0", "V^2/9", "X*V/9", "sin(V*t + W)/9"))
			}
		}
		if noisy {
			e.Noise = term("", "0.1", "p*exp(-k)/9", "sqrt(t)/9", "t*kY^2/99")
		}
		dampsPoints := rates && m.IntN(2) == 0
		if dampsPoints {
			e.Damping, m.usesRate = term("1 + X", "p*t*X^2"), true
		}
		initial := problem.Initial{U: problem.Field{Value: term("p*X/3", "exp(X)/5")}, Ut: problem.Field{Value: term("t*X/5", "sin(3*X)/4")}}
		s.System, s.dampsPoints = append(s.System, problem.Unknown{Name: name, Equation: e, Initial: initial}), append(s.dampsPoints, dampsPoints)
		s.Output.Fields = append(s.Output.Fields, name, name+"_t")
	}
	s.usesRate, s.method = m.usesRate, m.pick(oneKickMethods...)
	s.Time, s.Output.Every = problem.Time{Step: 0.1, Start: 1.3, End: 1.7}, 0.2
	if !noisy {
		s.method = m.pick(slices.Concat(oneKickMethods, otherMethods, otherMethods)...)
		if m.IntN(4) == 0 {
			s.Time.End = 0.9
		}
		if m.IntN(4) == 0 && !strings.HasPrefix(s.method, "kick") && s.method != "bm4" {
			s.Time.Order = 4
		}
	}
	switch s.Time.Method = s.method; s.method {
	case "custom": // ti2
		s.Time.C1, s.Time.B, s.Time.BBar = new(0.5), "sinc(xi)*cos(xi/2)", "sinc(xi)*sinc(xi/2)/2"
	case "kick first":
		s.Time.Method, s.Time.Rotations, s.Time.Kicks = "splitting", []float64{0, 1}, []float64{1}
	case "kick last":
		s.Time.Method, s.Time.Rotations, s.Time.Kicks = "splitting", []float64{1, 0}, []float64{1}
	}
	return s
}

package integrator_test

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/kernel"
)

// referenceState is a final state computed by testdata/qwref.py.
type referenceState struct {
	About        string
	Modes        []int
	Method       string
	Order, Steps int
	Step, Norm   float64
	U, Ut        flattened

	Points int // expected.json only

	// states.json only
	A, G, Size  string
	Phases      [2]string
	Kappa, Mass float64
	Length      []float64
	Grid        []int
	C1          *float64
	B, BBar     string
	Stride      int
}

// flattened reads nested lists of numbers in C order.
type flattened []float64

func (f *flattened) UnmarshalJSON(text []byte) error {
	numbers := strings.NewReplacer("[", "", "]", "").Replace(string(text))
	return json.Unmarshal([]byte("["+numbers+"]"), (*[]float64)(f))
}

func readTestdata[T any](t *testing.T, name string) T {
	t.Helper()
	var content T
	text, err := os.ReadFile(filepath.Join("..", "testdata", name))
	if err == nil {
		err = json.Unmarshal(text, &content)
	}
	if err != nil {
		t.Fatal(err)
	}
	return content
}

func (s referenceState) time() problem.Time {
	return problem.Time{
		Method: s.Method, Order: s.Order, Step: max(s.Step, -s.Step), End: s.Step * float64(s.Steps),
		C1: s.C1, B: s.B, BBar: s.BBar,
	}
}

// described restates a problem that expected.json gives in words.
func (s referenceState) described(t *testing.T) problem.Problem {
	p := paperProblem(s.Modes[0], s.time())
	switch {
	case s.About == "test problem":
	case s.About == "test problem, padded":
		p.Space.Scheme, p.Space.Points = problem.Padded, []int{s.Points}
	case strings.HasPrefix(s.About, "test problem, c1=0.3"):
		p.Time.C1, p.Time.BBar, p.Time.B = new(0.3), "sinc(xi)/2", "1/(1+xi)"
	case strings.HasPrefix(s.About, "a=sin(u)"):
		p.Equation = problem.Equation{A: "sin(u)", G: "tanh(u)*ux", Kappa: "0.2"}
		p.Space.Length = []float64{5}
		p.Initial = problem.Initial{U: problem.Field{Abs: "exp(-abs(j)/2)/4", Phase: "j"}}
	case strings.HasPrefix(s.About, "a=u^2"):
		p.Equation = problem.Equation{A: "u^2", G: "ux*uy + u^3", Kappa: "0.1", Mass: 1}
		p.Space.Modes = s.Modes
		p.Initial = problem.Initial{U: problem.Field{Value: "cos(x)*sin(2*y)"}, Ut: problem.Field{Value: "sin(x + y)"}}
	default:
		t.Fatalf("no problem is known for %q", s.About)
	}
	return p
}

// stated is a problem that states.json gives in expressions.
func (s referenceState) stated() problem.Problem {
	p := problem.Problem{
		Equation: problem.Equation{A: s.A, G: s.G, Kappa: fmt.Sprint(s.Kappa), Mass: s.Mass},
		Space:    problem.Space{Modes: s.Modes, Length: s.Length},
		Time:     s.time(),
		Initial: problem.Initial{
			U:  problem.Field{Abs: s.Size, Phase: s.Phases[0]},
			Ut: problem.Field{Abs: s.Size, Phase: s.Phases[1]},
		},
		Output: problem.Output{Fields: allFields},
	}
	if s.Grid != nil {
		p.Space.Scheme, p.Space.Points = problem.Padded, s.Grid
	}
	return p
}

// check compares every backend with the reference, and with each other.
func (s referenceState) check(t *testing.T, p problem.Problem) {
	const tolerance = 1e-12
	thinned := func(values []float64) (kept []float64) {
		for i := 0; i < len(values); i += max(s.Stride, 1) {
			kept = append(kept, values[i])
		}
		return kept
	}
	r := resolve(t, p)
	var first []history
	for _, backend := range kernel.Available() {
		members := solveOn(t, r, newTile(t, r, backend))
		end := members[0].last()
		checkClose(t, string(backend)+": u", thinned(end.u), s.U, tolerance)
		checkClose(t, string(backend)+": ut", thinned(end.ut), s.Ut, tolerance)
		checkNumber(t, string(backend)+": norm", end.norm, s.Norm, tolerance)
		if first == nil {
			first = members
		}
		checkSameBits(t, string(backend), members, first)
	}
}

func (s referenceState) name() string {
	return fmt.Sprintf("%.12s %v %v %s order %d", s.About, s.Modes, s.Grid, s.Method, s.Order)
}

func TestExpectedStates(t *testing.T) {
	states := readTestdata[struct{ States []referenceState }](t, "expected.json").States
	if len(states) == 0 {
		t.Fatal("no states")
	}
	for _, s := range states {
		t.Run(s.name(), func(t *testing.T) {
			t.Parallel()
			s.check(t, s.described(t))
		})
	}
}

func TestStatesOfEverySizeAndDimension(t *testing.T) {
	states := readTestdata[[]referenceState](t, "states.json")
	if len(states) == 0 {
		t.Fatal("no states")
	}
	for _, s := range states {
		if testing.Short() && s.Stride*len(s.U) > 1000 {
			continue
		}
		t.Run(s.name(), func(t *testing.T) {
			t.Parallel()
			s.check(t, s.stated())
		})
	}
}

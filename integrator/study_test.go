package integrator_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/qwave/qwave/integrator"
)

// waves has the solution u = amp·cos(2x − 2t + shift), with shift = 3·phase.
func waves() integrator.Problem {
	return integrator.Problem{
		Space:      integrator.Space{Modes: []int{4}},
		Time:       integrator.Time{Step: 0.25, End: 2},
		U:          integrator.Expression("amp*cos(2*x + shift)"),
		Ut:         integrator.Expression("2*amp*sin(2*x + shift)"),
		Parameters: map[string][]float64{"phase": {0.5, 0.25}},
		Ranges:     map[string]integrator.Range{"amp": {From: 1, To: 100, Count: 3, Geometric: true}},
		Derived:    map[string]string{"shift": "3*phase"},
		Grid:       []string{"phase", "amp"},
		Output:     integrator.Output{Probes: map[string]integrator.Probe{"here": {Value: "u", At: []float64{1}}}},
	}
}

func TestAStudyThroughTheLibrary(t *testing.T) {
	for _, output := range []integrator.Output{{Times: []float64{1, 1.5}, OmitFields: true}, {Start: new(1.0)}} {
		p := waves()
		if output.Probes = p.Output.Probes; output.Start != nil {
			p.Time.Every = 0.5
		}
		p.Output, p.Repeats = output, 2
		solver, err := integrator.New(p, integrator.Options{})
		if err != nil {
			t.Fatal(err)
		}
		times := make([][]float64, 12)
		err = solver.Run(t.Context(), func(s integrator.State) error {
			amp, shift := []float64{1, 10, 100}[s.Member/2%3], []float64{1.5, 0.75}[s.Member/6]
			if s.Parameters["amp"] != amp || s.Parameters["shift"] != shift || s.Parameters["repeat"] != float64(s.Member%2) {
				t.Errorf("member %d has %v", s.Member, s.Parameters)
			}
			if want := amp * math.Cos(2-2*s.Time+shift); !(math.Abs(s.Probes["here"]-want) < 1e-14*amp) || (s.U == nil) != output.OmitFields {
				t.Errorf("member %d at %v: the probe is %v, want %v; u has %d points", s.Member, s.Time, s.Probes["here"], want, len(s.U))
			}
			times[s.Member] = append(times[s.Member], s.Time)
			return nil
		})
		if err != nil || slices.ContainsFunc(times, func(own []float64) bool { return !slices.Equal(own, []float64{1, 1.5, 2}) }) {
			t.Errorf("the members were seen at %v, with the error %v", times, err)
		}
	}
}

func TestFaultsOfAStudyNameTheirKeys(t *testing.T) {
	for key, edit := range map[string]func(*integrator.Problem){
		"parameters.amp: is defined twice": func(p *integrator.Problem) { p.Derived["amp"] = "1" },
		"parameters.shift: depends on":     func(p *integrator.Problem) { p.Derived["shift"] = "shift" },
		"ensemble.members":                 func(p *integrator.Problem) { p.Members = 5 },
		"ensemble.repeats":                 func(p *integrator.Problem) { p.Repeats = -1 },
		"output.probes.here.at":            func(p *integrator.Problem) { p.Output.Probes["here"] = integrator.Probe{Value: "u"} },
		"output.times":                     func(p *integrator.Problem) { p.Output.Times = []float64{1, 0} },
	} {
		p := waves()
		edit(&p)
		if _, err := integrator.New(p, integrator.Options{}); err == nil || !strings.Contains(err.Error(), key) {
			t.Errorf("got %v, want %s", err, key)
		}
	}
}

// A grid of two parameters, observed at one point.
func ExampleProbe() {
	solver, err := integrator.New(integrator.Problem{
		Equation:   integrator.Equation{G: "-coupling*u^3", Mass: 1},
		Space:      integrator.Space{Modes: []int{32}},
		Time:       integrator.Time{Step: 0.01, End: 5},
		U:          integrator.Expression("amp*cos(x)"),
		Ranges:     map[string]integrator.Range{"amp": {From: 1, To: 2, Count: 2}},
		Parameters: map[string][]float64{"coupling": {0, 1}},
		Grid:       []string{"amp", "coupling"},
		Output: integrator.Output{
			Times:      []float64{5},
			Probes:     map[string]integrator.Probe{"crest": {Value: "u", At: []float64{0}}},
			OmitFields: true,
		},
	}, integrator.Options{})
	if err != nil {
		log.Fatal(err)
	}
	err = solver.Run(context.Background(), func(s integrator.State) error {
		if s.Parameters["coupling"] == 0 {
			fmt.Printf("amp %v: %.4f\n", s.Parameters["amp"], s.Probes["crest"])
		}
		return nil
	})
	if err != nil {
		log.Fatal(err)
	}
	// Unordered output:
	// amp 1: 0.7053
	// amp 2: 1.4107
}

package observer

import (
	"fmt"
	"math"
	"slices"

	"github.com/qwave/qwave/internal/model/expr"
	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/solver/modes"
	"github.com/qwave/qwave/internal/spectral/grid"
)

// probePlan works out all probes from readings, of which probes at one point share theirs.
type probePlan struct {
	readings []reading
	program  *expr.Program // of the readings, and then the clock
}

// A reading is a variable of the state at a point.
type reading struct {
	modes.Variable
	offset []float64
}

func planProbes(r *problem.Resolved) (p probePlan) {
	if len(r.Probes) == 0 {
		return p
	}
	var names []string
	var values []*expr.Expr
	for _, probe := range r.Probes {
		here := map[string]*expr.Expr{}
		for _, v := range modes.Variables(r.Fields, probe.Value) {
			name := fmt.Sprint(v.Name, probe.Offset)
			if here[v.Name] = expr.Variable(name); !slices.Contains(names, name) {
				names, p.readings = append(names, name), append(p.readings, reading{v, probe.Offset})
			}
		}
		values = append(values, probe.Value.Substitute(here))
	}
	p.program = expr.Compile(append(names, problem.ClockName), values...)
	return p
}

// A wave is the weights of one axis: the basis functions at a coordinate, or their slopes.
type wave struct {
	axis   int
	offset float64
	slope  bool
}

func (r reading) wave(axis int) wave { return wave{axis, r.offset[axis], r.Derivative == axis} }

// ProbeNumbers counts the weights that an observer of a problem holds for its probes.
func ProbeNumbers(r *problem.Resolved) (numbers float64) {
	seen := map[wave]bool{}
	for _, probe := range r.Probes {
		for _, v := range modes.Variables(r.Fields, probe.Value) {
			for axis, highest := range r.Space.Modes {
				if w := (reading{v, probe.Offset}).wave(axis); !seen[w] {
					seen[w], numbers = true, numbers+2*float64(highest+simd.Lanes)
				}
			}
		}
	}
	return numbers
}

var turnProgram = func() *expr.Program {
	angle := expr.Mul(expr.Number(2*math.Pi), expr.Variable("turns"))
	return expr.Compile([]string{"turns"}, expr.Apply("cos", angle), expr.Apply("sin", angle))
}()

func (w wave) weights(p *modes.Processor) []float64 {
	count, length := p.Layout.Modes[w.axis]+1, p.Length[w.axis]
	rows := simd.RowsFor(count)
	turns, cosines, sines := simd.Rows(rows), simd.Rows(rows), simd.Rows(rows)
	// Whole turns drop out exactly, so high modes lose no digits.
	share := w.offset / length
	for j := range count {
		turns[j] = math.FMA(float64(j), share, -math.Round(float64(j)*share))
	}
	evaluator := turnProgram.NewEvaluator()
	evaluator.SetUniforms(p.Machine, nil)
	evaluator.Run(p.Machine, rows, [][]float64{cosines, sines}, [][]float64{turns})
	for j := range count { // the basis is cos kx and −sin kx
		if k := grid.Wavenumber(j, length); w.slope {
			cosines[j], sines[j] = -k*sines[j], -k*cosines[j]
		} else {
			sines[j] = -sines[j]
		}
	}
	return p.Layout.Arrange(w.axis, cosines, sines)
}

// prober holds one goroutine's buffers for the probes.
type prober struct {
	contraction    *grid.Contraction
	weights        [][grid.MaxAxes][]float64 // by reading
	evaluator      *expr.Evaluator
	inputs, values [][]float64 // a row each
}

func (o *Observer) newProber() *prober {
	p := &prober{contraction: grid.NewContraction(o.processor.Layout), evaluator: o.probes.program.NewEvaluator(),
		weights: make([][grid.MaxAxes][]float64, len(o.probes.readings)), inputs: [][]float64{simd.Rows(1)}}
	known := map[wave][]float64{}
	for i, r := range o.probes.readings {
		for axis := range r.offset {
			w := r.wave(axis)
			if known[w] == nil {
				known[w] = w.weights(o.processor)
			}
			p.weights[i][axis] = known[w]
		}
		p.inputs = append(p.inputs, simd.Rows(1))
	}
	for range o.problem.Probes {
		row := simd.Rows(1)
		p.values, o.snapshot.Probes = append(p.values, row), append(o.snapshot.Probes, row[:len(o.group.Status)])
	}
	return p
}

func (o *Observer) probe(solution modes.State, time float64) {
	p, machine := o.prober, o.processor.Machine
	if p == nil {
		return
	}
	for i, r := range o.probes.readings {
		p.contraction.Sum(machine, p.inputs[i], r.Source(solution).Array, p.weights[i])
	}
	simd.Fill(p.inputs[len(p.inputs)-1], time)
	p.evaluator.Run(machine, 1, p.values, p.inputs)
	for _, values := range o.snapshot.Probes {
		for lane, v := range values {
			if math.IsNaN(v) {
				values[lane] = math.NaN() // backends differ in a NaN's sign
			}
		}
	}
}

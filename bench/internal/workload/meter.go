package workload

import (
	"errors"
	"math"
	"sync/atomic"
	"time"

	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/solver"
	"github.com/qwave/qwave/kernel"
)

// Use is what one kernel does in a step of one member.
type Use struct{ Iterations, Nanoseconds float64 }

// A Meter counts and times each kernel call in the steps of a problem.
type Meter struct {
	rig   *Rig
	uses  [simd.OpCount]Use
	calls [simd.OpCount]float64
	// The backend's one table of kernels, which the meter wraps, and what it held.
	table    *simd.Kernels
	original simd.Kernels
}

// NewMeter takes the backend over: until Close, nothing else may use it.
func NewMeter(p *problem.Resolved, backend kernel.Backend) (_ *Meter, err error) {
	var machine simd.Machine
	kernel.Load(&machine, backend)
	m := &Meter{table: machine.Kernels, original: *machine.Kernels}
	for precision, kernels := range m.original {
		for op, run := range kernels {
			if run != nil {
				m.table[precision][op] = m.wrap(simd.Op(op), run)
			}
		}
	}
	if m.rig, err = RigOf(p, backend); err != nil {
		*m.table = m.original
		return nil, err
	}
	return m, nil
}

// Close gives the backend back.
func (m *Meter) Close() {
	m.rig.Close()
	*m.table = m.original
}

var epoch = time.Now()

func (m *Meter) wrap(op simd.Op, run func(*simd.Call)) func(*simd.Call) {
	return func(call *simd.Call) {
		began := time.Since(epoch)
		run(call)
		m.uses[op].Nanoseconds += float64(time.Since(epoch) - began)
		m.uses[op].Iterations += float64(call.Count)
		m.calls[op]++
	}
}

// clockCost is the time that the meter sees in a call that does nothing.
func clockCost() float64 {
	const rounds, calls = 8, 256
	least := math.Inf(1)
	for range rounds {
		var m Meter
		nothing, call := m.wrap(0, func(*simd.Call) {}), new(simd.Call)
		for range calls {
			nothing(call)
		}
		least = min(least, m.uses[0].Nanoseconds/calls)
	}
	return least
}

// Measure steps from the start, to the end or for about the given time. It returns
// the uses by Op. They include the checks for failure, but no diagnostics.
func (m *Meter) Measure(patience time.Duration) ([]Use, error) {
	tile := m.rig.tiles[0]
	if err := tile.Start(0, m.rig.Width); err != nil {
		return nil, err
	}
	clear(m.uses[:])
	clear(m.calls[:])
	var stop atomic.Bool
	defer time.AfterFunc(patience, func() { stop.Store(true) }).Stop()
	for tile.Advance(&stop) && tile.Saved() < m.rig.timeline.Len()-1 && !stop.Load() {
	}
	uses, memberSteps, clock := m.uses, float64(tile.Steps())*float64(m.rig.Width), clockCost()
	for op, use := range uses {
		uses[op] = Use{use.Iterations / memberSteps, max(0, use.Nanoseconds-clock*m.calls[op]) / memberSteps}
	}
	if memberSteps == 0 {
		return nil, errors.New("it takes no step")
	}
	// Only a job's saved times can be observed, but a saved state tells as much.
	if tile.Save().Status[0] != solver.Sound {
		return nil, errors.New("its first member fails before the steps can be measured")
	}
	return uses[:], nil
}

// Operations counts the vector instructions in a member's step, loads and stores aside.
// Each works on a whole row.
func Operations(uses []Use) float64 {
	sum := 0.0
	for op, use := range uses {
		sum += use.Iterations * float64(simd.Op(op).Spec().Arithmetic)
	}
	return sum
}

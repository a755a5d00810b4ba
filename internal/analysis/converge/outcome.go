package converge

import (
	"fmt"
	"math"
	"runtime"
	"slices"

	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/solver"
)

// outcome is the studied member at the end of one run.
type outcome struct {
	problem       *problem.Resolved
	status        solver.Status
	failedAt      float64
	norm, maxAbsU float64
	u, ut         []complex128 // field after field: 0 … K on the last axis, −K … K on the others
	seconds       float64
}

// solve runs once, with all the workers inside the member.
func (p *Plan) solve(r *problem.Resolved) (*outcome, error) {
	return p.run(r, max(1, p.options.Workers), 1)
}

// timed runs on one core, and repeats a short run for a steadier time.
func (p *Plan) timed(r *problem.Resolved) (*outcome, error) {
	runtime.LockOSThread() // for the clock
	defer runtime.UnlockOSThread()
	if cost(r) < 0.003 {
		return p.run(r, 1, 3)
	}
	return p.run(r, 1, 1)
}

func (p *Plan) run(r *problem.Resolved, workers, repeats int) (*outcome, error) {
	s, err := solver.New(r, p.options.Backend)
	if err != nil {
		return nil, err
	}
	tile := s.NewTile()
	defer tile.Close()
	tile.SetWorkers(workers)

	width := solver.Width(r)
	lane, seconds := p.options.Member%width, math.Inf(1)
	for range repeats {
		if err := tile.Start(p.options.Member-lane, lane+1); err != nil {
			return nil, err
		}
		tile.Observe() // which finds data that fail at the start
		// The first steps also fill the tables, so a longer run is timed after them.
		const first = 4
		share := 1.0
		if steps := r.Timeline.Steps(); repeats == 1 && steps > 2*first && !tile.AdvanceUpTo(first, nil) {
			share = float64(steps-first) / float64(steps)
		}
		begin := clock()
		tile.Advance(nil)
		seconds = min(seconds, (clock()-begin).Seconds()/share)
	}

	end := tile.Observe()
	pick := func(interleaved []float64) []complex128 {
		coefficients := make([]complex128, len(interleaved)/(2*width))
		for i := range coefficients {
			coefficients[i] = complex(interleaved[2*i*width+lane], interleaved[(2*i+1)*width+lane])
		}
		return coefficients
	}
	o := &outcome{problem: r, status: end.Status[lane], failedAt: end.FailedAt[lane], norm: end.Norm[lane], seconds: seconds}
	for _, f := range end.Fields {
		o.maxAbsU, o.u, o.ut = max(o.maxAbsU, f.MaxAbs[lane]), append(o.u, pick(f.UHat)...), append(o.ut, pick(f.UtHat)...)
	}
	return o, nil
}

func (o *outcome) failed() bool { return o.status != solver.Sound }

func (o *outcome) failure() string {
	cause := "is not finite"
	if o.status == solver.NotHyperbolic {
		cause = "is not hyperbolic"
	}
	return fmt.Sprintf("%s at t = %.4g", cause, o.failedAt)
}

// stepOf is the size of the steps that a run takes.
func stepOf(r *problem.Resolved) float64 {
	_, h := r.Timeline.Interval(0)
	return math.Abs(h)
}

// against measures the outcome by a reference of the given uncertainty.
func (o *outcome) against(exact *outcome, uncertainty float64) Point {
	e := o.distance(exact)
	return Point{
		Method: o.problem.Time.Method, Modes: o.problem.Space.Modes, Step: stepOf(o.problem),
		Error: e, Seconds: o.seconds, Limited: e <= referenceMargin*uncertainty,
	}
}

// distance is the H²×H¹ norm of the difference from an outcome on the same
// modes or on more. It is NaN if either has failed.
func (o *outcome) distance(fine *outcome) float64 {
	space := fine.problem.Space
	j, sum := make([]int, len(space.Modes)), 0.0
	fineCount, ownCount := len(fine.u)/len(fine.problem.Fields), len(o.u)/len(o.problem.Fields)
	for i := range fine.u {
		modeAt(j, space.Modes, i%fineCount)
		du, dut := fine.u[i], fine.ut[i]
		if own, ok := indexOf(j, o.problem.Space.Modes); ok {
			own += i / fineCount * ownCount
			du, dut = du-o.u[own], dut-o.ut[own]
		}
		weight := 1 + waveNumberSquared(j, space.Length)
		term := weight * (weight*absSquared(du) + absSquared(dut))
		if j[len(j)-1] > 0 {
			term *= 2 // for its mirror image
		}
		sum += term
	}
	return math.Sqrt(sum)
}

// modeAt sets j to the mode of the stored coefficient with the given index.
func modeAt(j, modes []int, index int) {
	last := len(modes) - 1
	j[last], index = index%(modes[last]+1), index/(modes[last]+1)
	for axis, k := range slices.Backward(modes[:last]) {
		j[axis], index = index%(2*k+1)-k, index/(2*k+1)
	}
}

// indexOf is the inverse of modeAt. It is not ok if j lies beyond the modes.
func indexOf(j, modes []int) (index int, ok bool) {
	last := len(modes) - 1
	for axis, k := range modes[:last] {
		if j[axis] < -k || j[axis] > k {
			return 0, false
		}
		index = index*(2*k+1) + j[axis] + k
	}
	return index*(modes[last]+1) + j[last], j[last] <= modes[last]
}

func waveNumberSquared(j []int, length []float64) float64 {
	sum := 0.0
	for axis := range j {
		k := 2 * math.Pi * float64(j[axis]) / length[axis]
		sum += k * k
	}
	return sum
}

func absSquared(c complex128) float64 { return real(c)*real(c) + imag(c)*imag(c) }

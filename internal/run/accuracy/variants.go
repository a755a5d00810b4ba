package accuracy

import (
	"math"

	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/solver"
)

// vary resolves a changed copy of a problem, which observes nothing, has no noise and is in float64.
// Members keep their parameters and their draws, which depend on neither step nor modes.
func vary(r *problem.Resolved, change func(*problem.Problem)) (*problem.Resolved, error) {
	p := r.Stated.WithoutNoise()
	p.Time = r.Time
	p.Time.Tolerance = 0
	p.Output = problem.Output{Start: p.Output.Start, Every: p.Output.Every, Times: p.Output.Times}
	change(&p)
	p.Time.Precision = problem.Float64
	return problem.Resolve(p)
}

func bare(r *problem.Resolved) (*problem.Resolved, error) {
	return vary(r, func(*problem.Problem) {})
}

// halved is the problem with exactly twice the steps between any two saved times.
// It is what a run's step is measured against.
func halved(r *problem.Resolved) *problem.Resolved {
	fine := *r
	fine.Timeline = r.Timeline.Halved()
	return &fine
}

// widened has more modes on each axis. The factor stays under √2, so that half the
// step makes up for it even where Ω grows as k².
func widened(r *problem.Resolved) (*problem.Resolved, error) {
	factor := 1.3
	if len(r.Space.Modes) > 1 {
		factor = 1.2
	}
	return withModes(r, func(k int) int { return max(k+3, int(math.Ceil(factor*float64(k)))) })
}

// narrowed has about two thirds of the modes on each axis. It is nil if there are too few for that.
func narrowed(r *problem.Resolved) *problem.Resolved {
	const fewest = 3
	fewer, err := withModes(r, func(k int) int { return min(k, max(fewest, 2*k/3)) })
	if err != nil || solver.StateLen(fewer) >= solver.StateLen(r) {
		return nil
	}
	return fewer
}

// withModes changes K on each axis. A grid that the job chose keeps its ratio to the modes.
func withModes(r *problem.Resolved, change func(k int) int) (*problem.Resolved, error) {
	return vary(r, func(p *problem.Problem) {
		p.Space.Modes = nil
		for _, k := range r.Space.Modes {
			for k = change(k); r.Space.Scheme == problem.Galerkin && !smooth(2*k+1); {
				k++
			}
			p.Space.Modes = append(p.Space.Modes, k)
		}
		if len(p.Space.Points) > 0 {
			p.Space.Points = nil
			for axis, points := range r.Space.Points {
				scaled := float64(points) * float64(2*p.Space.Modes[axis]+1) / float64(2*r.Space.Modes[axis]+1)
				p.Space.Points = append(p.Space.Points, problem.FastLength(int(math.Ceil(scaled))))
			}
		}
	})
}

// smooth reports whether an odd length has only small factors, and so a cheap transform.
func smooth(n int) bool {
	for _, p := range []int{3, 5, 7, 11, 13} {
		for n%p == 0 {
			n /= p
		}
	}
	return n == 1
}

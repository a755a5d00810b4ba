package converge

import (
	"slices"

	"github.com/qwave/qwave/internal/host/capacity"
	"github.com/qwave/qwave/internal/run/budget"
)

// ModesStudy shows the error in space. Its runs and their reference share one
// method and the finest step, so that the error in time cancels. Each error
// includes the reference's modes that the run lacks.
type ModesStudy struct {
	Reference Modes
	Curve     Curve // over rising K; empty if no reference is sound
}

// studyModes takes as its reference 4, 2 or 1 times the most modes of the plan:
// the first that is affordable and does not fail.
func (p *Plan) studyModes() (ModesStudy, error) {
	ladder := p.trials[len(p.trials)-1][0]
	finest := ladder[len(ladder)-1]
	most, step := Modes(finest.Space.Modes), stepOf(finest)
	for _, factor := range []float64{4, 2, 1} {
		modes := most.scaled(factor)
		r, err := p.variant(modes, p.stableMethod(finest.Time.Method, modes, step), p.order(), step)
		// An error here is a limit on the modes.
		if err != nil || (factor > 1 && (cost(r) > budgetSeconds/2 || 2*budget.Tile(r) > float64(capacity.Memory()))) {
			continue
		}
		exact, err := p.solve(r)
		if err != nil {
			return ModesStudy{}, err
		}
		if !exact.failed() {
			curve, err := p.refineModes(halvings(most, modes), exact)
			return ModesStudy{Reference: modes, Curve: curve}, err
		}
	}
	return ModesStudy{}, nil
}

// halvings lists most and its halves in rising order, short of the reference.
func halvings(most, reference Modes) []Modes {
	const mostRuns = 6
	var ladder []Modes
	for modes := most; len(ladder) < mostRuns; modes = modes.scaled(0.5) {
		if !slices.Equal(modes, reference) {
			ladder = append(ladder, modes)
		}
		if modes.Largest() == 1 {
			break
		}
	}
	slices.Reverse(ladder)
	return ladder
}

func (p *Plan) refineModes(ladder []Modes, exact *outcome) (Curve, error) {
	time, curve := exact.problem.Time, make(Curve, len(ladder))
	err := p.inParallel(len(ladder), func(i int) error {
		r, err := p.variant(ladder[i], time.Method, time.Order, time.Step)
		if err != nil {
			return err
		}
		o, err := p.timed(r)
		if err == nil {
			curve[i] = o.against(exact, exact.rounding())
		}
		return err
	})
	if err == nil {
		curve.observeOrders(func(p Point) float64 { return 1 / float64(p.Modes.Largest()) })
	}
	return curve, err
}

// rounding is about the norm of the rounding errors in the state, and in u on a grid.
func (o *outcome) rounding() float64 {
	space := o.problem.Space
	return epsilon * max(4*o.norm, o.maxAbsU*(1+waveNumberSquared(space.Modes, space.Length))/4)
}

// Package accuracy estimates the error of a run, and finds the cheapest method and
// step for a tolerance. Both come from trials on a few members, in tiles of their
// own, so no bit of the run changes. Errors are relative, in H¹×L²: the largest
// difference over the saved times, over the largest norm, in the worst member.
//
// [Check] compares before the run, as far as it can afford. A [Monitor] follows the
// run itself. [Choose] turns a tolerance into a step.
package accuracy

import (
	"context"
	"fmt"

	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/kernel"
)

// Depth says how far a check goes.
type Depth string

// The depths.
const (
	Quick Depth = "quick" // as far as its allowance goes
	Full  Depth = "full"  // to the end
	Off   Depth = "off"
)

// Options say how trials are carried out. They change no figure.
type Options struct {
	Backend kernel.Backend
	Workers int
	// Reserved is the memory, in bytes, that the caller is yet to use meanwhile.
	Reserved float64
}

const (
	// errorLimit is the error above which a run gets a warning.
	errorLimit = 0.01
	// goodError is what a recommended step or number of modes aims at.
	goodError = 1e-3
	// accurateStep is the error of a single step up to which chaos can be told from a bad step.
	accurateStep = 1e-3
)

// Estimate is what a check found. Stores keep it as JSON.
type Estimate struct {
	// Step and Space are the errors due to the step and to the modes; nil if not estimated.
	Step  *float64 `json:"step_error"`
	Space *float64 `json:"space_error"`
	// Rounding is the part of Step that is due to float32; nil in float64.
	Rounding *float64 `json:"rounding_error,omitempty"`
	// SingleStep is the largest error of one step among those that were doubled.
	SingleStep float64 `json:"single_step_error"`

	Members []int    `json:"members"`
	Until   float64  `json:"until"`   // the time up to which they were compared
	Whole   bool     `json:"whole"`   // that is the end, and they had all their modes
	Chaotic bool     `json:"chaotic"` // what is above the limit is due to chaos
	Summary string   `json:"summary"` // one line
	Notes   []string `json:"notes"`
	// Warnings each name the key to change.
	Warnings []string `json:"warnings"`
}

// Check estimates the errors of a problem's run.
func Check(ctx context.Context, r *problem.Resolved, depth Depth, o Options) (Estimate, error) {
	if r.Timeline.Steps() == 0 {
		return Estimate{Whole: true, Summary: "unknown, since the run takes no step"}, nil
	}
	c, err := planCheck(r, depth)
	if err != nil {
		return Estimate{}, err
	}
	if c.horizon() == 0 {
		return Estimate{Summary: "unknown, since even a few steps would slow this run; " + goFurther}, nil
	}
	if fits(c.memory()+o.Reserved) != nil {
		c.wider, c.members = nil, c.members[:1]
	}
	if err := fits(c.memory() + o.Reserved); err != nil {
		return Estimate{Summary: fmt.Sprintf("unknown, since a run with trials %v", err)}, nil
	}
	found, err := c.run(ctx, o)
	if err != nil {
		return Estimate{}, err
	}
	k := check{comparison: c, outcome: found, stated: r, options: o}
	k.left = allowance(r) - c.tariff().seconds(c.horizon(), len(c.marks))
	if c.narrow {
		k.left -= (1 - narrowPart) * allowance(r)
	} else if c.horizon() < r.Timeline.Steps() {
		k.left -= monitorPart * allowance(r)
	}
	if depth == Full {
		k.left = max(quickSeconds, 3*c.tariff().seconds(c.horizon(), len(c.marks)))
	}
	err = k.judge(ctx)
	return k.estimate, err
}

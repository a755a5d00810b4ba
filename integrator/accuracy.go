package integrator

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/run/accuracy"
)

// Check says how far [Solver.EstimateError] goes.
type Check string

const (
	// QuickCheck costs at most 3% of a run or about 0.05 s, whichever is more.
	QuickCheck Check = "quick"
	// FullCheck goes to the end, for about five times the cost of the members that it tries.
	FullCheck Check = "full"
)

// ErrorEstimate is the error of the worst of a few members, relative and in H¹×L²:
// the largest difference over the saved times, over the largest norm.
type ErrorEstimate struct {
	// Step and Space are the errors due to the step and to the modes, or NaN if
	// they were not estimated. With noise they are those of the equation without it.
	// In [Float32], Step includes the rounding.
	Step, Space float64
	// Members were tried, up to the time Until.
	Members []int
	Until   float64
	// Chaotic says that an error above 1% is due to chaos, and no fault of the step.
	Chaotic bool
	// Summary, Notes and Warnings are for people, and their wording may change. An
	// error above 1% gives a warning that names the remedy, or a note of the chaos.
	Summary         string
	Notes, Warnings []string
}

// EstimateError runs a few members beside themselves with half the step, and with
// more modes. If it stops short of the end, later calls of [Solver.Run] double a single
// step now and then, and [Solver.Warnings] tells of a bad one. No bit of a result changes.
func (s *Solver) EstimateError(ctx context.Context, check Check) (ErrorEstimate, error) {
	switch {
	case s == nil || s.plan == nil:
		return ErrorEstimate{}, errors.New("integrator: the Solver was not made by New")
	case ctx == nil:
		return ErrorEstimate{}, errors.New("integrator: the context is nil")
	case check != QuickCheck && check != FullCheck:
		return ErrorEstimate{}, fmt.Errorf("integrator: the check is %.40q, and must be QuickCheck or FullCheck", check)
	}
	e, err := accuracy.Check(ctx, s.problem, accuracy.Depth(check), s.trials)
	if err != nil && ctx.Err() != nil {
		return ErrorEstimate{}, ctx.Err()
	} else if err != nil {
		return ErrorEstimate{}, fmt.Errorf("integrator: %w", err)
	}
	s.seen.mutex.Lock()
	defer s.seen.mutex.Unlock()
	s.seen.depth, s.seen.estimate = accuracy.Depth(check), e
	orNaN := func(v *float64) float64 {
		if v == nil {
			return math.NaN()
		}
		return *v
	}
	return ErrorEstimate{Step: orNaN(e.Step), Space: orNaN(e.Space), Members: slices.Clone(e.Members), Until: e.Until,
		Chaotic: e.Chaotic, Summary: e.Summary, Notes: e.Notes, Warnings: e.Warnings}, nil
}

// Stepping returns the name of the method and the step, which [Time.Tolerance] may have chosen.
func (s *Solver) Stepping() (method string, step float64) {
	if s == nil || s.problem == nil {
		return "", 0
	}
	return s.problem.Time.Method, s.problem.Time.Step
}

func meetTolerance(r *problem.Resolved, o accuracy.Options) (*problem.Resolved, error) {
	if r.Time.Tolerance == 0 {
		return r, nil
	}
	choice, err := accuracy.Choose(context.Background(), r, o)
	if err != nil {
		return nil, err
	}
	return r.With(choice)
}

// seen holds the latest estimate, and the findings of the latest run.
type seen struct {
	mutex    sync.Mutex
	depth    accuracy.Depth // empty until there is an estimate
	estimate accuracy.Estimate
	findings accuracy.Findings
}

func (s *Solver) newWatch() *accuracy.Watch {
	s.seen.mutex.Lock()
	defer s.seen.mutex.Unlock()
	if s.seen.depth == "" {
		return accuracy.NewWatch(s.problem, accuracy.Off, s.trials)
	}
	return accuracy.NewWatch(s.problem, s.seen.depth, s.trials)
}

func (s *seen) setFindings(f accuracy.Findings) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.findings = f
}

func (s *seen) warnings(r *problem.Resolved) []string {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.findings.Warnings(r, s.estimate)
}

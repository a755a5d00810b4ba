// Package converge measures how the error of one member at the end time falls
// with the step and with the number of modes. Errors are in the H²×H¹ norm.
package converge

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/qwave/qwave/internal/model/problem"
)

// Study is the result of a Plan.
type Study struct {
	End     float64
	Order   int
	InStep  []StepStudy // one per set of modes
	InModes ModesStudy
}

// StepStudy compares methods on one set of modes.
type StepStudy struct {
	Modes     Modes
	Reference Reference
	Curves    []Curve // one per method, over the same falling steps; costly methods may stop sooner
}

// Curve is a sequence of ever finer runs of one method.
type Curve []Point

// Point is one run.
type Point struct {
	Method  string
	Modes   Modes
	Step    float64 // as taken, so it divides the end time
	Error   float64 // NaN if the run failed
	Order   float64 // observed since the point before; NaN if either error is unknown or Limited
	Seconds float64 // of stepping, on one core
	// Limited means that the reference is not accurate enough to give Error to 1%.
	Limited bool
	// Unasked marks a splitting method that was added by default, at a step where it can resonate.
	Unasked bool
}

// referenceMargin is how much smaller than an error its uncertainty must be.
const referenceMargin = 100

// Run carries the plan out. It calls progress, from one goroutine at a time,
// with the share of the modelled work that is done.
func (p *Plan) Run(progress func(share float64)) (*Study, error) {
	var total, done float64
	for _, byMethod := range p.trials {
		total += cost(slices.Concat(byMethod...)...)
	}
	var counting sync.Mutex
	finished := func(trial *problem.Resolved) {
		counting.Lock()
		defer counting.Unlock()
		done += cost(trial)
		progress(done / total)
	}

	study := &Study{End: p.job.Time.End, Order: p.order()}
	for _, byMethod := range p.trials {
		inStep, err := p.studySteps(byMethod, finished)
		if err != nil {
			return nil, fmt.Errorf("at K = %v: %w", Modes(byMethod[0][0].Space.Modes), err)
		}
		study.InStep = append(study.InStep, inStep)
	}
	var err error
	study.InModes, err = p.studyModes()
	return study, err
}

// studySteps runs the finest step first, since its errors say how accurate the
// reference must be. The other states are then measured and dropped at once.
func (p *Plan) studySteps(byMethod [][]*problem.Resolved, finished func(*problem.Resolved)) (StepStudy, error) {
	methods := len(byMethod)
	finest := make([]*outcome, methods)
	err := p.inParallel(methods, func(m int) (err error) {
		trial := byMethod[m][len(byMethod[m])-1]
		defer finished(trial)
		finest[m], err = p.timed(trial)
		return err
	})
	if err != nil {
		return StepStudy{}, err
	}
	exact, reference, err := p.findReference(finest)
	if err != nil {
		return StepStudy{}, err
	}

	study := StepStudy{Modes: exact.problem.Space.Modes, Reference: reference}
	last := 0
	for m, o := range finest {
		last = max(last, len(byMethod[m])-1)
		study.Curves = append(study.Curves, append(make(Curve, len(byMethod[m])-1), o.against(exact, reference.Uncertainty)))
	}
	err = p.inParallel(methods*last, func(i int) error {
		m, step := i%methods, last-1-i/methods // the longest runs first
		if step >= len(byMethod[m])-1 {
			return nil
		}
		defer finished(byMethod[m][step])
		o, err := p.timed(byMethod[m][step])
		if err == nil {
			study.Curves[m][step] = o.against(exact, reference.Uncertainty)
		}
		return err
	})
	for m, curve := range study.Curves {
		for i, r := range byMethod[m] {
			curve[i].Unasked = len(p.options.Methods) == 0 && r.Time.Method != p.job.Time.Method &&
				!slices.Contains(PaperMethods, r.Time.Method) && len(r.Resonance()) > 0
		}
		curve.observeOrders(func(p Point) float64 { return p.Step })
	}
	return study, err
}

func (p *Plan) inParallel(count int, run func(i int) error) error {
	var group errgroup.Group
	group.SetLimit(p.parallel)
	for i := range count {
		group.Go(func() error { return run(i) })
	}
	return group.Wait()
}

// observeOrders sets each Order to the slope of the error over a spacing, in logarithms.
func (c Curve) observeOrders(spacing func(Point) float64) {
	for i := range c {
		c[i].Order = math.NaN()
		if i > 0 && !c[i-1].Limited && !c[i].Limited {
			c[i].Order = math.Log(c[i-1].Error/c[i].Error) / math.Log(spacing(c[i-1])/spacing(c[i]))
		}
	}
}

package bench

import (
	"context"
	"fmt"
	"time"

	"github.com/qwave/qwave/bench/internal/gonumstep"
	"github.com/qwave/qwave/bench/internal/measure"
	"github.com/qwave/qwave/bench/internal/workload"
	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/kernel"
)

var stepCases = []measure.Case{
	measure.NewCase(problem.Galerkin, 32), measure.NewCase(problem.Galerkin, 64), measure.NewCase(problem.Galerkin, 128),
	measure.NewCase(problem.Padded, 42), measure.NewCase(problem.Padded, 85), measure.NewCase(problem.Padded, 341),
}

// passSteps gives FFTW a few milliseconds' work, and even the largest case
// enough steps to hide the cost of entering and leaving the loop.
func passSteps(c measure.Case) int { return min(max(1<<17/c.ProductGrid().Size(), 8), 1024) }

// stepper is one implementation of the step.
type stepper struct {
	name measure.Implementation
	run  func() (nsPerMemberStep, norm float64, err error)
}

func (r *runner) steps(ctx context.Context) error {
	for _, c := range r.cases(stepCases) {
		r.Progress("step, " + c.String())
		if err := r.step(ctx, c); err != nil {
			return fmt.Errorf("step, %v: %w", c, err)
		}
	}
	return nil
}

func (r *runner) step(ctx context.Context, c measure.Case) error {
	steps := passSteps(c)
	backends := r.backends()
	if len(r.Backends) == 0 && !r.summary() {
		backends = kernel.Available()
	}
	var steppers []stepper
	for _, backend := range backends {
		rig, err := workload.NewRig(c, steps, backend)
		if err != nil {
			return err
		}
		defer rig.Close()
		steppers = append(steppers, ourStepper(backend, rig))
	}
	steppers = append(steppers, r.baselineSteppers(ctx, c, steps)...)

	var agreement workload.Agreement
	rows := make([]measure.StepRow, len(steppers))
	samplers := make([]measure.Sampler, len(steppers))
	for i, s := range steppers {
		samplers[i] = func() (float64, error) {
			ns, norm, err := s.run()
			if err != nil {
				return 0, err
			}
			rows[i] = measure.StepRow{Case: c, Implementation: s.name, Steps: steps, Norm: norm}
			return ns, agreement.Check(string(s.name), norm)
		}
	}
	figures, err := measure.Interleave(ctx, r.Repeats, samplers...)
	if err != nil {
		return err
	}
	medians := map[measure.Implementation]float64{}
	for i, s := range steppers {
		medians[s.name] = figures[i].Median
	}
	for i, ns := range figures {
		rows[i].Nanoseconds, rows[i].Rate, rows[i].Speedups = ns, 1e9/ns.Median, speedups(ns.Median, medians)
	}
	r.report.Step = append(r.report.Step, rows...)
	return nil
}

func ourStepper(backend kernel.Backend, rig *workload.Rig) stepper {
	return stepper{measure.Implementation(backend), func() (float64, float64, error) {
		ns, err := measure.BestPass(rig.Pass)
		if err != nil {
			return 0, 0, err
		}
		norm, err := rig.Norm()
		return ns / rig.MemberSteps(), norm, err
	}}
}

func (r *runner) baselineSteppers(ctx context.Context, c measure.Case, steps int) []stepper {
	var steppers []stepper
	if r.fftw != nil {
		steppers = append(steppers, stepper{measure.FFTW, func() (float64, float64, error) { return r.fftw.Step(ctx, c, steps) }})
	}
	switch {
	case len(c.Modes) > 1:
		r.note("gonum is left out of %v: it has no transforms in several dimensions", c)
	case c.Scheme == problem.Galerkin && !gonumCanAfford(3*steps, 2*c.Modes[0]+1):
		r.note("gonum is left out of %v: 2K+1 has too large a prime factor for it", c)
	default:
		steppers = append(steppers, gonumStepper(c, steps))
	}
	return steppers
}

func gonumStepper(c measure.Case, steps int) stepper {
	s := gonumstep.New(c)
	return stepper{measure.Gonum, func() (float64, float64, error) {
		ns, err := measure.BestPass(func() (time.Duration, error) {
			s.Start()
			began := time.Now()
			s.Advance(steps)
			return time.Since(began), nil
		})
		return ns / float64(steps), s.Norm(), err
	}}
}

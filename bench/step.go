package bench

import (
	"context"
	"fmt"
	"time"

	"github.com/qwave/qwave/bench/internal/fftw"
	"github.com/qwave/qwave/bench/internal/gonumstep"
	"github.com/qwave/qwave/bench/internal/measure"
	"github.com/qwave/qwave/bench/internal/workload"
	"github.com/qwave/qwave/internal/input/benchspec"
	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/kernel"
)

var stepCases = []measure.Case{
	measure.NewCase(problem.Galerkin, 32), measure.NewCase(problem.Galerkin, 64), measure.NewCase(problem.Galerkin, 128),
	measure.NewCase(problem.Padded, 42), measure.NewCase(problem.Padded, 85), measure.NewCase(problem.Padded, 341),
	cubic(63), cubic(255), cubic(1023),
}

func cubic(modes int) measure.Case { return measure.NewCase(problem.Padded, modes).Of(benchspec.Cubic) }

// passSteps gives FFTW a few milliseconds' work, and even the largest case
// enough steps to hide the cost of entering and leaving the loop.
func passSteps(c measure.Case) int { return min(max(1<<17/c.ProductGrid().Size(), 8), 1024) }

// stepper is one implementation of the step.
type stepper struct {
	name       measure.Implementation
	operations float64 // per member-step; 0 for a baseline
	run        func() (nsPerMemberStep, norm float64, err error)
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
	j, err := workload.Parse(c, steps)
	if err != nil {
		return err
	}
	var steppers []stepper
	for _, backend := range backends {
		metered, err := meteredPasses(ctx, j.Resolved, backend, 1)
		if err != nil {
			return err
		}
		rig, err := workload.RigOf(j.Resolved, backend)
		if err != nil {
			return err
		}
		defer rig.Close()
		steppers = append(steppers, ourStepper(backend, rig, workload.Operations(metered[0])))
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
	figures, err := measure.Interleave(ctx, r.Repeats, append(samplers, limitSampler())...)
	if err != nil {
		return err
	}
	medians := map[measure.Implementation]float64{}
	for i, s := range steppers {
		medians[s.name] = figures[i].Median
	}
	nsPerOperation := figures[len(steppers)].Median
	for i, ns := range figures[:len(steppers)] {
		rows[i].Operations, rows[i].ShareOfLimit = steppers[i].operations, steppers[i].operations*nsPerOperation/ns.Median
		rows[i].Nanoseconds, rows[i].Rate, rows[i].Speedups = ns, 1e9/ns.Median, speedups(ns.Median, medians)
	}
	r.report.Step = append(r.report.Step, rows...)
	return nil
}

func ourStepper(backend kernel.Backend, rig *workload.Rig, operations float64) stepper {
	return stepper{measure.Implementation(backend), operations, func() (float64, float64, error) {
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
	addFFTW := func(name measure.Implementation, form fftw.Form) {
		steppers = append(steppers, stepper{name, 0, func() (float64, float64, error) { return r.fftw.Step(ctx, form, c, steps) }})
	}
	if r.fftw != nil {
		addFFTW(measure.FFTW, fftw.Alone)
		if len(c.Modes) == 1 {
			addFFTW(measure.FFTWPairs, fftw.Pairs)
		}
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
	return stepper{measure.Gonum, 0, func() (float64, float64, error) {
		ns, err := measure.BestPass(func() (time.Duration, error) {
			s.Start()
			began := time.Now()
			s.Advance(steps)
			return time.Since(began), nil
		})
		return ns / float64(steps), s.Norm(), err
	}}
}

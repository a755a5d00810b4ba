//go:build linux

package main

import (
	"fmt"
	"slices"

	"github.com/qwave/qwave/bench/internal/fftw"
	"github.com/qwave/qwave/bench/internal/measure"
	"github.com/qwave/qwave/bench/internal/workload"
	"github.com/qwave/qwave/kernel"
)

// These sections set qwave beside the FFTW baselines.

// baseline samples nanoseconds per member-step.
func (l *lab) baseline(form fftw.Form, c measure.Case, steps int, agreement *workload.Agreement) measure.Sampler {
	return onOneCore(func() (float64, error) {
		ns, norm, err := l.fftw.Step(l.ctx, form, c, steps)
		if err != nil {
			return 0, err
		}
		return ns, agreement.Check("the FFTW baseline", norm)
	})
}

// perMemberStep samples the nanoseconds of an ensemble, as a whole command of a
// second or more. Every member must agree on the final norm.
func (l *lab) perMemberStep(c measure.Case, agreement *workload.Agreement, flags ...string) measure.Sampler {
	w, members := ensembleOf(c, ensembleSteps, flags...), 0
	return checked(func() (_ float64, err error) {
		if members == 0 {
			if members, err = l.sizeFor(w, 1); err != nil {
				return 0, err
			}
		}
		seconds, err := l.timed(w, l.qwbench, members)()
		return seconds * 1e9 / float64(members*l.scaled(ensembleSteps)), err
	}, func() error { return l.checkNorms(agreement) })
}

// A family is the cases of one row of the README.
type family struct {
	name  string
	cases []measure.Case
}

func (l *lab) ensembles() (measure.Table, error) {
	t := measure.Table{Header: []string{"Problem", "qwave", "FFTW, one member", "FFTW, pairs", "Speed-up over the faster"}, Labels: 1}
	for _, f := range []family{
		{"Ensembles with g = −u³ on 256, 1024, 4096 points", []measure.Case{cubic(63), cubic(255), cubic(1023)}},
		{"Ensembles of the paper's equation on 128, 256, 1024 points", []measure.Case{padded(42), padded(85), padded(341)}},
		{"The same in the paper's scheme, K = 32, 64, 128", []measure.Case{galerkin(32), galerkin(64), galerkin(128)}},
	} {
		var speedups []float64
		for _, c := range f.cases {
			var agreement workload.Agreement
			steps := l.scaled(ensembleSteps)
			ns, err := l.best(4, l.perMemberStep(c, &agreement), l.baseline(fftw.Alone, c, steps, &agreement), l.baseline(fftw.Pairs, c, steps, &agreement))
			if err != nil {
				return t, fmt.Errorf("%v: %w", c, err)
			}
			speedup := min(ns[1], ns[2]) / ns[0]
			speedups = append(speedups, speedup)
			t.Add(c.String(), measure.Number(ns[0]), measure.Number(ns[1]), measure.Number(ns[2]), times(speedup))
		}
		l.addHeadline(f.name, "FFTW, in pairs or not, whichever is faster", speedups...)
	}
	return t, nil
}

// manyK takes a sample, since FFTW plans for a second or more at each K.
func (l *lab) manyK() (measure.Table, error) {
	const lowest, highest, steps = 16, 256, 64
	t := measure.Table{Header: []string{"Galerkin, K = 16, 23, 30, …, 254", "Speed-up over the faster FFTW"}, Labels: 1}
	stride := 7
	if l.short {
		stride = 120
	}
	var speedups []float64
	for k := lowest; k <= highest; k += stride {
		c, agreement := galerkin(k), new(workload.Agreement)
		rig, err := workload.NewRig(c, steps, kernel.Available()[0])
		if err != nil {
			return t, err
		}
		ours := func() (float64, error) {
			ns, err := measure.BestPass(rig.Pass)
			if err != nil {
				return 0, err
			}
			norm, err := rig.Norm()
			if err != nil {
				return 0, err
			}
			return ns / rig.MemberSteps(), agreement.Check("qwave", norm)
		}
		ns, err := l.best(1, onOneCore(ours), l.baseline(fftw.Alone, c, steps, agreement), l.baseline(fftw.Pairs, c, steps, agreement))
		rig.Close()
		if err != nil {
			return t, fmt.Errorf("%v: %w", c, err)
		}
		speedups = append(speedups, min(ns[1], ns[2])/ns[0])
	}
	worst := slices.Min(speedups)
	t.Add("Geometric mean", times(measure.GeometricMean(speedups)))
	t.Add(fmt.Sprint("The worst, K = ", lowest+stride*slices.Index(speedups, worst)), times(worst))
	return t, nil
}

func (l *lab) alone() (measure.Table, error) {
	t := measure.Table{Header: []string{"Problem", "qwave", "FFTW", "Speed-up"}, Labels: 1}
	for _, f := range []family{
		{"One member on 256, 1024, 16,384 points", []measure.Case{padded(85), padded(341), padded(5461)}},
		{"One member on 262,144, 128², 64³ points", []measure.Case{padded(87381), padded(42, 42), padded(21, 21, 21)}},
		{"", []measure.Case{cubic(63), galerkin(64), galerkin(32, 32)}},
	} {
		var speedups []float64
		for _, c := range f.cases {
			ns, err := l.timeAlone(c)
			if err != nil {
				return t, fmt.Errorf("%v: %w", c, err)
			}
			speedups = append(speedups, ns[1]/ns[0])
			t.Add(c.String(), measure.Number(ns[0]/1000), measure.Number(ns[1]/1000), times(ns[1]/ns[0]))
		}
		if f.name != "" {
			l.addHeadline(f.name, "FFTW", speedups...)
		}
	}
	return t, nil
}

// timeAlone returns qwave's and FFTW's nanoseconds per step. The timed runs take a
// step of their own, so a short one with the baseline's step compares the norms.
func (l *lab) timeAlone(c measure.Case) ([]float64, error) {
	var agreement workload.Agreement
	compared := min(max(1<<21/c.ProductGrid().Size(), 8), 256)
	if _, err := l.run(l.qwbench, workload.Job(c, 1, compared)); err != nil {
		return nil, err
	}
	if err := l.checkNorms(&agreement); err != nil {
		return nil, err
	}
	seconds, repeats := 1.0, 3
	if c.ProductGrid().Size() >= 1<<18 { // both sides plan for long
		seconds, repeats = 2, 2
	}
	steps, err := l.sizeFor(oneMemberOf(c), seconds)
	if err != nil {
		return nil, err
	}
	ns, err := l.best(repeats, l.timed(oneMemberOf(c), l.qwbench, steps), l.baseline(fftw.Alone, c, compared, &agreement))
	ns[0] *= 1e9 / float64(steps)
	return ns, err
}

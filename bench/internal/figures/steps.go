//go:build linux

package main

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/qwave/qwave/bench/internal/measure"
	"github.com/qwave/qwave/bench/internal/workload"
	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/kernel"
)

const ensembleSteps = 2048

func galerkin(modes ...int) measure.Case { return measure.NewCase(problem.Galerkin, modes...) }
func padded(modes ...int) measure.Case   { return measure.NewCase(problem.Padded, modes...) }

// lasting returns a sampler of nanoseconds per unit of work. It raises
// the units, in multiples of 8, until a run lasts the least seconds.
func (r *rig) lasting(least float64, run func(units int) (outcome, error)) measure.Sampler {
	units := 8
	if r.short {
		least = 0.02
	}
	return func() (float64, error) {
		for {
			done, err := run(units)
			if err != nil || done.seconds >= least {
				return done.seconds * 1e9 / float64(units), err
			}
			units = 8 * int(float64(units)/8*1.3*least/done.seconds+1)
		}
	}
}

// perMemberStep returns a sampler of the cost of a job of a number of steps, as
// a whole command. Every member must agree on the final norm.
func (r *rig) perMemberStep(c measure.Case, steps int, agreement *workload.Agreement, flags ...string) measure.Sampler {
	perMember := r.lasting(1, func(members int) (outcome, error) {
		done, err := r.run(workload.Job(c, members, steps), flags...)
		if err != nil {
			return done, err
		}
		return done, r.checkNorms(agreement)
	})
	return func() (float64, error) {
		ns, err := perMember()
		return ns / float64(steps), err
	}
}

func (r *rig) baseline(c measure.Case, steps int, agreement *workload.Agreement) measure.Sampler {
	return onOneCore(func() (float64, error) {
		ns, norm, err := r.fftw.Step(r.ctx, c, steps)
		if err != nil {
			return 0, err
		}
		return ns, agreement.Check("the FFTW baseline", norm)
	})
}

// race returns the baseline's nanoseconds per member-step, then each backend's.
func (r *rig) race(c measure.Case, steps, repeats int, backends ...kernel.Backend) ([]measure.Figure, error) {
	var agreement workload.Agreement
	steps = r.scaled(steps)
	samplers := []measure.Sampler{r.baseline(c, steps, &agreement)}
	for _, backend := range backends {
		samplers = append(samplers, onOneCore(r.perMemberStep(c, steps, &agreement, "--workers=1", "--backend="+string(backend))))
	}
	figures, err := r.repeat(repeats, samplers...)
	if err != nil {
		return nil, fmt.Errorf("%v: %w", c, err)
	}
	return figures, nil
}

func (r *rig) steps(t *targets) error {
	backends := []kernel.Backend{kernel.Auto}
	if t.hasAVX512 {
		backends = append(backends, kernel.AVX2)
	}
	var fastest, avx2 []float64
	for _, k := range []int{32, 64, 128} {
		ns, err := r.race(galerkin(k), ensembleSteps, 5, backends...)
		if err != nil {
			return err
		}
		fastest = append(fastest, t.faster(galerkin(k).String(), ns[1], ns[0], t.speedup(6)))
		avx2 = append(avx2, ns[0].Median/ns[len(backends)].Median)
	}
	t.mean("galerkin K=32, 64, 128", fastest, t.speedup(8))
	if slices.Contains(kernel.Available(), kernel.AVX2) {
		t.mean("the same with `--backend avx2`", avx2, atLeast(4, "×"))
	}
	return r.raceEach(t, 5, []contest{
		{padded(42), ensembleSteps, 3.5}, {padded(85), ensembleSteps, 3.5}, {padded(341), ensembleSteps, 2},
	})
}

// contest is a case with the steps to take and the speed-up to reach.
type contest struct {
	measure.Case
	steps   int
	speedup float64
}

func (r *rig) raceEach(t *targets, repeats int, contests []contest) error {
	for _, c := range contests {
		ns, err := r.race(c.Case, c.steps, repeats, kernel.Auto)
		if err != nil {
			return err
		}
		t.faster(c.String(), ns[1], ns[0], t.speedup(c.speedup))
	}
	return nil
}

func (r *rig) sweep(t *targets) error {
	each := measure.Table{Title: "Each K, from one run", Header: []string{"K", "ns/member-step", "FFTW", "Ratio"}}
	defer func() { r.details = append(r.details, each) }()
	stride := 1
	if r.short {
		stride = 120
	}
	var ratios []float64
	for k := 16; k <= 256; k += stride {
		ns, err := r.race(galerkin(k), ensembleSteps, 1, kernel.Auto)
		if err != nil {
			return err
		}
		ratio := ns[0].Median / ns[1].Median
		ratios = append(ratios, ratio)
		each.Add(strconv.Itoa(k), measure.Number(ns[1].Median), measure.Number(ns[0].Median), measure.Ratio(ratio))
	}
	t.mean("galerkin K=16…256", ratios, t.speedup(3))
	worst := slices.Index(ratios, slices.Min(ratios))
	t.ratio("the worst, K="+each.Rows[worst][0], each.Rows[worst][1]+" ns", each.Rows[worst][2]+" ns", ratios[worst], t.speedup(1.5))
	return nil
}

func (r *rig) large(t *targets) error {
	for _, c := range []contest{{padded(5461), 256, 1}, {padded(87381), 16, 1}} {
		ns, err := r.raceAlone(c.Case, c.steps)
		if err != nil {
			return fmt.Errorf("%v: %w", c.Case, err)
		}
		t.faster("one member, "+c.String(), ns[1], ns[0], t.speedup(c.speedup))
	}
	return r.raceEach(t, 3, []contest{{padded(42, 42), 1024, 1.5}, {padded(21, 21, 21), 128, 1.5}, {galerkin(32, 32), 1024, 3}})
}

// raceAlone is race for a single member with many modes. With the baseline's
// step, ti1 would resonate within a second's work. So one run compares the
// norms, and the timed runs take a smaller step, which costs the same.
func (r *rig) raceAlone(c measure.Case, steps int) ([]measure.Figure, error) {
	const smallStep = 0x1p-16
	var agreement workload.Agreement
	job := workload.Job(c, 1, steps)
	if _, err := r.run(job); err != nil {
		return nil, err
	}
	if err := r.checkNorms(&agreement); err != nil {
		return nil, err
	}
	// Planning so long a transform would be a large part of a single second.
	ours := r.lasting(3, func(steps int) (outcome, error) {
		return r.run(job, "--workers=1", set("time.step", smallStep), set("time.end", float64(steps)*smallStep))
	})
	return r.repeat(3, r.baseline(c, steps, &agreement), onOneCore(ours))
}

// set returns the flag that changes a key of the job.
func set[T int | float64 | string](key string, value T) string {
	return fmt.Sprintf("--set=%s=%v", key, value)
}

func (r *rig) equations(t *targets) error {
	arguments := []string{"converge"}
	if r.short {
		arguments = append(arguments, "--modes=8")
	}
	seconds, err := r.repeat(3, func() (float64, error) {
		done, err := r.command(arguments...)
		return done.seconds, err
	})
	if err != nil {
		return err
	}
	t.value("`qwbench converge`", withUnit(seconds[0], "s"), seconds[0].Median, atMost(10, " s"))

	semilinear := func(g string) measure.Sampler {
		return onOneCore(r.perMemberStep(padded(85), r.scaled(ensembleSteps), new(workload.Agreement), "--workers=1",
			set("equation.a", `"0"`), set("equation.g", g), set("equation.kappa", 1)))
	}
	ns, err := r.repeat(5, semilinear("u - sin(u)"), semilinear("-u^3"))
	if err != nil {
		return err
	}
	t.ratio("a step on 256 points, g = u − sin u over g = −u³", withUnit(ns[0], "ns"), withUnit(ns[1], "ns"),
		ns[0].Median/ns[1].Median, atMost(2, "×"))
	return nil
}

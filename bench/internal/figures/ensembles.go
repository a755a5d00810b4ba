//go:build linux

package main

import (
	"errors"
	"fmt"
	"strconv"
	"testing"
	"time"

	"github.com/qwave/qwave/bench/internal/measure"
	"github.com/qwave/qwave/bench/internal/workload"
	"github.com/qwave/qwave/internal/host/cpus"
	"github.com/qwave/qwave/internal/input/builtin"
	"github.com/qwave/qwave/internal/input/job"
	"github.com/qwave/qwave/kernel"
)

func (r *rig) workers(t *targets) error {
	if cpus.Count() < 2 {
		return errors.New("this needs two cores")
	}
	var agreement workload.Agreement
	c, steps := galerkin(64), r.scaled(ensembleSteps)
	ns, err := r.repeat(5,
		r.perMemberStep(c, steps, &agreement, "--workers=2"), onOneCore(r.perMemberStep(c, steps, &agreement, "--workers=1")))
	if err != nil {
		return err
	}
	t.faster("an ensemble, "+c.String(), ns[0], ns[1], atLeast(1.85, "×"))
	return r.workersInOneMember(t)
}

func (r *rig) workersInOneMember(t *targets) error {
	c, steps := padded(42, 42, 42), r.scaled(512)
	var peakMiB float64
	digests := map[string]bool{}
	sampler := func(workers int) measure.Sampler {
		return func() (float64, error) {
			done, err := r.run(workload.Job(c, 1, steps), "--workers="+strconv.Itoa(workers))
			if err != nil {
				return 0, err
			}
			peakMiB = max(peakMiB, done.peakMiB)
			digest, err := r.fieldsDigest()
			digests[digest] = true
			return done.seconds * 1e9 / float64(steps), err
		}
	}
	ns, err := r.repeat(3, sampler(2), onOneCore(sampler(1)))
	if err != nil {
		return err
	}
	t.faster("one member, "+c.String(), ns[0], ns[1], atLeast(1.5, "×"))
	t.value("different bit patterns of u and ut among those runs", strconv.Itoa(len(digests)), float64(len(digests)), atMost(1, ""))
	arrays := peakMiB / (float64(8*c.Points.Size()) / (1 << 20))
	t.value("their peak resident memory, in real arrays of that grid",
		fmt.Sprintf("%s (%s MiB)", measure.Number(arrays), measure.Number(peakMiB)), arrays, atMost(12, ""))
	return nil
}

func (r *rig) members(t *targets) error {
	const steps = ensembleSteps
	c, counts := galerkin(32), []int{1_000, 10_000, 100_000}
	var agreement workload.Agreement
	var samplers []measure.Sampler
	for _, members := range counts {
		members = r.scaled(members)
		samplers = append(samplers, onOneCore(func() (float64, error) {
			done, err := r.run(workload.Job(c, members, steps), "--workers=1")
			if err != nil {
				return 0, err
			}
			return done.seconds * 1e9 / float64(members*steps), r.checkNorms(&agreement)
		}))
	}
	ns, err := r.repeat(3, samplers...)
	if err != nil {
		return err
	}
	label := func(i int) string { return fmt.Sprintf("%s members, %v, %d steps", measure.Count(counts[i]), c, steps) }
	t.value(label(0), withUnit(ns[0], "ns"), ns[0].Median, goal{})
	for i := 1; i < len(counts); i++ {
		t.ratio(label(i), withUnit(ns[i], "ns"), withUnit(ns[i-1], "ns"), ns[i].Median/ns[i-1].Median, atMost(1.1, "×"))
	}

	allocations, err := allocationsPerStep(c, steps)
	if err != nil {
		return err
	}
	t.value("heap allocations per step", fmt.Sprint(allocations), allocations, atMost(0, ""))
	return nil
}

// allocationsPerStep compares a pass with one twice as long, since starting a
// tile may allocate.
func allocationsPerStep(c measure.Case, steps int) (float64, error) {
	var counts [2]float64
	for i := range counts {
		rig, err := workload.NewRig(c, (i+1)*steps, kernel.Available()[0])
		if err != nil {
			return 0, err
		}
		defer rig.Close()
		counts[i] = testing.AllocsPerRun(10, func() { _, err = rig.Pass() })
		if err != nil {
			return 0, err
		}
	}
	return (counts[1] - counts[0]) / float64(steps), nil
}

func (r *rig) statistics(t *targets) error {
	example, _ := builtin.Text("ensemble")
	var peakMiB float64
	brief := func(members int) measure.Sampler {
		return func() (float64, error) {
			done, err := r.run(example, set("time.end", 0.25), set("ensemble.members", r.scaled(members)))
			peakMiB = max(peakMiB, done.peakMiB)
			return done.seconds, err
		}
	}
	seconds, err := r.repeat(3, brief(1_000_000), brief(100_000))
	if err != nil {
		return err
	}
	t.ratio("10⁶ members over 10⁵, `end = 0.25`", withUnit(seconds[0], "s"), withUnit(seconds[1], "s"),
		seconds[0].Median/seconds[1].Median, atMost(11, "×"))
	t.value("their peak resident memory", measure.Number(peakMiB)+" MiB", peakMiB, atMost(200, " MiB"))
	return r.overhead(t, example)
}

// overhead compares a whole run of the example with nothing but its steps, both on all cores.
func (r *rig) overhead(t *targets, example string) error {
	j, err := job.Parse("ensemble", []byte(example), "", nil)
	if err != nil {
		return err
	}
	defer j.Close()
	members := r.scaled(j.Ensemble.Members)
	whole := func() (float64, error) {
		done, err := r.run(example, set("ensemble.members", members))
		return done.seconds * 1e9 / float64(members) / float64(j.Timeline.Steps()), err
	}
	rig, err := workload.NewRig(galerkin(j.Space.Modes...), ensembleSteps, kernel.Available()[0])
	if err != nil {
		return err
	}
	defer rig.Close()
	bare := func() (float64, error) {
		rate, err := rig.Share(cpus.Count(), time.Duration(r.scaled(2000))*time.Millisecond)
		return 1e9 / rate, err
	}
	ns, err := r.repeat(3, whole, bare)
	if err != nil {
		return err
	}
	t.faster("the `ensemble` example beside bare stepping, on all cores", ns[0], ns[1], atLeast(0.85, "×"))
	return nil
}

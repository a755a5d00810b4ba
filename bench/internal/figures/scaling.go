//go:build linux

package main

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/qwave/qwave/bench/internal/measure"
	"github.com/qwave/qwave/bench/internal/workload"
	"github.com/qwave/qwave/internal/host/cpus"
	"github.com/qwave/qwave/internal/input/builtin"
)

func (l *lab) scaling() (measure.Table, error) {
	t := measure.Table{Header: []string{"Measurement", "Result"}, Labels: 1}
	if cpus.Count() < 2 {
		return t, errors.New("it needs two cores")
	}
	for _, add := range []func(*measure.Table) error{l.workersOnAnEnsemble, l.workersInOneMember, l.manyMembers, l.sineBesideCube, l.convergeTime} {
		if err := add(&t); err != nil {
			return t, err
		}
	}
	return t, nil
}

// twoWorkersOverOne also passes each outcome to check.
func (l *lab) twoWorkersOverOne(job string, check func(outcome) error) (float64, error) {
	sampler := func(workers int) measure.Sampler {
		return func() (float64, error) {
			done, err := l.run(l.qwbench, job, "--workers="+strconv.Itoa(workers))
			if err != nil {
				return 0, err
			}
			return done.seconds, check(done)
		}
	}
	seconds, err := l.best(2, sampler(2), onOneCore(sampler(1)))
	return seconds[1] / seconds[0], err
}

func (l *lab) workersOnAnEnsemble(t *measure.Table) error {
	var agreement workload.Agreement
	speedup, err := l.twoWorkersOverOne(workload.Job(galerkin(64), l.scaled(2048), ensembleSteps), func(outcome) error { return l.checkNorms(&agreement) })
	t.Add("Two workers over one, on an ensemble at K = 64", times(speedup))
	return err
}

func (l *lab) workersInOneMember(t *measure.Table) error {
	c, peakMiB, digests := padded(42, 42, 42), 0.0, map[string]bool{}
	speedup, err := l.twoWorkersOverOne(workload.Job(c, 1, l.scaled(256)), func(done outcome) error {
		peakMiB = max(peakMiB, done.peakMiB)
		digest, err := l.fieldsDigest()
		if digests[digest] = true; err == nil && len(digests) > 1 {
			return errors.New("wrong result: the bits of a large member depend on the workers")
		}
		return err
	})
	t.Add("The same on one member of 128³ points", times(speedup))
	t.Add("That member's peak memory", fmt.Sprintf("%s MiB, or %s arrays of its grid",
		measure.Number(peakMiB), measure.Number(peakMiB*(1<<20)/float64(8*c.Points.Size()))))
	return err
}

func (l *lab) manyMembers(t *measure.Table) error {
	example, _ := builtin.Text("ensemble")
	peakMiB, counts := 0.0, []int{10_000, 100_000, 1_000_000}
	var samplers []measure.Sampler
	for _, members := range counts {
		samplers = append(samplers, onOneCore(func() (float64, error) {
			done, err := l.run(l.qwbench, example, "--workers=1", set("time.end", 0.25), set("ensemble.members", l.scaled(members)))
			peakMiB = max(peakMiB, done.peakMiB)
			return done.seconds, err
		}))
	}
	seconds, err := l.best(1, samplers...)
	var texts []string
	for _, s := range seconds {
		texts = append(texts, measure.Number(s)+" s")
	}
	t.Add("The `ensemble` example to `end = 0.25` with 10⁴, 10⁵, 10⁶ members, on one core", strings.Join(texts, ", "))
	t.Add("Their peak memory", measure.Number(peakMiB)+" MiB")
	return err
}

func (l *lab) sineBesideCube(t *measure.Table) error {
	ns, err := l.best(3, l.perMemberStep(cubic(63), new(workload.Agreement), set("equation.g", "u - sin(u)")),
		l.perMemberStep(cubic(63), new(workload.Agreement)))
	t.Add("Time of a step with g = u − sin u over one with g = −u³, on 256 points", times(ns[0]/ns[1]))
	return err
}

func (l *lab) convergeTime(t *measure.Table) error {
	seconds, err := l.best(3, func() (float64, error) {
		done, err := l.command(l.qwbench, "converge")
		return done.seconds, err
	})
	t.Add("`qwbench converge`", measure.Number(seconds[0])+" s")
	return err
}

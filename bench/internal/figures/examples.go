//go:build linux

package main

import (
	"fmt"
	"slices"

	"github.com/qwave/qwave/bench/internal/measure"
	"github.com/qwave/qwave/bench/internal/workload"
	"github.com/qwave/qwave/internal/input/builtin"
	"github.com/qwave/qwave/internal/input/job"
	"github.com/qwave/qwave/kernel"
)

// examples shows what set-up, diagnostics and output add to the steps.
func (l *lab) examples() (measure.Table, error) {
	t := measure.Table{Header: []string{"Example", "Members", "Steps", "Saved times", "Whole command", "Share of the steps"}, Labels: 1}
	for _, e := range []struct {
		name, changes string
		members       int
		sets          []string
	}{
		{"ensemble", "", 256, nil},
		{"ensemble", " to `end = 0.25`", 50_000, []string{"time.end=0.25"}},
		{"phi4", "", 64, nil},
		{"phi4", " with `every = 0.1` and `fields = []`", 64, []string{"output.every=0.1", "output.fields=[]"}},
	} {
		members := l.scaled(e.members)
		cells, err := l.example(e.name, slices.Concat(e.sets, []string{fmt.Sprint("ensemble.members=", members)}))
		if err != nil {
			return t, err
		}
		t.Add(append([]string{"`" + e.name + "`" + e.changes, measure.Count(members)}, cells...)...)
	}
	return t, nil
}

func (l *lab) example(name string, sets []string) (cells []string, err error) {
	text, _ := builtin.Text(name)
	j, err := job.Parse(name, []byte(text), "", sets)
	if err != nil {
		return nil, err
	}
	defer j.Close()
	rig, err := workload.RigOf(j.Resolved, kernel.Available()[0])
	if err != nil {
		return nil, err
	}
	defer rig.Close()
	flags := []string{"--workers=1"}
	for _, s := range sets {
		flags = append(flags, "--set="+s)
	}
	seconds, err := l.best(3, onOneCore(func() (float64, error) {
		done, err := l.run(l.qwbench, text, flags...)
		return done.seconds, err
	}), onOneCore(func() (float64, error) {
		ns, err := measure.BestPass(rig.Pass)
		return ns / 1e9 / float64(rig.Width) * float64(j.Ensemble.Members), err
	}))
	return []string{measure.Count(int(j.Timeline.Steps())), measure.Count(j.Timeline.Len()),
		measure.Number(seconds[0]) + " s", measure.Percent(seconds[1] / seconds[0])}, err
}

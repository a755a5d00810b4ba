//go:build linux

package main

import (
	_ "embed"
	"encoding/json"
	"fmt"
	"regexp"

	"github.com/qwave/qwave/bench/internal/measure"
	"github.com/qwave/qwave/internal/input/builtin"
	"github.com/qwave/qwave/internal/input/job"
)

//go:embed dop853.py
var dop853 string

// python is Debian's, which sees python3-scipy and python3-zarr.
const python = "/usr/bin/python3"

// An accuracyProblem is an example with some keys changed, and its force for NumPy.
type accuracyProblem struct {
	title, example, force string
	sets                  []string
}

var accuracyProblems = []accuracyProblem{
	{"The paper's, K = 64, to t = 10", "paper", "0.01*(u*uxx + ux*ux + 0.01*u*u*u)", []string{"space.scheme=padded", "time.end=10"}},
	{"A breather, K = 200, one period", "breather", "u - sin(u)", []string{"space.modes=200"}},
	{"φ⁴ kinks, K = 255, to t = 40", "phi4", "2*u*(1 - u*u)", []string{"parameters.speed=0.3", "time.end=40"}},
}

func (l *lab) accuracy() (measure.Table, error) {
	members := l.scaled(1000)
	t := measure.Table{Labels: 3, Header: []string{"Problem", "Error", "Chosen", "DOP853", "One member",
		"In an ensemble of " + measure.Count(members), "Speed-up of the ensemble"}}
	for _, p := range accuracyProblems {
		for _, tolerance := range []string{"1e-4", "1e-8"} {
			cells, err := l.timeToError(p, tolerance, members)
			if err != nil {
				return t, err
			}
			t.Add(append([]string{p.title, tolerance}, cells...)...)
		}
	}
	return t, nil
}

func (l *lab) timeToError(p accuracyProblem, tolerance string, members int) ([]string, error) {
	text, _ := builtin.Text(p.example)
	j, err := job.Parse(p.example, []byte(text), "", append([]string{"time.method={}", "time.step={}",
		"time.tolerance=" + tolerance, `output={fields=["u_hat","ut_hat"]}`}, p.sets...))
	if err != nil {
		return nil, err
	}
	defer j.Close()
	timed := func(members int) measure.Sampler {
		return onOneCore(func() (float64, error) {
			done, err := l.run(l.qwbench, j.TOML(), "--workers=1", set("ensemble.members", members))
			return done.seconds / float64(members), err
		})
	}
	seconds, err := l.best(2, timed(1), timed(members))
	if err != nil {
		return nil, err
	}
	status, err := l.command(l.qwbench, "status", storeName)
	chosen := regexp.MustCompile(`chosen +method (\w+)`).FindSubmatch(status.output)
	if chosen == nil {
		return nil, fmt.Errorf("status names no chosen method: %w", err)
	}
	var scipy struct{ Seconds, ErrorOfStore float64 }
	if _, err := onOneCore(func() (float64, error) {
		done, err := l.command(python, "-c", dop853, storeName, p.force,
			fmt.Sprint(j.Equation.Mass), fmt.Sprint(j.Space.Length[0]), fmt.Sprint(j.Space.Points[0]), tolerance)
		if err != nil {
			return 0, fmt.Errorf("DOP853 needs python3-scipy and python3-zarr: %.200w", err)
		}
		return 0, json.Unmarshal(done.output, &scipy)
	})(); err != nil {
		return nil, err
	}
	if !(scipy.ErrorOfStore <= j.Time.Tolerance) {
		return nil, fmt.Errorf("%s: the error is %.2g, above the tolerance %s", p.title, scipy.ErrorOfStore, tolerance)
	}
	return []string{"`" + string(chosen[1]) + "`", measure.Number(1e3 * scipy.Seconds), measure.Number(1e3 * seconds[0]),
		measure.Number(1e3 * seconds[1]), times(scipy.Seconds / seconds[1])}, nil
}

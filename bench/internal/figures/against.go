//go:build linux

package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/qwave/qwave/bench/internal/measure"
)

// A row is work on which two builds are compared. It returns the best times of
// this build and of the other, in the unit of its group.
type row struct {
	name    string
	measure func(l *lab, other program) ([]float64, error)
}

type group struct {
	name, unit string
	rows       []row
}

var groups = []group{
	{"cubic", "s", []row{
		growing("cubic-256", ensembleOf(cubic(63), ensembleSteps)),
		growing("cubic-1024", ensembleOf(cubic(255), ensembleSteps)),
		growing("cubic-4096", ensembleOf(cubic(1023), ensembleSteps)),
	}},
	{"polynomials", "s", []row{
		force("quadratic-256", padded(85), "u^2"),
		force("double-well-1024", cubic(255), "2*u - 2*u^3"),
		force("quintic-256", onPoints(cubic(42), 256), "u^3 - u^5/4"),
	}},
	{"grids", "s", []row{cubicOn(96), cubicOn(160), cubicOn(384), cubicOn(600), cubicOn(1000), cubicOn(2048), cubicOn(3072)}},
	{"padded", "s", []row{
		growing("padded-128", ensembleOf(padded(42), ensembleSteps)),
		growing("padded-256", ensembleOf(padded(85), ensembleSteps)),
		growing("padded-1024", ensembleOf(padded(341), ensembleSteps)),
	}},
	{"galerkin", "s", []row{
		growing("galerkin-32", ensembleOf(galerkin(32), ensembleSteps)),
		growing("galerkin-64", ensembleOf(galerkin(64), ensembleSteps)),
		growing("galerkin-128", ensembleOf(galerkin(128), ensembleSteps)),
	}},
	{"alone", "s", []row{
		growing("alone-256", oneMemberOf(padded(85))),
		growing("alone-1024", oneMemberOf(padded(341))),
		growing("alone-cubic-256", oneMemberOf(cubic(63))),
		growing("alone-cubic-1024", oneMemberOf(cubic(255))),
	}},
	{"large", "s", []row{
		growing("large-16384", oneMemberOf(padded(5461))),
		growing("large-262144", oneMemberOf(padded(87381))),
		growing("large-128x128", oneMemberOf(padded(42, 42))),
		growing("large-64x64x64", oneMemberOf(padded(21, 21, 21))),
	}},
	{"around", "s", []row{
		example("short-runs", "ensemble", set("ensemble.members", 50_000), set("time.end", 0.25)),
		example("many-saves", "phi4", set("output.every", 0.1), set("output.fields", "[]")),
	}},
	{"fft", "ns", []row{transform(64), transform(256), transform(1024)}},
	{"others", "s", []row{
		force("sine-256", padded(85), "u - sin(u)"),
		growing("padded-360", ensembleOf(onPoints(padded(85), 360), ensembleSteps)), // the default grid for its cubic term
		growing("nti-order-4", ensembleOf(padded(85), ensembleSteps/4, set("time.method", "nti"), set("time.order", 4))),
		growing("galerkin-67", ensembleOf(galerkin(67), ensembleSteps)),
		growing("galerkin-12x12", ensembleOf(galerkin(12, 12), ensembleSteps/4)),
		growing("alone-galerkin-64", oneMemberOf(galerkin(64))),
		growing("alone-galerkin-2000", oneMemberOf(galerkin(2000))),
	}},
}

const comparisonRepeats = 7

func onPoints(c measure.Case, points int) measure.Case {
	c.Points[0] = points
	return c
}

func cubicOn(points int) row {
	return growing(fmt.Sprint("cubic-", points), ensembleOf(onPoints(cubic((points-1)/4), points), ensembleSteps))
}

func force(name string, c measure.Case, g string) row {
	return growing(name, ensembleOf(c, ensembleSteps, set("equation.a", `"0"`), set("equation.g", g)))
}

// growing makes the work last a second for this build.
func growing(name string, w work) row {
	return row{name, func(l *lab, other program) ([]float64, error) {
		size, err := l.sizeFor(w, 1)
		if err != nil {
			return nil, err
		}
		return l.timeBoth(w, size, other)
	}}
}

// example runs the other build's text of an example, which this one must still take.
func example(name, example string, flags ...string) row {
	return row{name, func(l *lab, other program) ([]float64, error) {
		text, err := l.command(other, "example", example)
		if err != nil {
			return nil, err
		}
		return l.timeBoth(func(l *lab, p program, _ int) (outcome, error) {
			return l.run(p, string(text.output), slices.Concat([]string{"--workers=1"}, flags)...)
		}, 0, other)
	}}
}

// timeBoth also requires both builds to give each member the same norm.
func (l *lab) timeBoth(w work, size int, other program) ([]float64, error) {
	const (
		saved     = 100  // early enough that no example has amplified its rounding
		tolerance = 1e-8 // a few roundings in each of ten million steps, all one way
	)
	var first []float64
	agree := func() error {
		norms, err := l.norms(saved)
		if first == nil {
			first = norms
		}
		if err == nil && !slices.EqualFunc(norms, first, func(a, b float64) bool { return math.Abs(a-b) <= tolerance*b }) {
			return errors.New("wrong result: the norms of the two builds differ, or a member failed")
		}
		return err
	}
	return l.best(comparisonRepeats, checked(l.timed(w, l.qwbench, size), agree), checked(l.timed(w, other, size), agree))
}

// transform is one forward transform through package fft, as "bench fft" times and checks it.
func transform(n int) row {
	return row{fmt.Sprint("fft-", n), func(l *lab, other program) ([]float64, error) {
		sampler := func(p program) measure.Sampler {
			return onOneCore(func() (float64, error) {
				report, err := l.benchOf(p, 1, "fft", fmt.Sprint("--lengths=", n))
				if err != nil {
					return 0, err
				}
				return transformTime(report, n, fastestBackend(report), measure.Single), nil
			})
		}
		return l.best(comparisonRepeats, sampler(l.qwbench), sampler(other))
	}}
}

// chooseRows keeps the rows that are named, or whose group is. No names keep all.
func chooseRows(names []string) ([]group, error) {
	var chosen []group
	unknown := slices.Clone(names)
	for _, g := range groups {
		g.rows = slices.DeleteFunc(slices.Clone(g.rows), func(r row) bool {
			named := func(name string) bool { return name == g.name || name == r.name }
			unknown = slices.DeleteFunc(unknown, named)
			return len(names) > 0 && !slices.ContainsFunc(names, named)
		})
		if len(g.rows) > 0 {
			chosen = append(chosen, g)
		}
	}
	if len(unknown) > 0 {
		return nil, fmt.Errorf("no group or row is called %s; -h lists them", strings.Join(unknown, " or "))
	}
	return chosen, nil
}

// compare prints each row as soon as it is measured, and goes on after one fails.
func (l *lab) compare(other program, names []string) error {
	chosen, err := chooseRows(names)
	if err != nil {
		return err
	}
	fmt.Printf("Best of %d interleaved repeats, on one core.\n\n", l.repeatsOr(comparisonRepeats))
	fmt.Print(measure.Table{Header: []string{"Work", "This build", "The other", "Speed-up"}, Labels: 1}.Markdown())
	var failures []error
	for _, g := range chosen {
		var speedups []float64
		for _, r := range g.rows {
			took, err := r.measure(l, other)
			if l.ctx.Err() != nil {
				return context.Cause(l.ctx)
			}
			if err != nil {
				failures = append(failures, fmt.Errorf("%s: %w", r.name, err))
				continue
			}
			speedups = append(speedups, took[1]/took[0])
			fmt.Printf("| %s | %s %s | %s %[3]s | %[5]s |\n", r.name, measure.Number(took[0]), g.unit, measure.Number(took[1]), measure.Ratio(took[1]/took[0]))
		}
		if len(speedups) > 1 {
			fmt.Printf("| *%s, geometric mean* | | | %s |\n", g.name, measure.Ratio(measure.GeometricMean(speedups)))
		}
	}
	return errors.Join(failures...)
}

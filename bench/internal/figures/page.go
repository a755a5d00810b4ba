//go:build linux

package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/qwave/qwave/bench/internal/fftw"
	"github.com/qwave/qwave/bench/internal/measure"
)

const performancePage, readme = "docs/performance.md", "README.md"

// A section measures the table that follows "<!-- scripts/bench NAME -->" on the page.
type section struct {
	name, title string
	measure     func(*lab) (measure.Table, error)
}

var sections = []section{
	{"machine", "The machine", (*lab).machine},
	{"ensembles", "Ensembles beside FFTW, in ns per member-step", (*lab).ensembles},
	{"float32", "Ensembles in float32, in ns per member-step", (*lab).float32},
	{"many-k", "Galerkin steps of many sizes beside FFTW", (*lab).manyK},
	{"alone", "One member beside FFTW, in µs per step", (*lab).alone},
	{"terms", "What each term costs, in ns per member-step", (*lab).terms},
	{"accuracy", "Time to a given error beside SciPy's DOP853, in ms", (*lab).accuracy},
	{"limit", "Steps beside the core's limit, per member-step", (*lab).limit},
	{"kernels", "The kernels of the cubic equation on 256 points", (*lab).kernels},
	{"examples", "Examples beside their steps alone", (*lab).examples},
	{"probes", "A run with one probe and no fields, beside one without", (*lab).probes},
	{"transforms", "Forward real transforms, in ns per transform", (*lab).transforms},
	{"portable", "The portable backend, in ns per member-step", (*lab).portable},
	{"neon", "NEON by the model of llvm-mca, in cycles per member-step", (*lab).neon},
	{"scaling", "Workers, members and memory", (*lab).scaling},
}

// measurePage goes on after a section fails, since the others take minutes to repeat.
func (l *lab) measurePage(names []string, update bool) (err error) {
	for _, name := range names {
		if !slices.ContainsFunc(sections, func(s section) bool { return s.name == name }) {
			return fmt.Errorf("unknown section %q; -h lists them", name)
		}
	}
	if l.fftw, err = fftw.Open(l.ctx); err != nil {
		return fmt.Errorf("the baselines need a C compiler and libfftw3-dev: %w", err)
	}
	defer l.fftw.Close()
	l.headline = measure.Table{Header: []string{"Work", "Compared with", "Speed-up"}, Labels: 2}

	var failures []error
	for _, s := range sections {
		if len(names) > 0 && !slices.Contains(names, s.name) {
			continue
		}
		began := time.Now()
		table, err := s.measure(l)
		if l.ctx.Err() != nil {
			return context.Cause(l.ctx)
		}
		fmt.Printf("\n### %s\n\n%s", s.title, table.Markdown())
		if err == nil && update {
			err = rewrite(performancePage, func(page string) (string, error) { return replaceTable(page, s.name, table) })
		}
		if err != nil {
			failures = append(failures, fmt.Errorf("%s is incomplete: %w", s.name, err))
		}
		fmt.Fprintf(os.Stderr, "bench: %s took %.0f s\n", s.name, time.Since(began).Seconds())
	}
	if len(l.headline.Rows) > 0 {
		fmt.Printf("\n### The README's headline\n\n%s", l.headline.Markdown())
	}
	if update {
		failures = append(failures, rewrite(readme, func(page string) (string, error) { return replaceRows(page, l.headline) }))
	}
	return errors.Join(failures...)
}

// addHeadline adds a row for the README.
func (l *lab) addHeadline(work, baseline string, speedups ...float64) {
	var texts []string
	for _, speedup := range speedups {
		texts = append(texts, times(speedup))
	}
	l.headline.Add(work, baseline, strings.Join(texts, ", "))
}

// times writes a speed-up with no more digits than repeat from run to run.
func times(speedup float64) string {
	switch {
	case speedup < 0.995:
		return fmt.Sprintf("%.2f×", speedup)
	case speedup < 9.95:
		return fmt.Sprintf("%.1f×", speedup)
	}
	return fmt.Sprintf("%.0f×", speedup)
}

func rewrite(path string, change func(string) (string, error)) error {
	old, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	changed, err := change(string(old))
	if err != nil {
		return fmt.Errorf("%s %w", path, err)
	}
	return os.WriteFile(path, []byte(changed), 0o666)
}

func replaceTable(page, name string, table measure.Table) (string, error) {
	mark := "<!-- scripts/bench " + name + " -->\n"
	return replace(page, mark, `(\|.*\n)*`, mark+table.Markdown())
}

// replaceRows finds each row by its first cell, and leaves the page's other rows alone.
func replaceRows(page string, table measure.Table) (_ string, err error) {
	for _, cells := range table.Rows {
		if page, err = replace(page, "| "+cells[0]+" |", `.*`, "| "+strings.Join(cells, " | ")+" |"); err != nil {
			return "", err
		}
	}
	return page, nil
}

// replace changes the first text that starts literally so and goes on as the pattern says.
func replace(page, start, pattern, replacement string) (string, error) {
	span := regexp.MustCompile(regexp.QuoteMeta(start) + pattern).FindStringIndex(page)
	if span == nil {
		return "", fmt.Errorf("lacks %q", start)
	}
	return page[:span[0]] + replacement + page[span[1]:], nil
}

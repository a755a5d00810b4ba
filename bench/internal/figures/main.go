//go:build linux

// Figures measures everything on the performance page, mostly by timing whole
// qwbench commands, or compares two builds. Run it through scripts/bench.
package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"syscall"

	"github.com/qwave/qwave/bench/internal/fftw"
	"github.com/qwave/qwave/bench/internal/measure"
)

// A lab is what the measurements are made with.
type lab struct {
	ctx     context.Context
	qwbench program
	folder  string // for job files and stores
	fftw    *fftw.Baselines
	repeats int // overrides each measurement's own number, unless 0
	short   bool

	reports  map[string]measure.Report // of "qwbench bench", by arguments
	headline measure.Table             // the README's
}

func main() {
	l := &lab{reports: map[string]measure.Report{}}
	var other program
	flag.Var(&l.qwbench, "qwbench", "the `program` to measure")
	flag.Var(&other, "against", "compare with this `commit` or program, and not with FFTW")
	update := flag.Bool("update", false, "write the tables into "+performancePage+" and "+readme)
	flag.IntVar(&l.repeats, "repeats", 0, "take each figure from `N` repeats")
	flag.BoolVar(&l.short, "short", false, "shrink every run, to try the script; the figures then mean nothing")
	flag.Usage = usage
	flag.Parse()
	if l.qwbench == "" || l.repeats < 0 || *update && (l.short || other != "") {
		usage()
		os.Exit(2)
	}
	err := l.open(func() error {
		if other != "" {
			return l.compare(other, flag.Args())
		}
		return l.measurePage(flag.Args(), *update)
	})
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func usage() {
	fmt.Fprintln(os.Stderr, "usage: scripts/bench [-update | -short] [-repeats N] [SECTION...]")
	fmt.Fprintln(os.Stderr, "       scripts/bench -against COMMIT [-short] [-repeats N] [GROUP | ROW...]")
	flag.PrintDefaults()
	fmt.Fprintln(os.Stderr, "Sections:")
	for _, s := range sections {
		fmt.Fprintf(os.Stderr, "  %-11s %s\n", s.name, s.title)
	}
	fmt.Fprintln(os.Stderr, "Groups, with their rows:")
	for _, g := range groups {
		fmt.Fprintf(os.Stderr, "  %-11s", g.name)
		for _, row := range g.rows {
			fmt.Fprint(os.Stderr, " ", row.name)
		}
		fmt.Fprintln(os.Stderr)
	}
}

// open gives work a temporary folder, which even an interrupt does not leave behind.
func (l *lab) open(work func() error) (err error) {
	ctx, release := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer release()
	l.ctx = ctx
	if l.folder, err = os.MkdirTemp("", "qwbench-figures-"); err != nil {
		return err
	}
	defer os.RemoveAll(l.folder)
	if l.short {
		fmt.Println("**Short form: these figures mean nothing.**")
	}
	return work()
}

// A program is the absolute path of a build of qwbench.
type program string

func (p *program) String() string { return string(*p) }

func (p *program) Set(path string) error {
	path, err := filepath.Abs(path)
	*p = program(path)
	return err
}

// scaled shrinks a number of members or steps in the short form.
func (l *lab) scaled(n int) int {
	if l.short {
		return max(n/50, 1)
	}
	return n
}

func (l *lab) repeatsOr(usual int) int {
	switch {
	case l.repeats > 0:
		return l.repeats
	case l.short:
		return 1
	}
	return usual
}

// best lets the samplers take turns, and returns the least sample of each. What
// disturbs a measurement only ever adds to its time.
func (l *lab) best(repeats int, samplers ...measure.Sampler) ([]float64, error) {
	figures, err := measure.Interleave(l.ctx, l.repeatsOr(repeats), samplers...)
	least := make([]float64, len(samplers))
	for i, figure := range figures {
		least[i] = figure.Min
	}
	return least, err
}

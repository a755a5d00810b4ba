//go:build linux

// Figures measures everything on the performance page, mostly by timing whole
// qwbench commands, and prints it as Markdown. Run it through scripts/bench.
package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"slices"
	"syscall"
	"time"

	"github.com/qwave/qwave/bench/internal/fftw"
	"github.com/qwave/qwave/bench/internal/measure"
	"github.com/qwave/qwave/kernel"
)

type section struct {
	name, title string
	measure     func(*rig, *targets) error
	onRequest   bool
}

var sections = []section{
	{name: "steps", title: "Ensembles on one core, as whole commands", measure: (*rig).steps},
	{name: "large", title: "Large members on one core, as whole commands", measure: (*rig).large},
	{name: "fft", title: "Transforms on one core", measure: (*rig).transforms},
	{name: "portable", title: "The portable backend beside gonum", measure: (*rig).portable},
	{name: "kernels", title: "Kernels beside the peak FMA rate", measure: (*rig).kernels},
	{name: "workers", title: "Two workers beside one", measure: (*rig).workers},
	{name: "members", title: "Cost by number of members", measure: (*rig).members},
	{name: "statistics", title: "Random ensembles with statistics", measure: (*rig).statistics},
	{name: "equations", title: "The convergence study, and a transcendental force", measure: (*rig).equations},
	{name: "sweep", title: "Every galerkin K from 16 to 256, on one core", measure: (*rig).sweep, onRequest: true},
}

// rig is what the sections measure with.
type rig struct {
	ctx     context.Context
	qwbench string
	folder  string // for job files and stores
	fftw    *fftw.Baselines
	short   bool
	details []measure.Table // printed after the section's targets
}

func main() {
	var r rig
	flag.StringVar(&r.qwbench, "qwbench", "qwbench", "the `program` to measure")
	flag.BoolVar(&r.short, "short", false, "shrink every run, to try the script; the figures then mean nothing")
	flag.Usage = usage
	flag.Parse()
	chosen, err := choose(flag.Args())
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		usage()
		os.Exit(2)
	}
	if err := r.report(chosen); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func usage() {
	fmt.Fprintln(os.Stderr, "usage: scripts/bench [-short] [SECTION...]")
	flag.PrintDefaults()
	fmt.Fprintln(os.Stderr, "Sections (default: all but sweep):")
	for _, s := range sections {
		fmt.Fprintf(os.Stderr, "  %-11s %s\n", s.name, s.title)
	}
}

func choose(names []string) ([]section, error) {
	if len(names) == 0 {
		return slices.DeleteFunc(slices.Clone(sections), func(s section) bool { return s.onRequest }), nil
	}
	var chosen []section
	for _, name := range names {
		i := slices.IndexFunc(sections, func(s section) bool { return s.name == name })
		if i < 0 {
			return nil, fmt.Errorf("unknown section %q", name)
		}
		chosen = append(chosen, sections[i])
	}
	return chosen, nil
}

// report goes on after a section fails, since the others take minutes to repeat.
func (r *rig) report(chosen []section) (err error) {
	ctx, release := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer release()
	r.ctx = ctx
	if r.folder, err = os.MkdirTemp("", "qwbench-figures-"); err != nil {
		return err
	}
	defer os.RemoveAll(r.folder)
	if r.fftw, err = fftw.Open(ctx); err != nil {
		return fmt.Errorf("the baselines need a C compiler and libfftw3-dev: %w", err)
	}
	defer r.fftw.Close()
	if err := r.describeMachine(); err != nil {
		return err
	}

	var failed []string
	for _, s := range chosen {
		began := time.Now()
		t := newTargets(s.title, slices.Contains(kernel.Available(), kernel.AVX512))
		r.details = nil
		err := s.measure(r, t)
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		for _, table := range append([]measure.Table{t.Table}, r.details...) {
			fmt.Print("\n", table.Markdown())
		}
		if err != nil {
			failed = append(failed, s.name)
			fmt.Printf("\n**Incomplete:** %v\n", err)
		}
		fmt.Fprintf(os.Stderr, "bench: %s took %.0f s\n", s.name, time.Since(began).Seconds())
	}
	if failed != nil {
		return fmt.Errorf("these sections are incomplete: %v", failed)
	}
	return nil
}

func (r *rig) describeMachine() error {
	report, err := r.bench("fft", "--lengths=2", "--repeats=1")
	if err != nil {
		return err
	}
	fmt.Printf("qwbench %s on %v; backends %v.\n", report.Version, report.Machine, report.Machine.Backends)
	fmt.Println("Figures are medians of interleaved repeats, ± half their range.")
	if r.short {
		fmt.Println("\n**Short form: these figures mean nothing.**")
	}
	return nil
}

// scaled shrinks a number of members or steps in the short form.
func (r *rig) scaled(n int) int {
	if r.short {
		return max(n/50, 1)
	}
	return n
}

// repeat interleaves the samplers, only once in the short form.
func (r *rig) repeat(repeats int, samplers ...measure.Sampler) ([]measure.Figure, error) {
	if r.short {
		repeats = 1
	}
	return measure.Interleave(r.ctx, repeats, samplers...)
}

package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/qwave/qwave/bench"
	"github.com/qwave/qwave/internal/input/benchspec"
	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/run/ensemble"
	"github.com/qwave/qwave/kernel"
)

const maxBenchRepeats, maxBenchWorkers = 1000, 4096

type benchFlags struct {
	modes, schemes, equations, backends []string
	lengths                             []int
	workers, repeats                    int
	job                                 string
	all                                 bool
	json                                bool
	profile                             profileKind
}

func newBenchCommand() *cobra.Command {
	var f benchFlags
	command := &cobra.Command{
		Use:   "bench [step|fft|kernel|scale]",
		Short: "Measure this machine's speed, beside FFTW and gonum",
		Long: `Measure this machine's speed. With no argument, give a summary of all four:

  step    member-steps per second on one core, and how far that is from its limit
  fft     time and error of real transforms, by length
  kernel  the kernels that a problem runs: their share of its time, and their rate
  scale   speed-up by workers

Figures are medians of interleaved repeats, and every result is checked.
FFTW takes part where a C compiler and libfftw3-dev are installed.`,
		Example: `  qwbench bench
  qwbench bench step --modes 100,32x32 --scheme padded
  qwbench bench fft --lengths 257,1024 --json
  qwbench bench kernel --job wave.toml`,
		ValidArgs: []string{string(benchspec.Step), string(benchspec.FFT), string(benchspec.Kernel), string(benchspec.Scale)},
		Args:      cobra.MaximumNArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			settings, err := f.settings(command, args)
			if err != nil {
				return badInput(err)
			}
			if settings.Job != nil {
				defer settings.Job.Close()
			}
			return f.run(command, settings)
		},
	}
	flags := command.Flags()
	flags.StringSliceVar(&f.modes, "modes", nil, "step, kernel, scale: a `LIST` of K, such as 32,64 or 32x32 for two dimensions")
	flags.StringSliceVar(&f.schemes, "scheme", nil, "step, kernel, scale: only this `SCHEME`, galerkin or padded")
	flags.StringSliceVar(&f.equations, "equation", nil, "step, kernel, scale: only this `EQUATION`, paper or cubic (default with --modes: paper)")
	flags.IntSliceVar(&f.lengths, "lengths", nil, "fft: a `LIST` of lengths")
	flags.StringVar(&f.job, "job", "", "kernel: the kernels of this job `FILE`")
	flags.BoolVar(&f.all, "all", false, "kernel: every kernel, with its operands in cache")
	flags.IntVar(&f.workers, "workers", 0, "scale: try up to `N` workers (default: the available cores)")
	flags.StringSliceVar(&f.backends, "backend", nil, "a `LIST` of auto, avx512, avx2, neon, portable (default: all for step, else auto)")
	flags.IntVar(&f.repeats, "repeats", 5, "take each figure from `N` repeats")
	flags.BoolVar(&f.json, "json", false, "print the report as JSON")
	addProfileFlag(command, &f.profile)
	for _, alone := range []string{"job", "all"} {
		for _, other := range []string{"modes", "scheme", "equation"} {
			command.MarkFlagsMutuallyExclusive(alone, other)
		}
	}
	command.MarkFlagsMutuallyExclusive("job", "all")
	completeFlag(command, "scheme", string(problem.Galerkin), string(problem.Padded))
	completeFlag(command, "equation", string(benchspec.Paper), string(benchspec.Cubic))
	completeFlag(command, "backend", "auto", "avx512", "avx2", "neon", "portable")
	return command
}

func (f *benchFlags) settings(command *cobra.Command, args []string) (benchspec.Settings, error) {
	s := benchspec.Settings{Lengths: f.lengths, Workers: f.workers, Repeats: f.repeats, AllKernels: f.all, JobName: f.job}
	if len(args) > 0 {
		s.Section = benchspec.Section(args[0])
		if err := checkBenchSection(command, s.Section); err != nil {
			return s, err
		}
	}
	if f.repeats < 1 || f.repeats > maxBenchRepeats {
		return s, fmt.Errorf("--repeats: %d is not from 1 to %d", f.repeats, maxBenchRepeats)
	}
	if command.Flags().Changed("workers") && (f.workers < 1 || f.workers > maxBenchWorkers) {
		return s, fmt.Errorf("--workers: %d is not from 1 to %d", f.workers, maxBenchWorkers)
	}
	for _, n := range f.lengths {
		if n < 1 || n > benchspec.MaxLength {
			return s, fmt.Errorf("--lengths: %d is not from 1 to %d", n, benchspec.MaxLength)
		}
	}
	for _, text := range f.modes {
		modes, err := benchspec.ParseModes(text)
		if err != nil {
			return s, fmt.Errorf("--modes: %w", err)
		}
		s.Modes = append(s.Modes, modes)
	}
	for _, name := range f.schemes {
		scheme := problem.Scheme(strings.ToLower(name))
		if scheme != problem.Galerkin && scheme != problem.Padded {
			return s, fmt.Errorf("--scheme: unknown scheme %q; use galerkin or padded", name)
		}
		s.Schemes = append(s.Schemes, scheme)
	}
	for _, name := range f.equations {
		equation := benchspec.Equation(strings.ToLower(name))
		if equation != benchspec.Paper && equation != benchspec.Cubic {
			return s, fmt.Errorf("--equation: unknown equation %q; use paper or cubic", name)
		}
		if !slices.Contains(s.Equations, equation) {
			s.Equations = append(s.Equations, equation)
		}
	}
	for _, name := range f.backends {
		backend, err := kernel.Select(name)
		if err != nil {
			return s, fmt.Errorf("--backend: %w", err)
		}
		if !slices.Contains(s.Backends, backend) {
			s.Backends = append(s.Backends, backend)
		}
	}
	if f.job == "" {
		return s, nil
	}
	if s.Section == "" {
		return s, errors.New("--job applies to bench kernel only")
	}
	var err error
	s.Job, err = ensemble.LoadJob(f.job, nil)
	return s, err
}

// checkBenchSection refuses an unknown benchmark, and a flag that it would ignore.
func checkBenchSection(command *cobra.Command, section benchspec.Section) error {
	if !slices.Contains(command.ValidArgs, string(section)) {
		return fmt.Errorf("unknown benchmark %q; use one of %s", section, strings.Join(command.ValidArgs, ", "))
	}
	steps, kernels := section != benchspec.FFT, section == benchspec.Kernel
	for _, flag := range []struct {
		name    string
		applies bool
	}{{"modes", steps}, {"scheme", steps}, {"equation", steps}, {"lengths", section == benchspec.FFT},
		{"workers", section == benchspec.Scale}, {"job", kernels}, {"all", kernels}} {
		if !flag.applies && command.Flags().Changed(flag.name) {
			return fmt.Errorf("--%s does not apply to bench %s", flag.name, section)
		}
	}
	return nil
}

func (f *benchFlags) run(command *cobra.Command, settings benchspec.Settings) error {
	messages := command.ErrOrStderr()
	settings.Progress = func(doing string) { fmt.Fprintln(messages, "measuring", doing) }
	// A signal lets the compiled baselines be removed. Another ends the process,
	// unless it comes at once: timeout(1) sends two.
	ctx, release := signal.NotifyContext(command.Context(), os.Interrupt, syscall.SIGTERM)
	defer release()
	context.AfterFunc(ctx, func() { time.AfterFunc(time.Second, release) })

	stopProfile, err := startProfile(f.profile, messages)
	if err != nil {
		return err
	}
	defer stopProfile()
	report, err := bench.Run(ctx, settings)
	if err != nil {
		return err
	}
	report.Version = programVersion()
	if f.json {
		encoder := json.NewEncoder(command.OutOrStdout())
		encoder.SetIndent("", "  ")
		return encoder.Encode(report)
	}
	_, err = fmt.Fprint(command.OutOrStdout(), report.Text())
	return err
}

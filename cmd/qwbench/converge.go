package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/qwave/qwave/internal/analysis/converge"
	"github.com/qwave/qwave/internal/analysis/plots"
	"github.com/qwave/qwave/internal/host/cpus"
	"github.com/qwave/qwave/internal/host/wholefile"
	"github.com/qwave/qwave/internal/input/builtin"
	"github.com/qwave/qwave/internal/input/job"
	"github.com/qwave/qwave/internal/model/expr"
	"github.com/qwave/qwave/internal/run/ensemble"
	"github.com/qwave/qwave/kernel"
)

type convergeFlags struct {
	methods, modes, steps, sets  []string
	member, workers              int
	backend, csv, spaceCSV, plot string
}

func newConvergeCommand() *cobra.Command {
	var f convergeFlags
	command := &cobra.Command{
		Use:   "converge [JOB.toml]",
		Short: "Measure how the error falls with the step and with K",
		Long: `Measure the H²×H¹ error at the end time, for several methods and steps, against
a high-order reference on the same modes. Then measure it for several K.

Without a job file this is the experiment of Wang, Liu and Fang: the example
"paper" at K = 32, 64 and 128, with steps from 1/2 to 1/2048.`,
		Example: `  qwbench converge --csv errors.csv --plot errors.png
  qwbench converge job.toml --methods ti1,nti --modes 32,64
  qwbench converge --set time.order=4 --steps 1/4,1/8,1/16`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			return f.run(args, command.OutOrStdout(), command.ErrOrStderr())
		},
	}
	flags := command.Flags()
	flags.StringSliceVar(&f.methods, "methods", nil, "compare these `METHODS` (default: ti1,ti2,ti3,nti, the job's own, and the splitting methods that suit it)")
	flags.StringSliceVar(&f.modes, "modes", nil, "use each `K` of a list; 32x16 gives one per axis (default: the job's own)")
	flags.StringSliceVar(&f.steps, "steps", nil, "use these `STEPS` (default: halving from 32 times the job's step)")
	flags.StringArrayVar(&f.sets, "set", nil, "change a key of the job, as `KEY=VALUE`; may be repeated")
	flags.IntVar(&f.member, "member", 0, "study member `N` of the job's ensemble")
	flags.IntVar(&f.workers, "workers", 0, "use `N` cores (default: all that this process may use)")
	flags.StringVar(&f.backend, "backend", string(kernel.Auto), "use the kernels `NAME`: auto, avx512, avx2, neon or portable")
	flags.StringVar(&f.csv, "csv", "", "write the errors by step to `FILE`")
	flags.StringVar(&f.spaceCSV, "space-csv", "", "write the errors by K to `FILE`")
	flags.StringVar(&f.plot, "plot", "", "draw the study to `FILE`: .png, .svg or .pdf")
	completeFlag(command, "backend", "auto", "avx512", "avx2", "neon", "portable")
	return command
}

func (f convergeFlags) run(args []string, out, log io.Writer) error {
	if len(args) == 0 && len(f.modes) == 0 {
		f.modes = []string{"32", "64", "128"}
	}
	if len(args) == 0 && len(f.methods) == 0 && !slices.ContainsFunc(f.sets, func(set string) bool { return strings.Contains(set, "method") }) {
		f.methods = converge.PaperMethods
	}
	options, err := f.options()
	if err == nil {
		err = f.checkOutputs(args)
	}
	if err != nil {
		return badInput(err)
	}
	j, err := f.loadJob(args)
	if err != nil {
		return badInput(err)
	}
	defer j.Close()
	plan, err := converge.NewPlan(j.Resolved, options)
	if err != nil {
		return badInput(err)
	}
	for _, note := range append(j.FileNotes(), plan.Notes()...) {
		fmt.Fprintln(log, "note:", note)
	}
	for _, warning := range append(j.FileWarnings(), j.Slips()...) {
		fmt.Fprintln(log, "warning:", warning)
	}

	lastReport := time.Now()
	study, err := plan.Run(func(share float64) {
		if time.Since(lastReport) > 5*time.Second {
			fmt.Fprintf(log, "%.0f%% of the runs are done\n", 100*share)
			lastReport = time.Now()
		}
	})
	if err != nil {
		return err
	}
	_, err = io.WriteString(out, study.Tables())
	for _, warning := range study.Warnings() {
		fmt.Fprintln(log, "warning:", warning)
	}
	// One file that cannot be written does not cost the others.
	err = errors.Join(err, saveCSV(f.csv, study.StepPoints()), saveCSV(f.spaceCSV, study.InModes.Curve))
	if f.plot != "" {
		err = errors.Join(err, plots.Convergence(study, j.Resolved).Save(f.plot))
	}
	return err
}

func (f convergeFlags) loadJob(args []string) (*job.Job, error) {
	if len(args) == 1 {
		return ensemble.LoadJob(args[0], f.sets)
	}
	text, _ := builtin.Text("paper")
	return job.Parse("paper.toml", []byte(text), ".", f.sets)
}

func (f convergeFlags) options() (o converge.Options, err error) {
	o = converge.Options{Methods: f.methods, Member: f.member, Workers: f.workers}
	if f.workers < 0 {
		return o, fmt.Errorf("--workers %d: must be positive", f.workers)
	}
	if f.workers == 0 {
		o.Workers = cpus.Count()
	}
	for _, text := range f.modes {
		modes, err := converge.ParseModes(text)
		if err != nil {
			return o, fmt.Errorf("--modes: %w", err)
		}
		o.Modes = append(o.Modes, modes)
	}
	for _, text := range f.steps {
		step, err := expr.Constant(text)
		if err != nil {
			return o, fmt.Errorf("--steps %q: %w", text, err)
		}
		o.Steps = append(o.Steps, step)
	}
	o.Backend, err = kernel.Select(f.backend)
	return o, err
}

// checkOutputs also refuses to write over the job file, or to one file twice.
func (f convergeFlags) checkOutputs(jobFiles []string) error {
	if f.plot != "" {
		if err := plots.CheckFormat(f.plot); err != nil {
			return err
		}
	}
	named := map[string]bool{}
	for i, path := range append([]string{f.csv, f.spaceCSV, f.plot}, jobFiles...) {
		if path == "" {
			continue
		}
		absolute, err := filepath.Abs(path)
		if err == nil && i < 3 {
			err = checkFilePath(path)
		}
		if err != nil {
			return err
		}
		if named[absolute] {
			return fmt.Errorf("%s: is named twice; give each output a file of its own", path)
		}
		named[absolute] = true
	}
	return nil
}

func saveCSV(path string, points []converge.Point) error {
	if path == "" {
		return nil
	}
	var text bytes.Buffer
	if err := converge.WriteCSV(&text, points); err != nil {
		return err
	}
	return wholefile.Write(path, text.Bytes())
}

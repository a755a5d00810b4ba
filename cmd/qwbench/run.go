package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/qwave/qwave/internal/host/cpus"
	"github.com/qwave/qwave/internal/run/accuracy"
	"github.com/qwave/qwave/internal/run/ensemble"
	"github.com/qwave/qwave/internal/run/shard"
	"github.com/qwave/qwave/kernel"
)

const maxWorkers = 4096

type runFlags struct {
	output, backend, shard string
	check                  string
	sets                   []string
	workers                int
	walltime               walltime
	pin, dryRun            bool
	overwrite, extend      bool
	profile                profileKind
}

func newRunCommand() *cobra.Command {
	var f runFlags
	command := &cobra.Command{
		Use:   "run JOB.toml",
		Short: "Run a job into a Zarr store",
		Long: `Run a job into a Zarr store, which xarray.open_zarr and "qwbench plot" read.

If the run is stopped or killed, the same command continues it. The result has
the same bits whatever the workers, backend, shards and interruptions.`,
		Example: `  qwbench run paper.toml
  qwbench run paper.toml -o fine.zarr --set space.modes=128 --set time.step=1/256
  qwbench run ensemble.toml --set ensemble.members=1000000 --dry-run
  qwbench run ensemble.toml --set time.end=200 --extend
  srun -n 64 qwbench run ensemble.toml --shard auto --walltime 3h50m`,
		Args: oneArgument("a job file; \"qwbench example\" lists some to start from"),
		ValidArgsFunction: func(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
			return []string{"toml"}, cobra.ShellCompDirectiveFilterFileExt
		},
		RunE: func(command *cobra.Command, args []string) error { return f.run(command, args[0]) },
	}
	flags := command.Flags()
	flags.SortFlags = false
	flags.StringVarP(&f.output, "output", "o", "", "write the store `OUT.zarr` (default: the job file's name, in this folder)")
	flags.StringArrayVar(&f.sets, "set", nil, "change the job by `KEY=VALUE`, such as time.step=0.01; KEY={} removes a key (repeatable)")
	flags.IntVar(&f.workers, "workers", 0, "use `N` threads (default: the cores given to this process)")
	flags.BoolVar(&f.pin, "pin", false, "bind each worker to a core (Linux)")
	flags.StringVar(&f.backend, "backend", string(kernel.Auto), "use the kernels `NAME`: auto, avx512, avx2, neon or portable")
	flags.StringVar(&f.shard, "shard", "", "run share `I/N` of the job, counting from 0; auto asks MPI or Slurm")
	flags.Var(&f.walltime, "walltime", "save the work and exit 75 after this long, such as 3h50m")
	flags.BoolVar(&f.overwrite, "overwrite", false, "replace the store instead of continuing it")
	flags.BoolVar(&f.extend, "extend", false, "accept a later time.end or more members than the store has, and go on")
	flags.BoolVar(&f.dryRun, "dry-run", false, "print the resolved job and what it would take, and write nothing")
	flags.StringVar(&f.check, "check", string(accuracy.Quick), "estimate the error to `DEPTH`: quick, full (to the end, whatever it costs) or off")
	addProfileFlag(command, &f.profile)
	completeFlag(command, "backend", string(kernel.Auto), string(kernel.AVX512), string(kernel.AVX2), string(kernel.NEON), string(kernel.Portable))
	completeFlag(command, "shard", "auto")
	completeFlag(command, "check", string(accuracy.Quick), string(accuracy.Full), string(accuracy.Off))
	return command
}

// oneArgument requires exactly one argument, and says what it is.
func oneArgument(what string) cobra.PositionalArgs {
	return func(command *cobra.Command, args []string) error {
		if len(args) != 1 {
			return fmt.Errorf("%s takes one argument, not %d: %s", command.Name(), len(args), what)
		}
		return nil
	}
}

func (f *runFlags) run(command *cobra.Command, jobFile string) error {
	began := time.Now()
	options, err := f.options(command, jobFile)
	if err != nil {
		return badInput(err)
	}
	ctx := command.Context()
	if !f.dryRun {
		var release func()
		ctx, release = untilStopped(ctx, f.walltime)
		defer release()
	}
	j, err := ensemble.LoadJob(jobFile, f.sets)
	if err != nil {
		return badInput(err)
	}
	defer j.Close()

	out := runOutput{
		results: command.OutOrStdout(), messages: command.ErrOrStderr(), options: options,
		path: cmp.Or(f.output, strings.TrimSuffix(filepath.Base(jobFile), filepath.Ext(jobFile))+".zarr"),
	}
	display := newProgressDisplay(out.messages, options.Share)
	options.OnProgress = display.show
	options.OnWarnings = func(warnings []string) {
		if len(warnings) > 0 {
			display.clear()
			out.say("warning", warnings)
		}
	}
	if err := ensemble.MeetTolerance(ctx, j, out.path, options); ctx.Err() != nil && err != nil {
		return out.conclude(ctx, ensemble.Report{Stopped: true, Unstarted: true}, 0)
	} else if err != nil {
		return badInput(err)
	}
	plan, err := ensemble.Prepare(j, out.path, options)
	if err != nil {
		return badInput(err)
	}
	// What is the same for all shards is said once.
	if options.Share.Index == 0 || f.dryRun {
		if j.Choice != nil && !f.dryRun {
			out.say("note", []string{fmt.Sprintf("for time.tolerance = %g: %s", j.Time.Tolerance, describeChoice(j))})
		}
		out.say("note", j.Notes())
		out.say("note", plan.Notes())
		out.say("warning", plan.Warnings())
	}
	if f.dryRun {
		estimate, err := plan.Estimate(ctx)
		if err != nil {
			return badInput(err)
		}
		if e := estimate.Accuracy; e != nil {
			out.say("warning", e.Warnings)
		}
		return out.dryRun(j, estimate)
	}

	stopProfile, err := startProfile(f.profile, out.messages)
	if err != nil {
		return err
	}
	defer stopProfile()
	tuneRuntime(options.Workers, plan.Memory())
	report, err := plan.Run(ctx)
	display.clear()
	if _, refused := errors.AsType[ensemble.Refusal](err); refused {
		return badInput(err)
	}
	if e := report.Accuracy; e != nil {
		out.say("note", e.Notes)
	}
	out.say("warning", report.Warnings)
	if err != nil {
		return err
	}
	return out.conclude(ctx, report, time.Since(began))
}

func (f *runFlags) options(command *cobra.Command, jobFile string) (o ensemble.Options, err error) {
	o = ensemble.Options{Workers: f.workers, Pin: f.pin, Overwrite: f.overwrite, Extend: f.extend, ProgramVersion: programVersion(), Sets: f.sets}
	given := command.Flags().Changed
	switch {
	case given("output") && f.output == "":
		return o, errors.New("-o is empty; give the path of the store")
	case given("shard") && f.shard == "":
		return o, errors.New("--shard is empty; give auto or I/N, such as 0/8")
	case f.extend && f.overwrite:
		return o, errors.New("--extend takes a store further and --overwrite replaces it; give only one")
	case given("shard") && f.overwrite:
		return o, errors.New("--overwrite is refused with --shard, since each shard would remove the work of the others; delete the store first")
	case !given("workers"):
		o.Workers = cpus.Count()
	case f.workers < 1 || f.workers > maxWorkers:
		return o, fmt.Errorf("--workers must be from 1 to %d, not %d", maxWorkers, f.workers)
	}
	if o.Check = accuracy.Depth(strings.ToLower(f.check)); o.Check != accuracy.Quick && o.Check != accuracy.Full && o.Check != accuracy.Off {
		return o, fmt.Errorf("--check must be quick, full or off, not %.40q", f.check)
	}
	if o.Backend, err = kernel.Select(f.backend); err != nil {
		return o, fmt.Errorf("--backend: %w", err)
	}
	if o.Share, err = shard.Parse(f.shard, shard.Getenv()); err != nil {
		return o, err
	}
	o.JobFile, err = filepath.Abs(jobFile)
	return o, err
}

// tuneRuntime fits Go's runtime to workers that never block and a heap of large arrays.
func tuneRuntime(workers int, memory float64) {
	// Without threads to spare, the writer would wait for a worker's time slice
	// to end after every call to the disk.
	const spareThreads = 2
	runtime.GOMAXPROCS(min(workers, runtime.GOMAXPROCS(0)) + spareThreads)
	switch {
	case os.Getenv("GOGC") != "":
	case memory > 72<<20: // arrays without pointers cost the collector almost nothing
		debug.SetGCPercent(10)
	case memory < 40<<20: // nearly all of that is the program, and planning would cause a collection every 2 MB
		debug.SetGCPercent(300)
	}
}

package ensemble

import (
	"context"
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/qwave/qwave/internal/input/job"
	"github.com/qwave/qwave/internal/solver"
	"github.com/qwave/qwave/internal/store"
)

// longJob takes long enough for a supervisor to catch it in mid-flight.
func longJob() *job.Job { return parse(mixedJob, "time.step=1/8192") }

// hurried looks at the clock, and takes checkpoints, all the time.
var hurried = pace{200 * time.Microsecond, time.Millisecond, time.Millisecond}

// runUntil stops a run once it has done so much more of its share.
func runUntil(t *testing.T, j *job.Job, path string, options Options, fraction float64) Report {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	options.OnProgress = func(p Progress) {
		if p.Fresh >= fraction*p.Total {
			cancel()
		}
	}
	plan := must(Prepare(j, path, options))
	plan.pace.tick = hurried.tick
	return must(plan.Run(ctx))
}

func expectStopsChangeNothing(t *testing.T, j *job.Job) {
	want, path := finish(t, j, finelyCut(t, j), workers(1)), finelyCut(t, j)
	random := rand.New(rand.NewPCG(1, 2))
	var report Report
	fresh, stops := 0.0, 0
	for !report.StoreComplete {
		report = runUntil(t, j, path, workers(1+random.IntN(4)), 0.2*random.Float64())
		fresh += report.Progress.Fresh
		if report.Stopped {
			stops++
		}
	}
	if stops == 0 {
		t.Error("the run never stopped")
	}
	expectSameBits(t, must(store.Open(path)), want)
	if fresh > report.Progress.Total {
		t.Errorf("%v units of work were done for a job of %v", fresh, report.Progress.Total)
	}
}

func TestStopsLoseNothingAndChangeNothing(t *testing.T) { expectStopsChangeNothing(t, longJob()) }

func TestStopsOfLargeMembers(t *testing.T) {
	j := parse(mixedJob, "space.modes=[24,20,16]", "space.scheme=padded", "ensemble.members=3",
		"time.end=5/64", "output.every=1/64", "output.points=5", "output.integrals={}")
	if width := solver.Width(j.Resolved); width != 1 {
		t.Fatalf("tiles hold %d members; make the job large enough for one", width)
	}
	if testing.Short() {
		t.Skip("needs time")
	}
	expectStopsChangeNothing(t, j)
}

func TestPeriodicCheckpointsChangeNothing(t *testing.T) {
	j := parse(mixedJob, "time.step=1/65536")
	want, path := finish(t, j, finelyCut(t, j), workers(1)), finelyCut(t, j)
	options := sharded(0, 2)
	options.Workers = 3
	plan := must(Prepare(j, path, options))
	plan.pace = hurried
	must(plan.Run(t.Context()))
	// The first checkpoint makes this folder, which stays until the other share is done too.
	if _, err := os.Stat(filepath.Join(path, ".qwave/checkpoints")); err != nil {
		t.Error("the run took no checkpoint:", err)
	}
	expectSameBits(t, finish(t, j, path, workers(2)), want)
}

func TestCheckpointsComeWithinAMinute(t *testing.T) {
	for _, options := range []Options{workers(1), sharded(0, 1000)} {
		pace := must(Prepare(longJob(), newPath(t), options)).pace
		if first, late := pace.gap(0), pace.gap(100*time.Hour); late >= time.Minute || (first == time.Second) != (options.Share.Count == 1) {
			t.Errorf("share %v: gaps of %v and %v", options.Share, first, late)
		}
	}
}

func TestRunContinuesAfterAWriteError(t *testing.T) {
	j := parse(mixedJob)
	want := finish(t, j, finelyCut(t, j), workers(1))
	for _, key := range []string{"u/1.2.0", "norm/2.1", "t_failed/0", "u_var/3.0"} {
		path := finelyCut(t, j)
		obstacle := filepath.Join(path, key)
		os.Mkdir(obstacle, 0o777)
		_, err := run(t.Context(), j, path, workers(2))
		if err == nil || errors.As(err, new(Refusal)) || !strings.Contains(err.Error(), obstacle) {
			t.Errorf("with a folder at %s: %v", key, err)
		}
		os.Remove(obstacle)
		expectSameBits(t, finish(t, j, path, workers(2)), want)
	}
}

func TestMissedMergeIsDoneByTheNextRun(t *testing.T) {
	j, path := parse(mixedJob), newPath(t)
	plan := must(Prepare(j, path, workers(2)))
	if err := plan.runShare(t.Context(), new(Report)); err != nil {
		t.Fatal(err)
	}
	if status := must(ReadStatus(path)); status.Pending() > 0 || status.Complete() {
		t.Fatalf("status %+v", status)
	}
	if report := must(run(t.Context(), j, path, sharded(1, 2))); !report.Merged || report.Progress.Fresh > 0 {
		t.Errorf("report %+v", report)
	}
	expectSameBits(t, must(store.Open(path)), finish(t, j, newPath(t), workers(1)))
}

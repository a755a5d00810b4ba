package ensemble

import (
	"flag"
	"os"
	"path/filepath"
	"testing"

	"github.com/qwave/qwave/internal/input/job"
	"github.com/qwave/qwave/internal/store"
)

var (
	beginIn  = flag.String("begin", "", "have TestHandOver leave its stores in this `folder`")
	finishIn = flag.String("finish", "", "have TestHandOver finish the stores in this `folder`")
)

// TestHandOver finishes stores that were stopped in mid-flight. scripts/test uses
// its flags to begin them on amd64, and to finish them on arm64.
func TestHandOver(t *testing.T) {
	folder := *beginIn + *finishIn
	if folder == "" {
		folder = t.TempDir()
	}
	for _, precision := range []string{"float64", "float32"} {
		j := parse(mixedJob, "time.step=1/2048", "time.precision="+precision, "equation.damping=0.1", "equation.noise=0.001")
		whole, begun := filepath.Join(folder, precision+".zarr"), filepath.Join(folder, precision+"-begun.zarr")
		if *finishIn == "" {
			finish(t, j, whole, workers(1))
			beginInMidFlight(t, j, begun)
		}
		if *beginIn == "" {
			report, err := run(t.Context(), j, begun, workers(2))
			if p := report.Progress; err != nil || !report.StoreComplete || p.Fresh == 0 || p.Fresh >= p.Total {
				t.Fatalf("%s: report %+v, error %v", precision, report, err)
			}
			expectSameBits(t, must(store.Open(begun)), must(store.Open(whole)))
		}
	}
}

// beginInMidFlight leaves a store with a checkpoint. A stop can come between blocks, or too late.
func beginInMidFlight(t *testing.T, j *job.Job, path string) {
	for range 100 {
		runUntil(t, j, path, workers(1), 0.4)
		if len(must(filepath.Glob(filepath.Join(path, ".qwave/checkpoints/*")))) > 0 {
			return
		}
		if err := os.RemoveAll(path); err != nil {
			t.Fatal(err)
		}
	}
	t.Fatal("no stop left a checkpoint")
}

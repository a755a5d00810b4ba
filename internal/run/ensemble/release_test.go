package ensemble

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/qwave/qwave/internal/input/job"
	"github.com/qwave/qwave/internal/model/naming"
	"github.com/qwave/qwave/internal/store"
	"github.com/qwave/qwave/internal/store/zarr"
)

// releaseData holds jobs, and what the first release made of them. Nothing in it may change.
const releaseData = "testdata/release"

// releasedJobs lists the job files in a folder of releaseData, without their extension.
func releasedJobs(t *testing.T, folder string) []string {
	paths := must(filepath.Glob(filepath.Join(releaseData, folder, "*.toml")))
	if len(paths) == 0 {
		t.Fatal("no jobs in", folder)
	}
	for i, path := range paths {
		paths[i] = strings.TrimSuffix(path, ".toml")
	}
	return paths
}

// roundingOf is how far other rounding may move a variable whose values reach
// largest. No job here takes more than 12,288 stages, each of which adds a few
// units in the last place of values of order 1, or of their own size beyond that.
func roundingOf(a zarr.Array, largest float64) float64 {
	rounding := 12288 * 4 * 0x1p-52 * max(1, largest)
	switch {
	case a.DType == zarr.Float32:
		return rounding + 0x1p-23*largest
	case a.Name == naming.TailFraction:
		return 100 * rounding // it weighs the rounding in mode k by k²
	}
	return rounding
}

func expectWithin(t *testing.T, name string, got, want []float64, tolerance float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%s has %d values, and had %d", name, len(got), len(want))
	}
	for i := range want {
		if !(math.Abs(got[i]-want[i]) <= tolerance) && !(math.IsNaN(got[i]) && math.IsNaN(want[i])) {
			t.Errorf("%s: value %d is %v, and was %v", name, i, got[i], want[i])
			return
		}
	}
}

// expectReleasedValues allows got to have more variables than released.
func expectReleasedValues(t *testing.T, got, released *store.Store) {
	t.Helper()
	for _, a := range released.Arrays() {
		want, largest := must(released.Read(a.Name)), 0.0
		for _, value := range want {
			if math.Abs(value) > largest {
				largest = math.Abs(value)
			}
		}
		expectWithin(t, a.Name, must(got.Read(a.Name)), want, roundingOf(a, largest))
	}
}

func TestStoresOfTheFirstRelease(t *testing.T) {
	for _, name := range releasedJobs(t, "stores") {
		t.Run(filepath.Base(name), func(t *testing.T) {
			j, folder := must(job.Load(name+".toml", nil)), unpack(t, name+".zip")
			finished, interrupted := filepath.Join(folder, "finished.zarr"), filepath.Join(folder, "interrupted.zarr")
			if report := must(run(t.Context(), j, finished, workers(2))); !report.StoreComplete || report.Progress.Fresh > 0 {
				t.Errorf("the finished store gets the report %+v", report)
			}
			released := must(store.Open(finished))

			t.Run("afresh", func(t *testing.T) { expectReleasedValues(t, finish(t, j, newPath(t), workers(2)), released) })
			t.Run("continued", func(t *testing.T) {
				before := must(ReadStatus(interrupted))
				report := must(run(t.Context(), j, interrupted, workers(2)))
				fromScratch := float64(before.Pending()) * float64(j.Timeline.Steps()+1)
				if before.Checkpointed == 0 || !report.StoreComplete || report.Progress.Fresh >= fromScratch {
					t.Errorf("the checkpoint was not used: status %+v, then the report %+v", before, report)
				}
				expectReleasedValues(t, must(store.Open(interrupted)), released)
			})
		})
	}
}

func TestExamplesOfTheFirstRelease(t *testing.T) {
	var examples map[string]struct {
		Sets      []string
		Variables map[string]struct {
			Size    int
			Largest float64
			At      []int
			Values  []float64
		}
	}
	if err := json.Unmarshal(must(os.ReadFile(filepath.Join(releaseData, "examples/values.json"))), &examples); err != nil {
		t.Fatal(err)
	}
	for _, path := range releasedJobs(t, "examples") {
		t.Run(filepath.Base(path), func(t *testing.T) {
			released := examples[filepath.Base(path)]
			if len(released.Variables) == 0 {
				t.Fatal("no values are recorded")
			}
			s := finish(t, must(job.Load(path+".toml", released.Sets)), newPath(t), workers(2))
			for name, want := range released.Variables {
				all, got := must(s.Read(name)), slices.Clone(want.Values)
				if len(all) != want.Size {
					t.Fatalf("%s has %d values, and had %d", name, len(all), want.Size)
				}
				for i, at := range want.At {
					got[i] = all[at]
				}
				a, _ := s.Array(name)
				expectWithin(t, name, got, want.Values, roundingOf(a, want.Largest))
			}
		})
	}
}

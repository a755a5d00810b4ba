package ensemble

import (
	"archive/zip"
	"bytes"
	"errors"
	"flag"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/qwave/qwave/internal/input/job"
	"github.com/qwave/qwave/internal/model/naming"
	"github.com/qwave/qwave/internal/solver"
	"github.com/qwave/qwave/internal/store"
)

// The fixtures are stores of each format, which every later version must open and
// continue. Write new ones only for a new format, and keep the old.
var writeFixtures = flag.Bool("write-fixtures", false, "replace the stores of the current format in testdata")

func fixture(format int, kind string) string {
	return fmt.Sprintf("testdata/format%d-%s.zip", format, kind)
}

var finishedFixture, interruptedFixture = fixture(1, "finished"), fixture(1, "interrupted")

func fixtureJob(sets ...string) *job.Job { return must(job.Load("testdata/fixture.toml", sets)) }

func TestFixtures(t *testing.T) {
	j := fixtureJob()
	fresh := finish(t, j, finelyCut(t, j), workers(2))
	if *writeFixtures {
		pack(t, fresh.Path(), fixture(store.FormatVersion, "finished"))
		pack(t, interrupt(t, j), fixture(store.FormatVersion, "interrupted"))
	}
	for format := 1; format <= store.FormatVersion; format++ {
		t.Run(fmt.Sprint("finished/", format), func(t *testing.T) {
			path := unpackSound(t, format, "finished")
			if report := must(run(t.Context(), j, path, workers(2))); !report.StoreComplete || report.Progress.Fresh > 0 {
				t.Errorf("report %+v", report)
			}
			expectClose(t, must(store.Open(path)), fresh)
		})

		t.Run(fmt.Sprint("interrupted/", format), func(t *testing.T) {
			path := unpackSound(t, format, "interrupted")
			status := must(ReadStatus(path))
			if status.Tally.Done() != 16 || status.Checkpointed != 16 {
				t.Fatalf("status %+v", status)
			}
			report := must(run(t.Context(), j, path, workers(2)))
			if fromScratch := float64(status.Pending()) * float64(j.Timeline.Steps()+1); report.Progress.Fresh >= fromScratch {
				t.Errorf("the checkpoint was not used: %+v", report)
			}
			expectClose(t, must(store.Open(path)), fresh)
		})
	}
}

func TestFixturesCanBeExtended(t *testing.T) {
	longer := fixtureJob("time.end=1.5")
	want := finish(t, longer, newPath(t), unchecked(2))
	for format := 2; format <= store.FormatVersion; format++ {
		for _, kind := range []string{"finished", "interrupted"} {
			expectClose(t, finish(t, longer, unpack(t, fixture(format, kind)), extending(unchecked(2))), want)
		}
	}
}

// This fixture is a system of fields, in the middle of an extension from an end between its saved times.
func TestFixtureOfAnExtension(t *testing.T) {
	load := func(sets ...string) *job.Job { return must(job.Load("testdata/extended.toml", sets)) }
	if *writeFixtures {
		path := finish(t, load("time.end=2.25", "parameters.coupling=[0.5, 1]"), newPath(t), workers(2)).Path()
		must(run(t.Context(), load(), path, extending(sharded(0, 4))))
		pack(t, path, fixture(store.FormatVersion, "extended"))
	}
	want := finish(t, load("output.every={}", "output.times=[1, 1.5, 2, 2.25, 2.5]"), newPath(t), unchecked(2))
	for format := 2; format <= store.FormatVersion; format++ {
		path := unpackSound(t, format, "extended")
		if status := must(ReadStatus(path)); status.Tally.Done() != 8 || status.Checkpointed != 16 {
			t.Fatalf("status %+v", status)
		}
		expectReleasedValues(t, finish(t, load(), path, unchecked(2)), want)
	}
}

func unpackSound(t *testing.T, format int, kind string) string {
	path := unpack(t, fixture(format, kind))
	if faults, found := faultyKeys(t, path), must(store.Open(path)).FormatVersion; len(faults) > 0 || found != format {
		t.Errorf("the format is %d, and the faults are %q", found, faults)
	}
	return path
}

func TestOtherNumericsVersionContinuesWithAWarning(t *testing.T) {
	j, path := fixtureJob(), unpack(t, interruptedFixture)
	metadata := filepath.Join(path, ".zmetadata")
	text := strings.Replace(string(must(os.ReadFile(metadata))), `"numerics_version": `, `"numerics_version": 99`, 1)
	os.WriteFile(metadata, []byte(text), 0o666)
	plan := must(Prepare(j, path, workers(2)))
	if warnings := plan.Warnings(); len(warnings) != 1 || !strings.Contains(warnings[0], "numerics version 99") {
		t.Errorf("warnings %q", warnings)
	}
	if report := must(plan.Run(t.Context())); !report.StoreComplete {
		t.Errorf("report %+v", report)
	}
}

// expectClose allows for other rounding: some 5,000 steps, each of which may add
// a few units in the last place of values of order 10.
func expectClose(t *testing.T, got, want *store.Store) {
	t.Helper()
	const tolerance = 5000 * 4 * 10 * 0x1p-52
	for _, a := range want.Arrays() {
		if got.FormatVersion == 1 && slices.Contains(a.Dims, naming.WaveNumber) {
			continue
		}
		close := func(x, y float64) bool { return math.Abs(x-y) <= tolerance || math.IsNaN(x) && math.IsNaN(y) }
		if !slices.EqualFunc(must(got.Read(a.Name)), must(want.Read(a.Name)), close) {
			t.Errorf("%s differs", a.Name)
		}
	}
}

// interrupt makes a store whose first block is done and whose last is untouched.
// The one between stops in a later segment, with one tile merged and the other
// between two saved times.
func interrupt(t *testing.T, j *job.Job) string {
	for attempt := 0; ; attempt++ {
		path := finelyCut(t, j)
		must(run(t.Context(), j, path, sharded(0, 3)))
		if !runUntil(t, j, path, sharded(1, 3), 0.3+0.05*float64(attempt%10)).Stopped {
			continue
		}
		plan := must(Prepare(j, path, workers(1)))
		writer := plan.store.NewWriter(func() error { return nil }, func(error) {})
		b := new(block)
		err := writer.ResumeBlock(1, func(chunks *store.Block, record store.Record) bool {
			b.attach(chunks, plan.layout)
			return b.restore(record, plan)
		})
		between := func(state *solver.State) bool { return state != nil && state.Step > 0 }
		if errors.Join(err, writer.Close()) == nil && b.Segment > 0 && b.total != nil && between(b.tiles[1].state) {
			return path
		}
	}
}

func pack(t *testing.T, path, archive string) {
	var data bytes.Buffer
	w := zip.NewWriter(&data)
	os.RemoveAll(filepath.Join(path, ".qwave/launches"))
	if err := errors.Join(w.AddFS(os.DirFS(path)), w.Close(), os.WriteFile(archive, data.Bytes(), 0o666)); err != nil {
		t.Fatal(err)
	}
}

func unpack(t *testing.T, archive string) string {
	path, files := newPath(t), must(zip.OpenReader(archive))
	defer files.Close()
	if err := os.CopyFS(path, files); err != nil {
		t.Fatal(err)
	}
	return path
}

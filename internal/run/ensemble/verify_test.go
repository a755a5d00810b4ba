package ensemble

import (
	"context"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/qwave/qwave/internal/input/job"
	"github.com/qwave/qwave/internal/store"
)

var injuries = map[string]func(path string){
	"flipped": func(path string) {
		data := must(os.ReadFile(path))
		data[len(data)/3] ^= 4
		os.WriteFile(path, data, 0o666)
	},
	"cut":     func(path string) { os.Truncate(path, must(os.Stat(path)).Size()-2) },
	"deleted": func(path string) { os.Remove(path) },
}

func allFiles(path string) map[string]string {
	files, root := map[string]string{}, os.DirFS(path)
	fs.WalkDir(root, ".", func(key string, entry fs.DirEntry, _ error) error {
		if !entry.IsDir() {
			files[key] = string(must(fs.ReadFile(root, key)))
		}
		return nil
	})
	return files
}

// expectSameFiles lets warnings differ, which count what each run saw.
func expectSameFiles(t *testing.T, path string, want map[string]string) {
	t.Helper()
	got := allFiles(path)
	for key := range maps.Keys(want) {
		if content, ok := got[key]; !ok || content != want[key] && !strings.Contains(key, "notes/warnings") {
			t.Errorf("%s is missing or differs", key)
		}
		delete(got, key)
	}
	if len(got) > 0 {
		t.Errorf("left over: %q", slices.Collect(maps.Keys(got)))
	}
}

func faultyKeys(t *testing.T, path string) (keys []string) {
	for _, fault := range must(Verify(t.Context(), path)).Faults {
		keys = append(keys, fault.Key)
	}
	return keys
}

func repairAndRun(t *testing.T, j *job.Job, path string) Report {
	t.Helper()
	must(Repair(t.Context(), path))
	if left := faultyKeys(t, path); len(left) > 0 {
		t.Fatalf("the repair left %q", left)
	}
	report := must(run(t.Context(), j, path, workers(2)))
	if !report.StoreComplete {
		t.Fatalf("report %+v", report)
	}
	return report
}

func TestEveryInjuryToEveryFileIsFound(t *testing.T) {
	j := parse(mixedJob)
	s := finish(t, j, finelyCut(t, j), workers(2))
	if err := store.Note[int]("test").Put(s, 1); err != nil {
		t.Fatal(err)
	}
	// One file of each name and kind will do.
	seen, numbers := map[string]bool{}, regexp.MustCompile(`/[\d.]+$|^\w+/\.z`)
	files := allFiles(s.Path())
	for _, key := range slices.Sorted(maps.Keys(files)) {
		kind := numbers.ReplaceAllString(key, "")
		if seen[kind] {
			continue
		}
		seen[kind] = true
		for name, injure := range injuries {
			injure(filepath.Join(s.Path(), key))
			if got := faultyKeys(t, s.Path()); !slices.Equal(got, []string{key}) {
				t.Errorf("with %s %s, the faults are %q", key, name, got)
			}
			os.WriteFile(filepath.Join(s.Path(), key), []byte(files[key]), 0o666)
		}
	}
}

func TestRepairRestoresTheSameBits(t *testing.T) {
	j := parse(mixedJob)
	path := finish(t, j, finelyCut(t, j), workers(2)).Path()
	want := allFiles(path)
	for _, c := range []struct {
		keys       []string // sorted
		recomputed int      // members
	}{
		{[]string{".qwave/manifest.json", ".zattrs", ".zgroup", ".zmetadata", "member/0", "time/0", "u/.zarray", "x/.zattrs"}, 0},
		{[]string{".qwave/manifest-copy.json", ".qwave/seals/coordinates", "amp/2", "u_hat/0.1.0"}, 27},
		{[]string{".qwave/seals/2", "status/0", "t_failed/1"}, 43},
		{[]string{"norm/1.1", "u_var/1.0"}, 43},
		{[]string{"alive/0"}, 43},
	} {
		for name, injure := range injuries {
			for _, key := range c.keys {
				injure(filepath.Join(path, key))
			}
			if got := faultyKeys(t, path); !slices.Equal(got, c.keys) {
				t.Errorf("with %q %s, the faults are %q", c.keys, name, got)
			}
			must(Repair(t.Context(), path))
			if status := must(ReadStatus(path)); status.Pending() != c.recomputed || status.Complete() {
				t.Errorf("with %q %s, %d members are pending", c.keys, name, status.Pending())
			}
			repairAndRun(t, j, path)
			expectSameFiles(t, path, want)
		}
	}
}

func TestRepairOfAnInterruptedRun(t *testing.T) {
	j := fixtureJob()
	want, interrupted := allFiles(finish(t, j, finelyCut(t, j), workers(2)).Path()), interrupt(t, j)
	for _, key := range []string{".qwave/checkpoints/1", ".qwave/statistics/0.1", ".qwave/statistics/1.0", "u/1.0.0", "norm/1.0"} {
		path := newPath(t)
		os.CopyFS(path, os.DirFS(interrupted))
		data := must(os.ReadFile(filepath.Join(path, key)))
		data[1] ^= 1
		os.WriteFile(filepath.Join(path, key), data, 0o666)
		if got := faultyKeys(t, path); !slices.Equal(got, []string{key}) {
			t.Errorf("with %s altered, the faults are %q", key, got)
		}
		if key == ".qwave/checkpoints/1" {
			if _, err := run(t.Context(), j, path, workers(1)); !errors.As(err, new(*store.DamageError)) {
				t.Errorf("a run gives %v", err)
			}
		}
		repairAndRun(t, j, path)
		// Each share keeps its own warnings, and the interrupted run had three.
		ofShares := func(key, _ string) bool {
			return strings.Contains(key, "notes/warnings") || key == ".qwave/seals/notes"
		}
		got := allFiles(path)
		maps.DeleteFunc(got, ofShares)
		if maps.DeleteFunc(want, ofShares); !maps.Equal(got, want) {
			t.Errorf("with %s altered and repaired, the files differ", key)
		}
	}
}

func TestFormat1IsCheckedAndRepairedAsFarAsItCanBe(t *testing.T) {
	j := fixtureJob()
	for _, fixture := range []string{finishedFixture, interruptedFixture} {
		path := unpack(t, fixture)
		if verdict := must(Verify(t.Context(), path)); verdict.HasChecksums || len(verdict.Faults) > 0 {
			t.Errorf("%s: %+v", fixture, verdict)
		}
		keys := []string{".zmetadata", "member/0", "u/0.1.0"}
		for _, key := range keys {
			injuries["cut"](filepath.Join(path, key))
		}
		if got := faultyKeys(t, path); !slices.Equal(got, keys) {
			t.Errorf("%s: the faults are %q", fixture, got)
		}
		repairAndRun(t, j, path)
		expectClose(t, must(store.Open(path)), must(store.Open(unpack(t, finishedFixture))))
	}
}

func TestOverwriteThatIsStoppedKeepsTheOldStore(t *testing.T) {
	path := finish(t, parse(mixedJob), newPath(t), workers(2)).Path()
	want, options := allFiles(path), workers(2)
	options.Overwrite = true
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if report := must(run(ctx, parse(mixedJob, "ensemble.seed=4"), path, options)); !report.Unstarted {
		t.Errorf("report %+v", report)
	}
	expectSameFiles(t, path, want)
}

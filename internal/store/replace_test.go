package store

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

// otherSpec has neither the field nor the statistics of testSpec.
var otherSpec = func() Spec {
	spec := testSpec
	spec.Fields, spec.Statistics = []string{"ut"}, false
	return spec
}()

func allFiles(path string) (keys []string) {
	fs.WalkDir(os.DirFS(path), ".", func(key string, _ fs.DirEntry, _ error) error {
		keys = append(keys, key)
		return nil
	})
	return keys
}

func filesOfANewStore(t *testing.T, spec Spec) []string {
	path := filepath.Join(t.TempDir(), "new.zarr")
	check(t, must(Create(path, testHeader, spec, testLayout))())
	return allFiles(path)
}

func TestReplaceTakesOnlyOurStores(t *testing.T) {
	s := newStore(t)
	derived := filepath.Join(t.TempDir(), "derived.zarr")
	check(t, os.CopyFS(derived, s.files))
	check(t, os.RemoveAll(filepath.Join(derived, privateDir)))
	for _, path := range []string{derived, filepath.Dir(s.path), s.file(".zattrs")} {
		if err := Replace(t.Context(), path, testHeader, otherSpec, testLayout); !errors.Is(err, ErrForeign) {
			t.Errorf("replacing %s: %v", path, err)
		}
	}
}

func TestReplaceKeepsTheUsersFiles(t *testing.T) {
	for _, lost := range [][]string{nil, {manifestKey, manifestCopyKey, ".zmetadata"}} {
		s := finishedStore(t)
		check(t, errors.Join(s.remove(lost), os.Mkdir(s.file("plots"), 0o777)))
		own := []string{"notes.txt", "plots/1", "norm/fit.py", "u/look.png"}
		for _, key := range own {
			check(t, os.WriteFile(s.file(key), nil, 0o666))
		}
		if got := must(ForeignEntries(s.path, otherSpec, testLayout)); !slices.Equal(got, []string{"notes.txt", "plots"}) {
			t.Errorf("the foreign entries are %q", got)
		}
		check(t, Replace(t.Context(), s.path, testHeader, otherSpec, testLayout))
		want := slices.Concat(filesOfANewStore(t, otherSpec), own, []string{"plots", "u"})
		if got := allFiles(s.path); !slices.Equal(slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(want))) {
			t.Errorf("the store holds\n%q, want\n%q", got, want)
		}
	}
}

func TestUsersFileInTheWayOfAVariable(t *testing.T) {
	s := newStore(t)
	check(t, os.Mkdir(s.file("ut"), 0o777))
	if _, err := ForeignEntries(s.path, otherSpec, testLayout); err == nil || !strings.Contains(err.Error(), "in the way") {
		t.Errorf("the error is %v", err)
	}
}

func TestStoppedReplacementChangesNothing(t *testing.T) {
	s := finishedStore(t)
	before := allFiles(s.path)
	ctx, cancel := context.WithCancel(t.Context())
	err := replace(ctx, s.path, newManifest(testHeader, otherSpec, testLayout), otherSpec, func(*builder) error { cancel(); return nil })
	if !errors.Is(err, context.Canceled) || !slices.Equal(allFiles(s.path), before) {
		t.Errorf("error %v, files %q", err, allFiles(s.path))
	}
}

// A kill may come after any of the renames that move a successor in.
func TestReplacementSurvivesAKillAtEachStep(t *testing.T) {
	old, want := finishedStore(t), filesOfANewStore(t, otherSpec)
	arrays := ownArrays(old.path)
	b := newBuilder(old.file(successorDir), newManifest(testHeader, otherSpec, testLayout))
	check(t, errors.Join(os.Mkdir(b.path, 0o777), b.begin(t.Context(), otherSpec), b.displace(arrays)))
	var renames [][2]string
	for _, name := range slices.Concat(must(fs.Glob(b.files, privateDir+"/*")), must(fs.Glob(b.files, "*"))) {
		if info, err := os.Stat(old.file(name)); name == privateDir {
			continue
		} else if err == nil && info.IsDir() {
			renames = append(renames, [2]string{name, trashDir + "/" + uniqueWord()})
		}
		renames = append(renames, [2]string{successorDir + "/" + name, name})
	}
	check(t, os.Mkdir(old.file(trashDir), 0o777))
	for step, rename := range renames {
		check(t, os.Rename(old.file(rename[0]), old.file(rename[1])))
		s := must(Open(old.path))
		if faults := must(s.Verify(t.Context())); len(faults) > 0 || !s.Replacing() || s.CheckSpec(otherSpec) != nil || len(must(s.DoneBlocks())) > 0 {
			t.Fatalf("after renaming %s: faults %v", rename[0], faults)
		}
		if step%5 == 0 || step == len(renames)-1 {
			path := filepath.Join(t.TempDir(), "copy.zarr")
			check(t, os.CopyFS(path, os.DirFS(old.path)))
			check(t, FinishReplacement(path))
			// A folder that only displaced another may be left, empty.
			got := slices.DeleteFunc(allFiles(path), func(key string) bool {
				entries, err := os.ReadDir(filepath.Join(path, key))
				return err == nil && len(entries) == 0
			})
			if !slices.Equal(got, want) {
				t.Fatalf("after renaming %s: the store holds\n%q, want\n%q", rename[0], got, want)
			}
		}
	}
}

func TestDraftsOfKilledProcessesAreSwept(t *testing.T) {
	s := newStore(t)
	dir, long := filepath.Dir(s.path), time.Now().Add(-time.Hour)
	other := filepath.Join(dir, "other.zarr")
	building, killed, elsewhere := draftFolder(other), draftFolder(other), draftFolder(other)+"0"
	for _, draft := range []string{draftFolder(s.path), building, killed, elsewhere} {
		check(t, os.MkdirAll(filepath.Join(draft, "u"), 0o777))
	}
	silent := filepath.Join(dir, anyDraftPrefix+"C")
	check(t, errors.Join(os.Mkdir(silent, 0o777), os.Chtimes(silent, long, long)))
	unlock, locked := lockFolder(building)
	defer unlock()
	want := []string{building, elsewhere, s.path}
	if !locked {
		want = append(want, killed)
	}
	s.SweepDrafts()
	if left := must(filepath.Glob(filepath.Join(dir, "*"))); !slices.Equal(left, slices.Sorted(slices.Values(want))) {
		t.Errorf("left: %q", left)
	}
}

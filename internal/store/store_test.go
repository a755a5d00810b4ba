package store

import (
	"bytes"
	"context"
	"errors"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/qwave/qwave/internal/store/stats"
)

// The test store has ragged last chunks along both members and times.
var (
	testLayout = Layout{Members: 5, Times: 5, Tile: 1, Block: 2, Segment: 2, Series: 4}
	testHeader = Header{Job: "[space]\nmodes = 1\n", ProgramVersion: "test", NumericsVersion: 1, Identity: map[string]string{"space.modes": "1"}}
	testSpec   = Spec{
		Members: 5, Times: 5, Time: func(i int) float64 { return float64(i) / 4 },
		Modes: []int{1}, Points: []int{3}, Length: []float64{6}, Shells: 2, Fields: []string{"u"}, Statistics: true,
		Integrals: []Quantity{{Name: "energy"}}, Parameters: []Quantity{{Name: "amp"}},
	}
)

// must returns a value, or ends the test with the error.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func newStore(t *testing.T) *Store {
	path := filepath.Join(t.TempDir(), "out.zarr")
	check(t, must(Create(path, testHeader, testSpec, testLayout))())
	return must(Open(path))
}

func newWriter(s *Store) *Writer { return s.NewWriter(func() error { return nil }, func(error) {}) }

// fill puts 100·member + 10·time + point into the current segment of a block,
// and returns its statistics. Member 3 fails at the very end.
func fill(b *Block) []float64 {
	s := b.writer.store
	first, count := s.SegmentTimes(b.Segment)
	var total *stats.Summary
	for member := b.First; member < b.First+b.Count; member++ {
		summary := stats.New(testSpec.SummaryShape(s.Layout))
		for time := first; time < first+count; time++ {
			base := float64(100*member + 10*time)
			values := []float64{base, base + 1, base + 2}
			summary.Set(time-first, values, values, 1, []int{0})
			for variable, name := range b.writer.Variables() {
				if name != "amp" || time == 0 {
					b.Put(variable, member, time, values, 1)
				}
			}
		}
		total = stats.Merge(total, summary)
		b.FailedAt[member-b.First] = math.NaN()
		if member == 3 {
			b.Status[member-b.First], b.FailedAt[member-b.First] = statusNotHyperbolic, 1
		}
	}
	return total.Numbers()
}

func finish(b *Block) {
	for !b.EndSegment(fill(b), func() {}) {
	}
}

func writeBlocks(s *Store, blocks ...int) error {
	w := newWriter(s)
	for _, index := range blocks {
		finish(w.NewBlock(index))
	}
	return w.Close()
}

func finishedStore(t *testing.T) *Store {
	s := newStore(t)
	check(t, writeBlocks(s, 2, 0, 1))
	check(t, s.MergeStatistics(t.Context(), testSpec))
	s.Tidy()
	return s
}

func expect(t *testing.T, s *Store, name string, leading []int, want ...float64) {
	t.Helper()
	got, err := s.Read(name, leading...)
	if err != nil || !slices.EqualFunc(got, want, func(a, b float64) bool { return a == b || math.IsNaN(a) && math.IsNaN(b) }) {
		t.Errorf("%s%v is %v, %v; want %v", name, leading, got, err, want)
	}
}

func TestIncompleteStoreReadsAsNaN(t *testing.T) {
	s, nan := newStore(t), math.NaN()
	check(t, writeBlocks(s, 1))
	expect(t, s, "member", nil, 0, 1, 2, 3, 4)
	expect(t, s, "x", nil, 0, 2, 4)
	expect(t, s, "status", nil, nan, nan, 0, 2, nan)
	expect(t, s, "t_failed", nil, nan, nan, nan, 1, nan)
	expect(t, s, "amp", nil, nan, nan, 200, 300, nan)
	expect(t, s, "energy", []int{2}, 200, 210, 220, 230, 240)
	expect(t, s, "u", []int{3, 4}, 340, 341, 342)
	expect(t, s, "u_mean", []int{0}, nan, nan, nan)
	if tally := must(s.Verify(must(s.DoneBlocks()))); tally != (Tally{Finished: 1, NotHyperbolic: 1}) || s.Merged() {
		t.Errorf("tally %+v, merged %v", tally, s.Merged())
	}
}

func TestStatisticsAreMerged(t *testing.T) {
	s := finishedStore(t)
	expect(t, s, "alive", nil, 5, 5, 5, 5, 5)
	expect(t, s, "u_mean", []int{4}, 240, 241, 242)
	expect(t, s, "u_var", []int{1}, 25000, 25000, 25000)
	expect(t, s, "u_min", []int{2}, 20, 21, 22)
	expect(t, s, "u_max", []int{3}, 430, 431, 432)
	expect(t, s, "spectrum", []int{0}, 200, 201)
	if left := must(os.ReadDir(s.file(privateDir))); len(left) != 1 {
		t.Errorf("a finished store keeps %v", left)
	}
}

func TestInterruptedMergeLeavesNothing(t *testing.T) {
	s := newStore(t)
	check(t, writeBlocks(s, 0, 1, 2))
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := s.MergeStatistics(ctx, testSpec); !errors.Is(err, context.Canceled) || s.Merged() {
		t.Errorf("error %v, merged %v", err, s.Merged())
	}
	check(t, os.Rename(s.file(partialKey(1, 1)), s.file(partialKey(1, 2))))
	err := s.MergeStatistics(t.Context(), testSpec)
	if !errors.As(err, new(*DamageError)) || len(must(filepath.Glob(s.file("*/.*"+draftSuffix)))) > 0 || s.Merged() {
		t.Errorf("error %v, merged %v", err, s.Merged())
	}
}

func TestCheckpointSurvivesLaterChunks(t *testing.T) {
	s, state := newStore(t), Record{{1, 2}, {}, {math.Inf(1)}}
	w := newWriter(s)
	b := w.NewBlock(1)
	b.EndSegment(fill(b), func() {})
	b.Checkpoint(state)
	b.EndSegment(fill(b), func() {}) // and then the process is killed
	check(t, w.Close())

	w = newWriter(s)
	check(t, w.ResumeBlock(1, func(resumed *Block, record Record) bool {
		b = resumed
		return b.Segment == 1 && reflect.DeepEqual(record, state)
	}))
	finish(b)
	check(t, w.Close())
	expect(t, s, "norm", []int{3}, 300, 310, 320, 330, 340)
	expect(t, s, "amp", []int{3}, 300)
	if left := must(s.CheckpointedBlocks()); len(left) > 0 {
		t.Errorf("checkpoints left: %v", left)
	}
}

func TestBlockIsNotMarkedAfterAWriteError(t *testing.T) {
	s := newStore(t)
	obstacle := s.file("u/1.0.0")
	check(t, os.Mkdir(obstacle, 0o777))
	if err := writeBlocks(s, 1, 2); err == nil || !strings.Contains(err.Error(), obstacle) {
		t.Errorf("the error is %v", err)
	}
	if done, drafts := must(s.DoneBlocks()), must(filepath.Glob(s.file("*/.*"+draftSuffix))); len(done)+len(drafts) > 0 {
		t.Errorf("done: %v; drafts: %v", done, drafts)
	}
}

func TestNothingIsCommittedWithoutLeave(t *testing.T) {
	s, lost := newStore(t), errors.New("lost")
	var reported error
	w := s.NewWriter(func() error { return lost }, func(err error) { reported = err })
	finish(w.NewBlock(0))
	if err := w.Close(); err != lost || reported != lost {
		t.Errorf("errors %v and %v", err, reported)
	}
	if chunks := must(os.ReadDir(s.file("u"))); len(chunks) != 2 {
		t.Errorf("besides its metadata, u holds %v", chunks)
	}
}

func TestSimultaneousCreation(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "out.zarr")
	check(t, os.Mkdir(path, 0o777)) // an empty folder is no obstacle
	var group sync.WaitGroup
	for range 32 {
		group.Go(func() {
			synced := must(Create(path, testHeader, testSpec, testLayout))
			s := must(Open(path))
			if _, err := s.Verify(nil); errors.Join(err, s.CheckSpec(testSpec), synced()) != nil {
				t.Error("a creator sees an unsound store:", err)
			}
		})
	}
	group.Wait()
	if entries := must(os.ReadDir(dir)); len(entries) != 1 {
		t.Errorf("left behind: %v", entries)
	}
}

func TestLinkedStoreIsMadeAndReplacedAtItsTarget(t *testing.T) {
	dir := t.TempDir()
	link := filepath.Join(dir, "link.zarr")
	if err := os.Symlink("scratch/real.zarr", link); err != nil {
		t.Skip("no links here:", err)
	}
	for range 2 {
		check(t, Remove(link))
		check(t, must(Create(link, testHeader, testSpec, testLayout))())
		check(t, errors.Join(Recognise(link), Recognise(filepath.Join(dir, "scratch/real.zarr"))))
	}
}

func TestRemoveTakesOnlyOurStores(t *testing.T) {
	s := newStore(t)
	derived := filepath.Join(t.TempDir(), "derived.zarr")
	check(t, os.CopyFS(derived, s.files))
	check(t, os.RemoveAll(filepath.Join(derived, privateDir)))
	for _, path := range []string{derived, filepath.Dir(s.path), s.file(".zattrs")} {
		if err := Remove(path); !errors.Is(err, ErrForeign) {
			t.Errorf("removing %s: %v", path, err)
		}
	}
	check(t, os.Remove(s.file(".zmetadata")))
	check(t, Remove(s.path))
	if entries := must(os.ReadDir(filepath.Dir(s.path))); len(entries) > 0 {
		t.Errorf("left behind: %v", entries)
	}
}

// Losing or cutting off any one file is noticed, or only makes a block pending.
func TestDamageToAnyFileIsFound(t *testing.T) {
	s := finishedStore(t)
	examine := func() error {
		reopened, err := Open(s.path)
		if err == nil {
			_, err = reopened.Verify(must(reopened.DoneBlocks()))
		}
		if err == nil {
			_, err = reopened.Read("member")
		}
		return err
	}
	for _, path := range must(filepath.Glob(s.file("*/*"))) {
		key := filepath.ToSlash(must(filepath.Rel(s.path, path)))
		marker := key == "alive/0" || strings.HasPrefix(key, "status/") && !strings.Contains(key, ".")
		data := must(os.ReadFile(path))
		check(t, os.Remove(path))
		if err := examine(); errors.As(err, new(*DamageError)) == marker {
			t.Errorf("without %s: %v", key, err)
		}
		check(t, os.WriteFile(path, data[:len(data)/2], 0o666))
		if err := examine(); !errors.As(err, new(*DamageError)) {
			t.Errorf("with half of %s: %v", key, err)
		}
		check(t, os.WriteFile(path, data, 0o666))
	}
	check(t, examine())
}

func TestEditedMetadata(t *testing.T) {
	s := newStore(t)
	for _, c := range []struct{ key, from, to, message string }{
		{".zmetadata", `"format_version": 1`, `"format_version": 2`, "store format 2"},
		{".zmetadata", `"format_version": 1`, `"format_version": 0`, "damaged"},
		{".zmetadata", `"status/`, `"other/`, "disagree about status"},
		{manifestKey, `"block": 2`, `"block": 0`, "damaged"},
		{manifestKey, `"block": 2`, `"block": 3`, "disagree"},
		{manifestKey, `"members": 5`, `"members": 500`, "disagree"},
	} {
		original := must(os.ReadFile(s.file(c.key)))
		check(t, os.WriteFile(s.file(c.key), bytes.ReplaceAll(original, []byte(c.from), []byte(c.to)), 0o666))
		if _, err := Open(s.path); err == nil || !strings.Contains(err.Error(), c.message) {
			t.Errorf("with %s: %v", c.to, err)
		}
		check(t, os.WriteFile(s.file(c.key), original, 0o666))
	}
}

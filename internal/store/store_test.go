package store

import (
	"bytes"
	"context"
	"encoding/binary"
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
					b.Put(variable, member, 1, time, values, 1)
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

func endSegment(b *Block) (done bool) { return must(b.EndSegment(fill(b), nil, func() {})) }

func finish(b *Block) {
	for !endSegment(b) {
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
	if tally := must(s.Check(must(s.DoneBlocks()))); tally != (Tally{Finished: 1, NotHyperbolic: 1}) || s.Merged() {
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
	if left := must(os.ReadDir(s.file(privateDir))); len(left) != len(manifestKeys)+1 {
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
	endSegment(b)
	b.Checkpoint(state)
	endSegment(b) // and then the process is killed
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
			if _, err := s.Check(nil); errors.Join(err, s.CheckSpec(testSpec), synced()) != nil {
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
	check(t, must(Create(link, testHeader, testSpec, testLayout))())
	check(t, Replace(t.Context(), link, testHeader, testSpec, testLayout))
	check(t, errors.Join(Recognise(link), Recognise(filepath.Join(dir, "scratch/real.zarr"))))
}

// Losing or cutting off any one file is noticed, or only makes a block pending.
func TestDamageToAnyFileIsFound(t *testing.T) {
	s := finishedStore(t)
	examine := func() error {
		reopened, err := Open(s.path)
		if err == nil {
			_, err = reopened.Check(must(reopened.DoneBlocks()))
		}
		if err == nil {
			_, err = reopened.Read("member")
		}
		return err
	}
	for _, path := range must(filepath.Glob(s.file("*/*"))) {
		key := filepath.ToSlash(must(filepath.Rel(s.path, path)))
		if key == sealsDir {
			continue
		}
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
		{".zmetadata", `"format_version": 2`, `"format_version": 3`, "store format 3"},
		{".zmetadata", `"format_version": 2`, `"format_version": 1`, ".zmetadata is cut off or altered"},
		{".zmetadata", `"status/`, `"other/`, ".zmetadata is cut off or altered"},
		{"u/.zarray", `"NaN"`, `0`, "u/.zarray is cut off or altered"},
		{manifestKey, `"block": 2`, `"block": 3`, "manifest.json is cut off or altered"},
		{".zattrs", `"job"`, `"author": "me", "job"`, ""},
		{".zmetadata", "\n", "", ""},
	} {
		original := must(os.ReadFile(s.file(c.key)))
		check(t, os.WriteFile(s.file(c.key), bytes.ReplaceAll(original, []byte(c.from), []byte(c.to)), 0o666))
		edited, err := Open(s.path)
		if err == nil {
			_, err = edited.Check(nil)
		}
		if (err == nil) != (c.message == "") || err != nil && !strings.Contains(err.Error(), c.message) {
			t.Errorf("with %s: %v", c.to, err)
		}
		check(t, os.WriteFile(s.file(c.key), original, 0o666))
	}
}

func TestAlteredChunkIsNotRead(t *testing.T) {
	s := finishedStore(t)
	for _, name := range []string{"u", "norm", "time", "u_mean", "t_failed"} {
		a, _ := s.Array(name)
		path := s.file(a.Key(min(1, a.ChunkCount(0)-1)))
		data := must(os.ReadFile(path))
		data[0] ^= 1
		check(t, os.WriteFile(path, data, 0o666))
		if _, err := s.Read(name); !errors.As(err, new(*DamageError)) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

// A copy that takes a chunk before the run ends, and the markers after, has
// every file at its full size.
func TestCopyMadeWhileTheRunEndedIsCaught(t *testing.T) {
	for _, key := range []string{"norm/1.0", "u/1.1.0"} {
		s := newStore(t)
		w := newWriter(s)
		b := w.NewBlock(1)
		endSegment(b)
		// The last member is ahead, so that the chunk ends as the finished one does.
		for variable, name := range w.Variables() {
			for time := 2; time < 4 && name != "amp"; time++ {
				base := float64(300 + 10*time)
				b.Put(variable, 3, 1, time, []float64{base, base + 1, base + 2}, 1)
			}
		}
		b.Checkpoint(nil)
		check(t, w.Close())
		early := must(os.ReadFile(s.file(key)))

		w = newWriter(s)
		check(t, w.ResumeBlock(1, func(resumed *Block, _ Record) bool { b = resumed; return true }))
		if got := b.buffers[slices.Index(w.Variables(), "norm")].chunk; !bytes.HasSuffix(got, binary.LittleEndian.AppendUint64(nil, math.Float64bits(330))) {
			t.Errorf("the number under the mark came back as %x", got[len(got)-8:])
		}
		finish(b)
		check(t, w.Close())
		must(s.Check([]int{1}))
		check(t, os.WriteFile(s.file(key), early, 0o666))
		if _, err := s.Check([]int{1}); err == nil || !strings.Contains(err.Error(), key+" is an unfinished version") {
			t.Errorf("with an early %s: %v", key, err)
		}
	}
}

func TestChunkOlderThanItsCheckpointIsCaught(t *testing.T) {
	s := newStore(t)
	w := newWriter(s)
	b := w.NewBlock(0)
	b.Checkpoint(nil)
	check(t, w.Close())
	early := must(os.ReadFile(s.file("norm/0.0")))
	w = newWriter(s)
	b = w.NewBlock(0)
	endSegment(b)
	b.Checkpoint(nil)
	check(t, w.Close())
	check(t, os.WriteFile(s.file("norm/0.0"), early, 0o666))
	w = newWriter(s)
	defer w.Close()
	if err := w.ResumeBlock(0, func(*Block, Record) bool { return true }); !errors.As(err, new(*DamageError)) {
		t.Errorf("the error is %v", err)
	}
}

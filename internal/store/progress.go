package store

import (
	"errors"
	"io/fs"
	"slices"
	"strconv"

	"github.com/qwave/qwave/internal/model/naming"
	"github.com/qwave/qwave/internal/store/zarr"
)

// The values of the variable status.
const (
	statusFinished = iota
	statusNotFinite
	statusNotHyperbolic
)

// Tally counts members by their status.
type Tally struct{ Finished, NotFinite, NotHyperbolic int }

// Failed is the number of members that failed, for either cause.
func (t Tally) Failed() int { return t.NotFinite + t.NotHyperbolic }

// Done is the number of members that need no more work.
func (t Tally) Done() int { return t.Finished + t.Failed() }

// Plus returns the sum of two tallies.
func (t Tally) Plus(other Tally) Tally {
	return Tally{t.Finished + other.Finished, t.NotFinite + other.NotFinite, t.NotHyperbolic + other.NotHyperbolic}
}

// countStatuses reports false if a value is no status.
func countStatuses(statuses []float64) (t Tally, ok bool) {
	for _, status := range statuses {
		switch status {
		case statusFinished:
			t.Finished++
		case statusNotFinite:
			t.NotFinite++
		case statusNotHyperbolic:
			t.NotHyperbolic++
		default:
			return Tally{}, false
		}
	}
	return t, true
}

// statusKey is the chunk whose presence marks a block as done.
func statusKey(block int) string { return naming.Status + "/" + strconv.Itoa(block) }

// DoneBlocks lists, in order, the blocks whose members have all finished or failed.
func (s *Store) DoneBlocks() ([]int, error) {
	blocks, err := s.listBlocks(naming.Status)
	return blocks, s.diagnose(err)
}

// CheckpointedBlocks lists, in order, the blocks that have a checkpoint.
func (s *Store) CheckpointedBlocks() ([]int, error) {
	blocks, err := s.listBlocks(checkpointsDir)
	return blocks, s.diagnose(err)
}

// listBlocks reads one folder, which costs a shared file system far less than
// a look for each file.
func (s *Store) listBlocks(dir string) ([]int, error) {
	entries, err := fs.ReadDir(s.files, dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	var blocks []int
	for _, entry := range entries {
		block, err := strconv.Atoi(entry.Name())
		if err == nil && block >= 0 && block < s.Blocks() && strconv.Itoa(block) == entry.Name() {
			blocks = append(blocks, block)
		}
	}
	slices.Sort(blocks)
	return blocks, nil
}

// Tally counts the members of blocks that are done.
func (s *Store) Tally(blocks []int) (Tally, error) {
	var total Tally
	for _, block := range blocks {
		tally, err := s.blockTally(block)
		if err != nil {
			return Tally{}, s.diagnose(err)
		}
		total = total.Plus(tally)
	}
	return total, nil
}

func (s *Store) blockTally(block int) (Tally, error) {
	a, _ := s.Array(naming.Status)
	chunk, err := a.ReadChunk(s.files, block)
	if err != nil {
		return Tally{}, err
	}
	_, count := s.BlockMembers(block)
	statuses := make([]float64, count)
	a.DType.Decode(statuses, chunk)
	tally, ok := countStatuses(statuses)
	if !ok {
		return Tally{}, &zarr.ChunkError{Key: a.Key(block), Reason: "holds a value that is no status"}
	}
	return tally, nil
}

// HasStatistics reports whether the job asks for statistics.
func (s *Store) HasStatistics() bool {
	a, ok := s.Array(naming.Alive)
	return ok && isStatistic(a)
}

// mergedKey is the one chunk of the variable alive. It is written last, and marks
// the statistics as complete.
const mergedKey = naming.Alive + "/0"

// Merged reports whether the statistics are complete.
func (s *Store) Merged() bool { return s.HasStatistics() && s.exists(mergedKey) }

package store

import (
	"encoding/json"
	"io/fs"
	"reflect"
	"slices"

	"github.com/qwave/qwave/internal/model/naming"
	"github.com/qwave/qwave/internal/store/zarr"
)

// checkMetadata makes sure of everything that the other methods take for granted.
func (s *Store) checkMetadata() error {
	if s.FormatVersion < 1 || s.NumericsVersion < 1 || s.Job == "" {
		return s.damaged("%s lacks the job or a version", zarr.Consolidated)
	}
	if !s.Layout.valid() || len(s.Identity) == 0 {
		return s.damaged("%s lacks the job or a usable layout", manifestKey)
	}
	for _, want := range (Spec{}).variables(s.Layout) {
		if got, _ := s.Array(want.Name); !sameLayout(got, want) {
			return s.damaged("%s and %s disagree about %s", zarr.Consolidated, manifestKey, want.Name)
		}
	}
	lengths := map[string]int{naming.Member: s.Members, naming.Time: s.Times}
	for _, a := range s.arrays {
		for axis, dim := range a.Dims {
			if length, seen := lengths[dim]; seen && length != a.Shape[axis] {
				return s.damaged("%s gives the dimension %s two lengths", zarr.Consolidated, dim)
			}
			lengths[dim] = a.Shape[axis]
		}
		if isPerMember(a) && a.Chunks[0] != s.Block {
			return s.damaged("%s and %s disagree about %s", zarr.Consolidated, manifestKey, a.Name)
		}
	}
	return nil
}

func sameLayout(a, b zarr.Array) bool {
	a.Description = b.Description
	return reflect.DeepEqual(a, b)
}

// CheckSpec verifies that the store has just the arrays that a job writes.
func (s *Store) CheckSpec(spec Spec) error {
	wanted := spec.arrays(s.Layout)
	for _, want := range wanted {
		if got, _ := s.Array(want.Name); !sameLayout(got, want) {
			return s.damaged("the metadata of %s do not fit the job", want.Name)
		}
	}
	if s.Members != spec.Members || s.Times != spec.Times || len(s.arrays) != len(wanted) {
		return s.damaged("its variables do not fit the job")
	}
	return nil
}

// Verify checks that the metadata files can be read, and that the coordinates,
// the given done blocks and any merged statistics have all their chunks at full
// size. It reads no data but the statuses, whose tally it returns.
func (s *Store) Verify(done []int) (Tally, error) {
	metadata := []string{".zgroup", ".zattrs"}
	merged := s.Merged()
	for _, a := range s.arrays {
		metadata = append(metadata, a.Name+"/.zarray", a.Name+"/.zattrs")
		if isCoordinate(a) || isStatistic(a) && merged {
			for i := range a.ChunkCount(0) {
				if err := a.CheckChunk(s.files, i); err != nil {
					return Tally{}, s.diagnose(err, "")
				}
			}
		}
	}
	for _, key := range metadata {
		text, err := fs.ReadFile(s.files, key)
		if err != nil {
			return Tally{}, s.diagnose(err, "")
		}
		if !json.Valid(text) {
			return Tally{}, s.damaged("%s is not JSON", key)
		}
	}
	var total Tally
	failedAt, _ := s.Array(naming.FailedAt)
	for _, block := range done {
		tally, err := s.blockTally(block)
		if err == nil && tally.Failed() > 0 {
			err = failedAt.CheckChunk(s.files, block)
		}
		if err == nil {
			err = s.checkChunks(block, s.Times)
		}
		if err != nil {
			return Tally{}, s.diagnose(err, s.recomputeRemedy(s.statusKey(block)))
		}
		total = total.Plus(tally)
	}
	return total, nil
}

// checkChunks checks the chunks of a block that hold its first so many times.
func (s *Store) checkChunks(block, times int) error {
	for _, a := range s.observed() {
		for i := 0; i*s.chunkTimes(a) < times; i++ {
			if err := a.CheckChunk(s.files, block, i); err != nil {
				return err
			}
		}
	}
	return nil
}

// observed lists the variables that a Block buffers.
func (s *Store) observed() []zarr.Array {
	return slices.DeleteFunc(slices.Clone(s.arrays), func(a zarr.Array) bool { return !isObserved(a) })
}

// chunkTimes is the number of saved times that a chunk of a per-member variable
// spans. That of a parameter spans them all.
func (s *Store) chunkTimes(a zarr.Array) int {
	if len(a.Chunks) == 1 {
		return s.Times
	}
	return a.Chunks[1]
}

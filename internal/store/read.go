package store

import (
	"errors"
	"fmt"
	"io/fs"
	"slices"

	"github.com/qwave/qwave/internal/model/naming"
	"github.com/qwave/qwave/internal/store/zarr"
)

// Read returns the values of an array in C order, with its leading dimensions
// fixed at the given indices: Read("u", 3) is member 3 at all times and points.
func (s *Store) Read(name string, leading ...int) ([]float64, error) {
	a, _ := s.Array(name)
	start, count := make([]int, len(a.Shape)), slices.Clone(a.Shape)
	if len(leading) > len(start) {
		return nil, fmt.Errorf("%s has no variable %q of %d dimensions", s.path, name, len(leading))
	}
	for axis, index := range leading {
		start[axis], count[axis] = index, 1
	}
	return s.ReadBox(name, start, count)
}

// ReadBox returns count[axis] entries from start[axis] on along each axis, in C
// order. What is not yet computed is NaN; a complex entry gives two numbers.
func (s *Store) ReadBox(name string, start, count []int) ([]float64, error) {
	a, ok := s.Array(name)
	if !ok {
		return nil, fmt.Errorf("%s has no variable %q", s.path, name)
	}
	return a.ReadBox(start, count, func(index []int) ([]byte, error) {
		chunk, err := a.ReadChunk(s.files, index...)
		if errors.Is(err, fs.ErrNotExist) {
			if !s.due(a, index[0]) {
				return nil, nil
			}
			// It may have been written between the two looks.
			chunk, err = a.ReadChunk(s.files, index...)
		}
		return chunk, s.diagnose(err, s.remedy(a, index[0]))
	})
}

// due reports whether the chunks of an array with this first index must exist.
func (s *Store) due(a zarr.Array, first int) bool {
	switch {
	case isCoordinate(a):
		return true
	case isStatistic(a):
		return s.Merged()
	case a.Name == naming.FailedAt:
		tally, err := s.blockTally(first)
		return err == nil && tally.Failed() > 0
	}
	return s.exists(s.statusKey(first))
}

// remedy says how to recover from the loss of a chunk, if that is possible.
func (s *Store) remedy(a zarr.Array, first int) string {
	if !isPerMember(a) {
		return ""
	}
	return s.recomputeRemedy(s.statusKey(first))
}

func (s *Store) recomputeRemedy(marker string) string {
	return fmt.Sprintf("delete %s and run the job again, which recomputes those members", s.file(marker))
}

func (s *Store) exists(key string) bool {
	_, err := fs.Stat(s.files, key)
	return err == nil
}

// Integrals lists the names of the job's integrals.
func (s *Store) Integrals() []string {
	var names []string
	for _, a := range s.arrays {
		ours := slices.ContainsFunc(diagnostics, func(q Quantity) bool { return q.Name == a.Name })
		if !ours && slices.Equal(a.Dims, []string{naming.Member, naming.Time}) {
			names = append(names, a.Name)
		}
	}
	return names
}

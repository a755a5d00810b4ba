package store

import (
	"errors"
	"fmt"
	"io/fs"
	"slices"

	"github.com/qwave/qwave/internal/model/naming"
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
// Finished chunks are held to their checksums.
func (s *Store) ReadBox(name string, start, count []int) ([]float64, error) {
	a, ok := s.Array(name)
	if !ok {
		return nil, fmt.Errorf("%s has no variable %q", s.path, name)
	}
	var known *finishedUnit // that of the last chunk
	return a.ReadBox(start, count, func(index []int) (chunk []byte, err error) {
		c := chunkID{array: &a, first: index[0]}
		if len(index) > 1 {
			c.second = index[1]
		}
		if u := unitOf(a, c.first); known == nil || known.unit != u {
			if known, err = s.finished(u); err != nil {
				return nil, s.diagnose(err)
			}
		}
		switch {
		case known == nil:
			if chunk, err = s.readChunk(c, nil); errors.Is(err, fs.ErrNotExist) && !isCoordinate(a) {
				return nil, nil
			}
		case !mayLack(c, known.tally):
			chunk, err = s.readChunk(c, known.sums)
		}
		return chunk, s.diagnose(err)
	})
}

// A finishedUnit says what to expect of the chunks of a unit.
type finishedUnit struct {
	unit  unit
	sums  seal
	tally Tally // of a block
}

// finished returns nil if the unit is yet to be completed.
func (s *Store) finished(u unit) (_ *finishedUnit, err error) {
	f := &finishedUnit{unit: u}
	switch {
	case u == coordinatesUnit && s.LostCoordinates(), u == statisticsUnit && !s.Merged():
		return nil, nil
	case u >= 0:
		if f.tally, err = s.blockTally(int(u)); errors.Is(err, fs.ErrNotExist) {
			return nil, nil
		} else if err != nil {
			return nil, err
		}
	}
	f.sums, err = s.readSeal(u)
	return f, err
}

// Integrals lists the names of the job's integrals.
func (s *Store) Integrals() []string {
	var names []string
	for _, a := range s.Listed {
		if !isDiagnostic(a) && slices.Equal(a.Dims, []string{naming.Member, naming.Time}) {
			names = append(names, a.Name)
		}
	}
	return names
}

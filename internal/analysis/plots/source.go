package plots

import (
	"fmt"
	"math"
	"slices"

	"github.com/qwave/qwave/internal/input/job"
	"github.com/qwave/qwave/internal/model/naming"
	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/store"
	"github.com/qwave/qwave/internal/store/zarr"
)

// What is read from a store is bounded, however large the store is.
const (
	mostRows    = 400  // saved times in a picture
	mostColumns = 512  // points along an axis of a picture
	mostPoints  = 2000 // along a curve
	mostSampled = 256  // members that stand for the ensemble
	mostBytes   = 1 << 29
)

// source reads a store for the panels. After an error it gives NaNs, and keeps
// the first error for the end.
type source struct {
	*store.Store
	job       problem.Problem
	study     job.Study
	unknown   naming.Field // that the panels of a field show
	tally     store.Tally
	times     []float64
	done      []int // blocks
	member    int
	failedAt  float64 // of the member; NaN if it has not failed
	anyFailed bool
	err       error
}

func (s *source) array(name string) zarr.Array {
	a, _ := s.Array(name)
	return a
}

func (s *source) holds(name string) bool {
	_, ok := s.Array(name)
	return ok
}

// read returns a box that is whole along the axes after those of start and count.
func (s *source) read(name string, start, count []int) []float64 {
	shape := s.array(name).Shape
	start = append(slices.Clone(start), make([]int, len(shape)-len(start))...)
	count = slices.Concat(count, shape[len(count):])
	values, err := s.ReadBox(name, start, count)
	if err == nil {
		return values
	}
	if s.err == nil {
		s.err = err
	}
	size := product(count)
	if s.isCoefficients(name) {
		size *= 2
	}
	return slices.Repeat([]float64{math.NaN()}, size)
}

func (s *source) isCoefficients(name string) bool {
	return name != quantity(name) && slices.Contains(s.unknown.Outputs(), name)
}

// check verifies what the panels take for granted about the arrays, for one field.
func (s *source) check(f naming.Field) error {
	space := len(s.job.Space.Modes)
	perMember, perTime := []int{s.Members, s.Times}, []int{s.Times}
	var parameters []string
	for _, p := range s.study.Varying {
		parameters = append(parameters, p.Name)
	}
	if s.study.Members != s.Members {
		return fmt.Errorf("it has %d members, and its job has %d", s.Members, s.study.Members)
	}
	for _, group := range []struct {
		names    []string
		leading  []int
		further  int
		required bool
	}{
		{[]string{naming.Time}, perTime, 0, true},
		{append(parameters, naming.FailedAt, naming.Status), perMember[:1], 0, true},
		{s.study.Probes, perMember, 0, true},
		{append(s.Integrals(), naming.Norm, f.MaxAbs(), naming.Hyperbolicity, naming.TailFraction), perMember, 0, true},
		{f.Outputs(), perMember, space, false},
		{f.Moments(), perTime, space, s.HasStatistics()},
		{[]string{f.Spectrum()}, perTime, 1, s.HasStatistics()},
		{[]string{naming.Alive}, perTime, 0, s.HasStatistics()},
	} {
		for _, name := range group.names {
			a, ok := s.Array(name)
			if (ok || group.required) && (len(a.Shape) != len(group.leading)+group.further || !slices.Equal(a.Shape[:len(group.leading)], group.leading)) {
				return fmt.Errorf("the variable %s is missing or does not fit the job", name)
			}
		}
	}
	return nil
}

// fieldName is the stored field that shows a member best, or "" if there is none.
func (s *source) fieldName() string {
	u, ut := s.unknown.Value(), s.unknown.Rate()
	for _, name := range []string{u, naming.Hat(u), ut, naming.Hat(ut)} {
		if s.holds(name) && !(s.isCoarse(name) && s.holds(naming.Hat(name))) {
			return name
		}
	}
	return ""
}

// quantity is what a field's values are called.
func quantity(name string) string {
	name, _ = naming.CutHat(name)
	return name
}

// memberFields returns a field of count members from first on, at a saved time.
func (s *source) memberFields(name string, first, count, time int) []field {
	shape, values := s.array(name).Shape[2:], s.read(name, []int{first, time}, []int{count, 1})
	var fields []field
	for own := range slices.Chunk(values, len(values)/count) {
		if s.isCoefficients(name) {
			fields = append(fields, synthesise(own, shape))
		} else {
			fields = append(fields, field{shape, own})
		}
	}
	return fields
}

func (s *source) statistic(name string, time int) field {
	return field{s.array(name).Shape[1:], s.read(name, []int{time}, []int{1})}
}

// sample calls visit for runs of done members that are spread over the
// ensemble. bytes is what one run costs to read.
func (s *source) sample(bytes int, visit func(first, count int)) {
	const fewestRuns = 16 // since members may differ systematically, as in a sweep
	runs := min(max(mostSampled/s.Block, fewestRuns), max(mostBytes/4/bytes, 2))
	blocks := spread(len(s.done), runs)
	for _, i := range blocks {
		first, count := s.BlockMembers(s.done[i])
		visit(first, min(count, mostSampled/len(blocks)))
	}
}

// series returns a diagnostic of count members from first on, at the given times.
func (s *source) series(name string, first, count int, times []int) [][]float64 {
	var members [][]float64
	// Members are read together, unless that takes too much memory.
	together := max(1, mostBytes/64/s.Times)
	for ; count > 0; first, count = first+together, count-together {
		for all := range slices.Chunk(s.read(name, []int{first}, []int{min(count, together)}), s.Times) {
			members = append(members, pick(all, times))
		}
	}
	return members
}

func pick(values []float64, indices []int) []float64 {
	picked := make([]float64, len(indices))
	for i, index := range indices {
		picked[i] = values[index]
	}
	return picked
}

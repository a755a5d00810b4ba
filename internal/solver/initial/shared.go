package initial

import (
	"slices"
	"sync"

	"github.com/qwave/qwave/internal/model/naming"
	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/spectral/grid"
)

// sameForAll reports whether a field's values do not depend on the member.
func sameForAll(r *problem.Resolved, field problem.InitialField) bool {
	if field.Samples != nil {
		counted, ok := field.Samples.(interface{ Members() int })
		return ok && counted.Members() == 1
	}
	return field.Value != nil && len(field.Value.Draws()) == 0 && !field.Value.Uses(naming.Member) &&
		!slices.ContainsFunc(r.Varying, func(p problem.Parameter) bool { return field.Value.Uses(p.Name) })
}

// sharedField is worked out by the first tile that needs it, and copied by all others.
type sharedField struct {
	recipe     recipe
	once       sync.Once
	amplitudes []float64
	truncated  float64
	err        error
}

type sharedFiller struct {
	*sharedField
	tools *tools
}

func shared(own recipe) recipe {
	field := &sharedField{recipe: own}
	return func(t *tools) filler { return sharedFiller{field, t} }
}

func (s sharedFiller) fill(array []float64) (float64, error) {
	s.once.Do(func() {
		s.truncated, s.err = s.recipe(s.tools).fill(array)
		s.amplitudes = slices.Clone(array)
	})
	copy(array, s.amplitudes)
	return s.truncated, s.err
}

func (s sharedFiller) firstNotFinite(lane int) (point []float64, value float64) {
	return s.recipe(s.tools).(pointFinder).firstNotFinite(lane)
}

// isShared reports whether several tiles need the same field.
func isShared(r *problem.Resolved, l grid.Layout, field problem.InitialField) bool {
	return r.Ensemble.Members > l.Width() && sameForAll(r, field)
}

package stepper

import (
	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/spectral/grid"
)

// Each size of step has its own tapes and tables, and each listed time may bring a new size.
// A stepper keeps those that fit in cacheBytes, and then starts afresh.
const (
	cacheBytes  = 64 << 20
	fewestSizes = 3 // what saves at regular times can have
)

func bytesPerSize(r *problem.Resolved, l grid.Layout) float64 {
	const tapeBytes = 16 << 10 // for each evaluation of the force
	columns := 8 + 2*r.Evaluations()
	return float64(len(r.Fields)) * float64(columns*8*l.Entries()*simd.Lanes/l.Width()+tapeBytes*r.Evaluations())
}

func mostSizes(r *problem.Resolved, l grid.Layout) int {
	return max(fewestSizes, int(cacheBytes/bytesPerSize(r, l)))
}

// ListedTimesBytes estimates what a stepper holds for the sizes of step that listed times add.
func ListedTimesBytes(r *problem.Resolved, l grid.Layout) float64 {
	if len(r.Output.Times) == 0 {
		return 0
	}
	sizes := map[float64]bool{}
	for i := r.Timeline.Origin(); i < r.Timeline.Len()-1; i++ {
		_, h := r.Timeline.Interval(i)
		sizes[h] = true
	}
	return float64(max(0, min(len(sizes), mostSizes(r, l))-1)) * bytesPerSize(r, l)
}

// makeRoom precedes steps of size h.
func (s *Stepper) makeRoom(h float64) {
	if s.sizes[h] {
		return
	}
	if len(s.sizes) == s.mostSizes {
		clear(s.sizes)
		clear(s.tapes)
		clear(s.latest[:])
		s.processor.ForgetTables()
	}
	s.sizes[h] = true
}

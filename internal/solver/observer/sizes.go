package observer

import (
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/solver/modes"
	"github.com/qwave/qwave/internal/spectral/grid"
)

// A sizeTape finds each lane's largest |u| on the nodes. Where nothing else needs those
// values their order does not matter, and that makes frequent saves of small members cheaper.
type sizeTape struct {
	*simd.Tape
	array  *float64 // that it reads
	result []float64
}

// needsOnlySizes reports whether the values on the nodes serve max |u| alone, and fill whole rows.
func (o *Observer) needsOnlySizes() bool {
	return !o.speeds.varies && o.output != o.nodes && o.processor.Layout.Width() == simd.Lanes
}

func (o *Observer) measureSizes(solution modes.State) {
	if o.sizeTapes == nil {
		o.sizeTapes = make([]sizeTape, len(solution))
	}
	for i, f := range solution {
		t, p := &o.sizeTapes[i], o.processor
		if t.array != &f.U[0] {
			t.array, t.result = &f.U[0], simd.Rows(1)
			t.Tape = p.Machine.Record(func() {
				o.nodes.RoundTrip(p.Workspace, nil, []grid.Source{{Array: f.U, Derivative: grid.Plain}},
					grid.Alike(func(_, rows int, fields [][]float64) { p.ReduceRows(modes.LargestSize, t.result, rows, fields[0]) }))
			})
		}
		modes.LargestSize.Reset(t.result)
		t.Play()
		copy(o.snapshot.Fields[i].MaxAbs, t.result)
	}
}

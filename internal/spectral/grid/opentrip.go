package grid

import (
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/spectral/packedfft"
)

// stages is the round trip of a padded line, taken apart at its outermost pass.
type stages interface {
	NewFilter(factor func(mode int) float64, imaginary bool) *packedfft.Filter
	PartsRows() int
	ScratchRows(fields int) int
	Split(m *simd.Machine, parts []float64, source packedfft.Source, workers packedfft.Workers)
	Middle(m *simd.Machine, fields [][]float64, sinks, sources int, workers packedfft.Workers)
	Join(m *simd.Machine, line, parts []float64, workers packedfft.Workers)
	CanTurn(m *simd.Machine, t Turn) bool
	Turn(m *simd.Machine, parts []float64, t Turn, workers packedfft.Workers)
}

// A Turn is the end of one round trip, a kick, a rotation, and the start of the next.
type Turn = packedfft.Turn

// An OpenTrip is a round trip that stops short of its last pass, so that this can
// fuse with the first pass of the next one. It has the bits of [Grid.RoundTrip].
type OpenTrip struct {
	grid    *Grid
	machine *simd.Machine
	workers packedfft.Workers
	parts   [][]float64 // by field
	sinks   int
}

// NewOpenTrip returns nil unless the grid is a padded line.
func (g *Grid) NewOpenTrip(w *Workspace, sinks, sources int, visit Visitor) *OpenTrip {
	if g.stages == nil {
		return nil
	}
	for _, own := range w.workers {
		own.scratch.rows(g.stages.ScratchRows(max(sinks, sources)))
	}
	t := &OpenTrip{grid: g, machine: w.machine, workers: w.sharing(visit), sinks: sinks}
	for range max(sinks, sources) {
		t.parts = append(t.parts, simd.Rows(g.stages.PartsRows()))
	}
	return t
}

// Begin goes to the points and almost back. So many of the first sources come from turns.
func (t *OpenTrip) Begin(sources []Source, turned int) {
	for i := turned; i < len(sources); i++ {
		t.split(i, sources[i])
	}
	t.grid.stages.Middle(t.machine, t.parts, t.sinks, len(sources), t.workers)
}

func (t *OpenTrip) split(i int, source Source) {
	line := packedfft.Source{Line: source.Array}
	switch source.Derivative {
	case Plain:
	case Laplacian:
		line.Filter = t.grid.laplacian
	default:
		line.Filter = t.grid.derivatives[0]
	}
	t.grid.stages.Split(t.machine, t.parts[i], line, t.workers)
}

// End completes sink i, as often as is asked.
func (t *OpenTrip) End(i int, sink []float64) {
	t.grid.stages.Join(t.machine, sink, t.parts[i], t.workers)
}

// Turn takes the force from sink i and makes turn.U source i, if one kernel can. It reports whether it did.
func (t *OpenTrip) Turn(i int, turn Turn) bool {
	can := t.grid.stages.CanTurn(t.machine, turn)
	if can {
		t.grid.stages.Turn(t.machine, t.parts[i], turn, t.workers)
	}
	return can
}

// Restart makes an array source i, as a turn would have.
func (t *OpenTrip) Restart(i int, array []float64) { t.split(i, Source{array, Plain}) }

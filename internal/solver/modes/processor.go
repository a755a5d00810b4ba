package modes

import (
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/spectral/grid"
	"github.com/qwave/qwave/kernel"
)

// A Processor runs or records the kernels of one goroutine on the arrays of a space.
type Processor struct {
	*Space
	Machine   *simd.Machine
	Workspace *grid.Workspace

	live
	ops     diagonalOps // for shared tables
	workers int
	sums    []float64 // two rows

	secondDraws []float64 // of noise, in float32
}

// NewProcessor returns a processor with one worker, in float64.
func (s *Space) NewProcessor() *Processor { return s.NewProcessorIn(simd.Float64) }

// NewProcessorIn is NewProcessor for any precision. One in float32 can only step.
func (s *Space) NewProcessorIn(precision simd.Precision) *Processor {
	p := &Processor{Space: s, Machine: &simd.Machine{Precision: precision, Tables: &s.rounded}, ops: packedOps, sums: simd.Rows(2)}
	if s.Layout.Spread {
		p.ops = spreadOps
	}
	p.live.init()
	kernel.Load(p.Machine, s.backend)
	p.SetWorkers(1)
	return p
}

const (
	entriesPerWorker = 512 // the least share of a member that pays for a worker's waits
	workersOnALine   = 8   // as many as the parts of a one-dimensional transform
)

// UsefulWorkers is how many of n workers pay in a layout, whatever the order of its modes.
func UsefulWorkers(l grid.Layout, n int) int {
	if l.Columns = nil; !l.Spread {
		n = 1
	} else if len(l.Modes) == 1 {
		n = min(n, workersOnALine)
	}
	return max(1, min(n, l.Entries()/entriesPerWorker))
}

// SetWorkers lets up to n goroutines play the tapes, where that pays. If their
// number changes, which it reports, the tapes recorded so far must be dropped.
func (p *Processor) SetWorkers(n int) (changed bool) {
	if n = UsefulWorkers(p.Layout, n); n == p.workers {
		return false
	}
	p.Close()
	p.workers, p.Workspace = n, grid.NewWorkspace(p.Machine, n)
	return true
}

// Workers is the number of goroutines that play the tapes.
func (p *Processor) Workers() int { return p.workers }

// Close ends the processor's goroutines.
func (p *Processor) Close() {
	if p.Workspace != nil {
		p.Workspace.Close()
	}
}

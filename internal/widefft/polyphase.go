package widefft

import (
	"fmt"

	"github.com/qwave/qwave/internal/lanefft"
	"github.com/qwave/qwave/internal/roots"
	"github.com/qwave/qwave/internal/tile"
)

const (
	fewestPhases  = 3
	shortestPhase = 2*tile.Lanes - 1 // gives one whole block of columns
	batchBlocks   = 4                // transposed at a time
)

// polyphase puts the points j ≡ l (mod phases) in lane l, which is how they lie
// in memory. It transforms the lanes, then joins them in one pass across lanes.
type polyphase struct {
	n, modes, phases     int
	lanes                *lanefft.Plan
	forwardOp, inverseOp tile.Op
	// The pass works on blocks of eight columns. The last may overlap the one before.
	blocks, lastColumn int
	runs               tile.Index
	twiddles           tile.Operand
	edges              []edge
}

// An edge is the first or the middle column. Those are real and their own mirror
// images, so their few modes are direct sums.
type edge struct {
	column, modes int
	roots         []float64 // a complex row for each mode
}

func newPolyphase(n, modes, phases int) *polyphase {
	length := n / phases
	columns := (length + 1) / 2
	p := &polyphase{n: n, modes: modes, phases: phases, lanes: lanefft.New(length, length/2),
		blocks: tile.RowsFor(columns), lastColumn: columns - tile.Lanes}
	p.forwardOp, _ = tile.Find(fmt.Sprint("forwardAcross", phases))
	p.inverseOp, _ = tile.Find(fmt.Sprint("inverseAcross", phases))
	p.twiddles = tile.Operand{Data: tile.Rows(2 * (phases - 1) * p.blocks), Step: (phases - 1) * tile.Pair}
	unit := roots.New(n)
	var runs []int
	for block := range p.blocks {
		first := min(block*tile.Lanes, p.lastColumn)
		for k := range phases {
			start := first + k*length
			if 2*k >= phases {
				start = n - start - (tile.Lanes - 1)
			}
			runs = append(runs, min(start, tile.RowsFor(modes+1)*tile.Lanes))
		}
		for j := 1; j < phases; j++ {
			pair := p.twiddles.From(block).Data[(j-1)*tile.Pair:]
			for l := range tile.Lanes {
				pair[l], pair[tile.Lanes+l] = unit.At(j * (first + l))
			}
		}
	}
	p.runs = tile.NewIndex(runs)
	for _, column := range []int{0, length / 2}[:2-length%2] {
		e := edge{column: column, roots: tile.Rows(2 * phases)}
		for k := column; k <= modes; k, e.modes = k+length, e.modes+1 {
			pair := e.roots[e.modes*tile.Pair:]
			for l := range phases {
				pair[l], pair[tile.Lanes+l] = unit.At(l * k)
			}
		}
		p.edges = append(p.edges, e)
	}
	return p
}

func (p *polyphase) String() string { return fmt.Sprintf("%v·%d lanes", p.lanes, p.phases) }

func (p *polyphase) innerRows() int { return lanefft.LineRows(p.lanes.Len() / 2) }

func (p *polyphase) ScratchRows(fields int) int {
	return fields*p.innerRows() + p.lanes.Len() + max(p.lanes.ScratchRows(fields), 2*tile.Lanes*batchBlocks)
}

func (p *polyphase) Forward(m *tile.Machine, line, values, scratch []float64) {
	inner := carve(&scratch, p.innerRows())
	p.lanes.Forward(m, inner, values, p.phases, scratch)
	p.join(m, 0, p.batches(), line, inner, scratch)
	p.joinEdges(m, line, inner)
}

func (p *polyphase) Inverse(m *tile.Machine, values, line, scratch []float64) {
	inner := carve(&scratch, p.innerRows())
	p.spread(m, 0, p.batches(), inner, line, scratch)
	p.spreadEdges(m, inner, line)
	if p.phases == tile.Lanes {
		p.lanes.Inverse(m, values, tile.Lanes, inner, scratch)
		return
	}
	// Each row's idle lanes are overwritten by the next row.
	sparse := carve(&scratch, p.lanes.Len())
	p.lanes.Inverse(m, sparse, tile.Lanes, inner, scratch)
	m.Do(tile.Move, p.lanes.Len(), tile.Operand{Data: values, Step: p.phases}, tile.Each(sparse))
}

func (p *polyphase) Sweep(m *tile.Machine, sinks, sources [][]float64, crew lanefft.Crew) {
	inner := make([][]float64, max(len(sinks), len(sources)))
	for f := range inner {
		inner[f] = crew.Carve(p.innerRows())
	}
	crew.Split(p.batches(), func(worker, first, end int) {
		for f, source := range sources {
			p.spread(m, first, end, inner[f], source, crew.Scratch[worker])
		}
	})
	for f, source := range sources {
		p.spreadEdges(m, inner[f], source)
	}
	p.lanes.SharedSweep(m, inner[:len(sinks)], inner[:len(sources)], crew)
	crew.Split(p.batches(), func(worker, first, end int) {
		for f, sink := range sinks {
			p.join(m, first, end, sink, inner[f], crew.Scratch[worker])
		}
	})
	for f, sink := range sinks {
		p.joinEdges(m, sink, inner[f])
	}
}

// regular is the number of blocks that overlap none before them.
func (p *polyphase) regular() int { return p.lastColumn/tile.Lanes + 1 }

func (p *polyphase) batches() int { return (p.regular() + batchBlocks - 1) / batchBlocks }

// inBatches calls do for the groups of blocks in a range, with their first column.
// The overlapping block goes with the last, so that no two workers write the same place.
func (p *polyphase) inBatches(m *tile.Machine, first, end int, do func(block, count, column int)) {
	from, to := first*batchBlocks, min(end*batchBlocks, p.regular())
	m.Repeat((to-from)/batchBlocks, func(i int) { do(from+i*batchBlocks, batchBlocks, (from+i*batchBlocks)*tile.Lanes) })
	if rest := (to - from) % batchBlocks; rest > 0 {
		do(to-rest, rest, (to-rest)*tile.Lanes)
	}
	if to == p.regular() && to < p.blocks {
		do(to, 1, p.lastColumn)
	}
}

// blocksOf gives one component of some columns, as the lane transform holds them and transposed.
func blocksOf(inner, scratch []float64, column, component int) (columns, transposed tile.Operand) {
	const step = tile.Lanes * tile.Pair
	return tile.Operand{Data: inner[column*tile.Pair+component*tile.Lanes:], Step: step, Stride: tile.Pair},
		tile.Operand{Data: scratch[component*tile.Lanes*tile.Lanes:], Step: step, Stride: tile.Lanes}
}

func (p *polyphase) across(m *tile.Machine, op tile.Op, block, count int, line, scratch []float64) {
	runs := p.runs.From(block * p.phases)
	m.Do(op, count, tile.Operand{Data: line, Index: runs}, tile.Operand{Data: line[PartLen(p.modes):], Index: runs},
		tile.Operand{Data: scratch, Step: tile.Lanes * tile.Pair}, p.twiddles.From(block))
}

func (p *polyphase) join(m *tile.Machine, first, end int, line, inner, scratch []float64) {
	p.inBatches(m, first, end, func(block, count, column int) {
		for component := range 2 {
			columns, transposed := blocksOf(inner, scratch, column, component)
			m.Do(tile.Transpose, count, transposed, columns)
		}
		p.across(m, p.forwardOp, block, count, line, scratch)
	})
}

func (p *polyphase) spread(m *tile.Machine, first, end int, inner, line, scratch []float64) {
	p.inBatches(m, first, end, func(block, count, column int) {
		p.across(m, p.inverseOp, block, count, line, scratch)
		for component := range 2 {
			columns, transposed := blocksOf(inner, scratch, column, component)
			m.Do(tile.Transpose, count, columns, transposed)
		}
	})
}

func (p *polyphase) spreadEdges(m *tile.Machine, inner, line []float64) {
	m.Do(tile.Zero, 2, tile.Each(inner).From(2*(p.lanes.Len()/2+1)))
	for _, e := range p.edges {
		m.Do(tile.Zero, 2, tile.Each(inner).From(2*e.column))
		if e.modes > 0 {
			part := func(from int) tile.Operand { return tile.Operand{Data: line[from+e.column:], Step: p.lanes.Len()} }
			m.Do(tile.AddWave, e.modes, tile.Same(inner[e.column*tile.Pair:]), part(0), part(PartLen(p.modes)),
				tile.Operand{Data: e.roots, Step: tile.Pair})
		}
	}
}

func (p *polyphase) joinEdges(m *tile.Machine, line, inner []float64) {
	if m.Recording() {
		m.Go(func() { p.sumEdges(line, inner) })
	} else {
		p.sumEdges(line, inner) // without allocating a closure
	}
}

func (p *polyphase) sumEdges(line, inner []float64) {
	imag := line[PartLen(p.modes):]
	for _, e := range p.edges {
		row, unit := inner[e.column*tile.Pair:][:p.phases], e.roots
		for k := e.column; k <= p.modes; k, unit = k+p.lanes.Len(), unit[tile.Pair:] {
			var re, im float64
			for l, y := range row {
				re, im = re+float64(y*unit[l]), im+float64(y*unit[tile.Lanes+l])
			}
			line[k], imag[k] = re, im
		}
	}
}

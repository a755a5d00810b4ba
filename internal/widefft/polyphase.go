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

// An edge is a mode that comes from the first or the middle column. Those are
// real and their own mirror images, which the kernels do not know.
type edge struct {
	mode, column int
	re, im       [tile.Lanes]float64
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
	for halves := 0; halves*length <= 2*modes; halves++ {
		if halves*length%2 == 0 {
			e := edge{mode: halves * length / 2, column: halves % 2 * length / 2}
			for l := range phases {
				e.re[l], e.im[l] = unit.At(l * e.mode)
			}
			p.edges = append(p.edges, e)
		}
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
	p.join(m, line, inner, scratch)
}

func (p *polyphase) Inverse(m *tile.Machine, values, line, scratch []float64) {
	inner := carve(&scratch, p.innerRows())
	p.spread(m, inner, line, scratch)
	if p.phases == tile.Lanes {
		p.lanes.Inverse(m, values, tile.Lanes, inner, scratch)
		return
	}
	// Each row's idle lanes are overwritten by the next row.
	sparse := carve(&scratch, p.lanes.Len())
	p.lanes.Inverse(m, sparse, tile.Lanes, inner, scratch)
	m.Do(tile.Move, p.lanes.Len(), tile.Operand{Data: values, Step: p.phases}, tile.Each(sparse))
}

func (p *polyphase) Sweep(m *tile.Machine, sinks, sources [][]float64, visit lanefft.Visitor, scratch []float64) {
	inner := make([][]float64, max(len(sinks), len(sources)))
	for f := range inner {
		inner[f] = carve(&scratch, p.innerRows())
	}
	for f, source := range sources {
		p.spread(m, inner[f], source, scratch)
	}
	p.lanes.Sweep(m, inner[:len(sinks)], inner[:len(sources)], visit, scratch)
	for f, sink := range sinks {
		p.join(m, sink, inner[f], scratch)
	}
}

// batches calls do for every group of blocks, with its first column.
func (p *polyphase) batches(m *tile.Machine, do func(block, count, column int)) {
	regular := p.lastColumn/tile.Lanes + 1
	m.Repeat(regular/batchBlocks, func(i int) { do(i*batchBlocks, batchBlocks, i*batchBlocks*tile.Lanes) })
	if rest := regular % batchBlocks; rest > 0 {
		do(regular-rest, rest, (regular-rest)*tile.Lanes)
	}
	if regular < p.blocks {
		do(regular, 1, p.lastColumn)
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

func (p *polyphase) join(m *tile.Machine, line, inner, scratch []float64) {
	p.batches(m, func(block, count, column int) {
		for component := range 2 {
			columns, transposed := blocksOf(inner, scratch, column, component)
			m.Do(tile.Transpose, count, transposed, columns)
		}
		p.across(m, p.forwardOp, block, count, line, scratch)
	})
	if m.Recording() {
		m.Go(func() { p.joinEdges(line, inner) })
	} else {
		p.joinEdges(line, inner)
	}
}

func (p *polyphase) spread(m *tile.Machine, inner, line, scratch []float64) {
	m.Do(tile.Zero, 4, tile.Each(inner).From(2*(p.lanes.Len()/2)))
	p.batches(m, func(block, count, column int) {
		p.across(m, p.inverseOp, block, count, line, scratch)
		for component := range 2 {
			columns, transposed := blocksOf(inner, scratch, column, component)
			m.Do(tile.Transpose, count, columns, transposed)
		}
	})
	if m.Recording() {
		m.Go(func() { p.spreadEdges(inner, line) })
	} else {
		p.spreadEdges(inner, line)
	}
}

func (p *polyphase) joinEdges(line, inner []float64) {
	for i := range p.edges {
		e := &p.edges[i]
		var re, im float64
		for l, y := range inner[e.column*tile.Pair:][:p.phases] {
			re, im = re+float64(y*e.re[l]), im+float64(y*e.im[l])
		}
		line[e.mode], line[PartLen(p.modes)+e.mode] = re, im
	}
}

func (p *polyphase) spreadEdges(inner, line []float64) {
	clear(inner[:tile.Pair])
	for i := range p.edges {
		e := &p.edges[i]
		re, im := line[e.mode], line[PartLen(p.modes)+e.mode]
		row := (*[tile.Lanes]float64)(inner[e.column*tile.Pair:])
		for l := range row {
			row[l] += float64(re*e.re[l]) + float64(im*e.im[l])
		}
	}
}

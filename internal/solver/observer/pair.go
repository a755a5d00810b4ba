package observer

import (
	"slices"

	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/solver/members"
)

// A Pair shows the snapshots of two groups as one of twice the width.
type Pair struct {
	joined  Snapshot
	columns [][]float64               // of joined
	halves  map[*Snapshot][][]float64 // the columns of those that it has seen
}

// NewPair returns a pair for the snapshots of this observer, and of others with its plan.
func (o *Observer) NewPair() *Pair {
	p := &Pair{joined: o.snapshot, halves: map[*Snapshot][][]float64{}}
	s := &p.joined
	s.Status = make([]members.Status, 2*len(s.Status))
	s.Integrals, s.Probes, s.Parameters = slices.Clone(s.Integrals), slices.Clone(s.Probes), slices.Clone(s.Parameters)
	s.Fields = slices.Clone(s.Fields)
	s.eachColumn(func(column *[]float64) {
		if *column != nil {
			*column = make([]float64, 2*len(*column))
		}
		p.columns = append(p.columns, *column)
	})
	return p
}

// Join returns a snapshot that is valid until the next call.
func (p *Pair) Join(first, second *Snapshot) *Snapshot {
	width := len(first.Status)
	for half, s := range [...]*Snapshot{first, second} {
		if p.halves[s] == nil {
			s.eachColumn(func(column *[]float64) { p.halves[s] = append(p.halves[s], *column) })
		}
		copy(p.joined.Status[half*width:], s.Status)
		for c, from := range p.halves[s] {
			for to, i := p.columns[c], 0; i < len(from); i += width {
				if width == simd.Lanes {
					*(*[simd.Lanes]float64)(to[2*i+half*width:]) = [simd.Lanes]float64(from[i:])
				} else {
					copy(to[2*i+half*width:], from[i:i+width])
				}
			}
		}
	}
	return &p.joined
}

func (s *Snapshot) eachColumn(visit func(*[]float64)) {
	visit(&s.FailedAt)
	for i := range s.Parameters {
		visit(&s.Parameters[i])
	}
	s.eachMeasure(visit)
}

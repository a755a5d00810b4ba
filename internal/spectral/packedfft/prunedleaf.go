package packedfft

import (
	"fmt"
	"strconv"

	"github.com/qwave/qwave/internal/simd"
)

// A prunedLeaf is a whole transform of a short padded line in one kernel. It reaches
// the modes up to n/3 through a table, as an outermost pass does, and is never a part, so its count is 1.
type prunedLeaf struct {
	codelet
	modes         int
	read, written simd.Index
}

var prunedLeafCodelets = findCodelets("PrunedLeaf")

func newPrunedLeaf(n, modes int) (*prunedLeaf, bool) {
	code, ok := lookUp(prunedLeafCodelets, n)
	if !ok || modes > n/3 {
		return nil, false
	}
	l := &prunedLeaf{codelet: code, modes: modes}
	l.read, l.written = columns{n: n, modes: modes, radix: 1, order: naturalOrder(n)[:n/3+1]}.indices([]int{0})
	return l, true
}

func (l *prunedLeaf) forward(m *simd.Machine, count int, modes, values simd.Operand, _ ordering, _ []float64) {
	modes.Index = l.written
	m.Do(l.forwardOp, count, modes, values)
}

func (l *prunedLeaf) inverse(m *simd.Machine, count int, modes, values simd.Operand, _ ordering, _ []float64) {
	modes.Index = l.read
	m.Do(l.inverseOp, count, modes, values)
}

// newFilter multiplies each mode by i and its factor.
func (l *prunedLeaf) newFilter(factor func(mode int) float64) *Filter {
	f := &Filter{Factors: simd.Same(make([]float64, l.size/3+1))}
	f.Op, _ = simd.Find(fmt.Sprint("derivedPrunedLeaf", l.size))
	for mode := range l.modes + 1 {
		f.Factors.Data[mode] = factor(mode)
	}
	return f
}

func (l *prunedLeaf) filtered(m *simd.Machine, source Source, values simd.Operand) {
	m.Do(source.Filter.Op, 1, simd.Operand{Data: source.Line, Index: l.read}, values, m.Table(source.Filter.Factors))
}

func (*prunedLeaf) scratchRows() int { return 0 }

func (l *prunedLeaf) String() string { return strconv.Itoa(l.size) }

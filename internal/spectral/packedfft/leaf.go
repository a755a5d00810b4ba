package packedfft

import (
	"fmt"
	"strconv"

	"github.com/qwave/qwave/internal/simd"
)

// A leaf does count whole real transforms between strided values and n/2+1 complex rows.
type leaf interface {
	forward(m *simd.Machine, count int, modes, values simd.Operand, order ordering, scratch []float64)
	inverse(m *simd.Machine, count int, modes, values simd.Operand, order ordering, scratch []float64)
	scratchRows() int
	fmt.Stringer
}

// ordering says whether a leaf may permute its values, the same way in both directions.
type ordering bool

const (
	inOrder  ordering = false
	anyOrder ordering = true
)

// A codelet is a generated kernel and its transpose.
type codelet struct {
	size                 int
	forwardOp, inverseOp simd.Op
}

var leafCodelets, passCodelets, inPlaceCodelets = findCodelets("Leaf"), findCodelets("Pass"), findCodelets("InPlace")

// findCodelets lists the generated kernels of one kind, so that the generator alone decides their sizes.
func findCodelets(kind string) []codelet {
	var found []codelet
	for size := 1; size <= 64; size++ {
		name := kind + strconv.Itoa(size)
		if forward, ok := simd.Find("forward" + name); ok {
			inverse, _ := simd.Find("inverse" + name)
			found = append(found, codelet{size, forward, inverse})
		}
	}
	return found
}

func lookUp(codelets []codelet, size int) (codelet, bool) {
	for _, c := range codelets {
		if c.size == size {
			return c, true
		}
	}
	return codelet{}, false
}

type codeletLeaf codelet

func (l codeletLeaf) forward(m *simd.Machine, count int, modes, values simd.Operand, _ ordering, _ []float64) {
	m.Do(l.forwardOp, count, modes, values)
}

func (l codeletLeaf) inverse(m *simd.Machine, count int, modes, values simd.Operand, _ ordering, _ []float64) {
	m.Do(l.inverseOp, count, modes, values)
}

func (codeletLeaf) scratchRows() int { return 0 }

func (l codeletLeaf) String() string { return strconv.Itoa(l.size) }

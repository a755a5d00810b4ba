package simd

import (
	"math"
	"sync"
)

// Float32Tables keeps the float32 copies of tables, for any number of machines.
type Float32Tables struct {
	mutex  sync.Mutex
	copies map[tableKey][]float64
}

type tableKey struct {
	first  *float64
	length int
}

// Table returns a table of float64 coefficients in the machine's precision. In float32
// both numbers of a lane get its coefficient. The table must never change afterwards.
// Pass it whole and take parts of the result, since each slice gets its own copy.
func (m *Machine) Table(table Operand) Operand {
	if m.Precision == Float64 || len(table.Data) == 0 {
		return table
	}
	if m.Tables == nil {
		m.Tables = new(Float32Tables)
	}
	table.Data = m.Tables.copyOf(table.Data)
	return table
}

func (t *Float32Tables) copyOf(table []float64) []float64 {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	key := tableKey{&table[0], len(table)}
	if t.copies[key] == nil {
		rounded := Rows(RowsFor(len(table)))[:len(table)]
		for i, x := range table {
			rounded[i] = Float32.Lane(x)
		}
		if t.copies == nil {
			t.copies = map[tableKey][]float64{}
		}
		t.copies[key] = rounded
	}
	return t.copies[key]
}

// Lane returns the lane in which every number is x. What would be a subnormal float32, and slow, becomes 0.
func (p Precision) Lane(x float64) float64 {
	switch {
	case p == Float64:
		return x
	case math.Abs(x) < 0x1p-126:
		return 0
	}
	return Join(float32(x), float32(x))
}

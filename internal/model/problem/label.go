package problem

import (
	"math"
	"strconv"
)

// Label returns saved time i as a person would write it: 0.3, where Time gives
// 3 × 0.1 = 0.30000000000000004. It is the decimal of up to twelve digits that
// lies within the rounding error of Time, or else Time itself. The solver never uses it.
func (t Timeline) Label(i int) float64 {
	const digits, roundingError = 12, 0x1p-51
	if 0 <= i && i < len(t.labels) {
		return t.labels[i]
	}
	time := t.Time(i)
	scale := max(math.Abs(time), math.Abs(t.Time(0)))
	if t.regularIndex(i) <= 0 || i == t.Len()-1 || scale == 0 { // these are as they were stated
		return time
	}
	decimals := max(0, digits-1-int(math.Floor(math.Log10(scale))))
	label, err := strconv.ParseFloat(strconv.FormatFloat(time, 'f', decimals, 64), 64)
	if err != nil || math.Abs(label-time) > roundingError*scale {
		return time
	}
	return label + 0 // never −0
}

package sampled

import (
	"math"
	"slices"
)

// Orders lists the orders of 1 to 3 axes, the likelier first. NumPy's and MATLAB's meshgrid give the second.
func Orders(dims int) []string {
	return [][]string{{"x"}, {"xy", "yx"}, {"xyz", "yxz", "zyx", "xzy", "yzx", "zxy"}}[dims-1]
}

// BetterOrder returns the order of axes in which a shape fits the box, if it
// does not fit as it is. Otherwise it returns "".
func BetterOrder(shape, modes []int, length []float64) string {
	// A grid is chosen in proportion to the modes or, where those say nothing, to the sides.
	sizes, tolerance := length, 0.1
	if slices.Min(modes) != slices.Max(modes) {
		sizes, tolerance = nil, math.Inf(1)
		for _, k := range modes {
			sizes = append(sizes, float64(2*k+1))
		}
	}
	fit := func(order string) (misfit float64, holdsModes bool) {
		low, high := math.Inf(1), 0.0
		holdsModes = true
		for axis, n := range Whole(shape).Ordered(order).Shape {
			low, high = min(low, float64(n)/sizes[axis]), max(high, float64(n)/sizes[axis])
			holdsModes = holdsModes && n >= 2*modes[axis]
		}
		return math.Log(high / low), holdsModes
	}
	orders, better := Orders(len(shape)), ""
	own, ownHolds := fit(orders[0])
	least := own
	for _, order := range orders[1:] {
		misfit, holds := fit(order)
		if misfit < least-1e-9 && (holds && !ownHolds || misfit < tolerance && own > 2*misfit+0.1) {
			better, least = order, misfit
		}
	}
	return better
}

// Package spreadfft transforms one long real sequence, using all lanes.
//
// The conventions are those of package packedfft. Values are consecutive numbers,
// in whole rows. A line holds the real parts of the modes 0…K, and [PartLen]
// numbers further on the imaginary parts. Beyond K, the inverse needs zeros and
// the forward transform leaves rubbish.
package spreadfft

import (
	"fmt"

	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/spectral/packedfft"
)

// PartLen is the distance from a mode's real part to its imaginary part.
func PartLen(modes int) int { return (simd.RowsFor(modes+1) + 1 | 1) * simd.Lanes }

// LineRows is the number of rows in a line of the modes 0…K.
func LineRows(modes int) int { return 2 * PartLen(modes) / simd.Lanes }

// Plan is an immutable recipe for one length. It depends on its arguments alone.
type Plan interface {
	// Forward transforms values, whose last row must be finite throughout, into a line.
	Forward(m *simd.Machine, line, values, scratch []float64)
	// Inverse transforms a line, which it leaves as it is. The values need a row to spare.
	Inverse(m *simd.Machine, values, line, scratch []float64)
	// RoundTrip is the shared round trip of package packedfft.
	RoundTrip(m *simd.Machine, sinks, sources [][]float64, workers packedfft.Workers)
	// Exact reports whether the transforms touch no value beyond the n points.
	Exact() bool
	// ScratchRows is the work space for so many fields at once.
	ScratchRows(fields int) int
	fmt.Stringer
}

// ValueRows is the number of rows that the values of n points need.
func ValueRows(n int) int { return simd.RowsFor(n) + 1 }

// New plans transforms of n ≥ 1 points that keep the modes 0…K, with K ≤ n/2.
func New(n, modes int) Plan {
	if lanes, _ := choose(n, modes); lanes > 0 {
		return newInterleaved(n, modes, lanes)
	}
	return newBluestein(n, modes)
}

// Cost estimates the vector instructions of one transform.
func Cost(n, modes int) int {
	_, cost := choose(n, modes)
	return cost
}

// Cheapest returns a length from least on that fills all lanes and transforms fast.
func Cheapest(least int) int {
	return simd.Lanes * packedfft.Cheapest(max(simd.RowsFor(least), shortestPart), 1, 16)
}

// choose returns the best number of lanes, or 0 for Bluestein's algorithm.
func choose(n, modes int) (lanes, cost int) {
	inLanes := func(length int) int { return packedfft.Cost(length) + 14*length }
	if n%simd.Lanes == 0 && n >= simd.Lanes*shortestPart {
		return simd.Lanes, inLanes(n / simd.Lanes)
	}
	rows := Cheapest(n+modes) / simd.Lanes
	cost = 4*inLanes(rows) + 40*rows
	for count := fewestLanes; count < simd.Lanes; count++ {
		if n%count == 0 && n/count >= shortestPart && inLanes(n/count) < cost {
			lanes, cost = count, inLanes(n/count)
		}
	}
	return lanes, cost
}

// carve cuts rows off the front of the work space.
func carve(scratch *[]float64, rows int) []float64 {
	piece := (*scratch)[:rows*simd.Lanes]
	*scratch = (*scratch)[rows*simd.Lanes:]
	return piece
}

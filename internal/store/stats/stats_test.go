package stats

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/qwave/qwave/kernel"
)

const width = 8

// summarise merges tiles into blocks and blocks into a total, as a run does. Each
// value serves as a field of one point and as a spectrum of one shell.
func summarise(values []float64, sound func(member int) bool) Result {
	var total *Summary
	member := 0
	for block := range slices.Chunk(values, 25*width) {
		var subtotal *Summary
		for tile := range slices.Chunk(block, width) {
			row := slices.Repeat([]float64{math.NaN()}, width)
			var lanes []int
			for lane, x := range tile {
				if sound(member) {
					row[lane], lanes = x, append(lanes, lane)
				}
				member++
			}
			part := New(Shape{Times: 1, Points: 1, Shells: 1})
			part.Set(0, row, row, width, lanes)
			subtotal = Merge(subtotal, part)
		}
		total = Merge(total, subtotal)
	}
	return total.Result()
}

// exactMoments works in 400 bits, in which these sums have no rounding at all.
func exactMoments(values []float64) (mean, variance float64) {
	wide := func(x float64) *big.Float { return big.NewFloat(x).SetPrec(400) }
	sum, squares, n := wide(0), wide(0), float64(len(values))
	for _, x := range values {
		sum.Add(sum, wide(x))
		squares.Add(squares, wide(0).Mul(wide(x), wide(x)))
	}
	average := wide(0).Quo(sum, wide(n))
	squares.Sub(squares, sum.Mul(sum, average))
	mean, _ = average.Float64()
	variance, _ = squares.Quo(squares, wide(n-1)).Float64()
	return mean, variance
}

func TestAgainstExactArithmetic(t *testing.T) {
	const epsilon = 0x1p-52
	// Whole tiles and a whole block are missing, the first among them.
	sound := func(member int) bool { return member >= 16 && member%7 != 0 && member/200 != 3 }
	for _, offset := range []float64{1, 1e6, -1e6} {
		random := rand.New(rand.NewPCG(1, 2))
		var values, kept []float64
		for member := range 10_003 {
			values = append(values, offset+random.NormFloat64())
			if sound(member) {
				kept = append(kept, values[member])
			}
		}
		r := summarise(values, sound)
		mean, variance := exactMoments(kept)
		// Each of some 75 merges in a row rounds the mean, and the variance
		// inherits that error in units of the spread, which is 1.
		tolerance := 10 * epsilon * math.Abs(offset)
		if math.Abs(r.Mean[0]-mean) > tolerance || math.Abs(r.Spectrum[0]-mean) > tolerance {
			t.Errorf("offset %g: mean %v and %v, want %v", offset, r.Mean[0], r.Spectrum[0], mean)
		}
		if math.Abs(r.Variance[0]/variance-1) > tolerance {
			t.Errorf("offset %g: variance %v, want %v", offset, r.Variance[0], variance)
		}
		if r.Count[0] != float64(len(kept)) || r.Min[0] != slices.Min(kept) || r.Max[0] != slices.Max(kept) {
			t.Errorf("offset %g: count, minimum and maximum are %v, %v, %v", offset, r.Count, r.Min, r.Max)
		}
	}
}

func TestEqualMembersHaveNoVariance(t *testing.T) {
	r := summarise(slices.Repeat([]float64{0.1}, 1003), func(int) bool { return true })
	if r.Mean[0] != 0.1 || r.Variance[0] != 0 {
		t.Errorf("mean %v, variance %v", r.Mean, r.Variance)
	}
}

func TestTooFewMembers(t *testing.T) {
	values := []float64{1, 2, 3}
	one := summarise(values, func(member int) bool { return member == 1 })
	if one.Count[0] != 1 || one.Mean[0] != 2 || one.Min[0] != 2 || one.Max[0] != 2 || !math.IsNaN(one.Variance[0]) {
		t.Errorf("one member: %+v", one)
	}
	none := summarise(values, func(int) bool { return false })
	rest := slices.Concat(none.Mean, none.Variance, none.Min, none.Max, none.Spectrum)
	if none.Count[0] != 0 || slices.ContainsFunc(rest, func(x float64) bool { return !math.IsNaN(x) }) {
		t.Errorf("no member: %+v", none)
	}
}

// Whole rows of points go through kernels, and the last few points through Go.
func TestEveryPointAndShellOnEveryBackend(t *testing.T) {
	checkEveryPointAndShell(t, width)
	checkEveryPointAndShell(t, 2*width)
}

func checkEveryPointAndShell(t *testing.T, width int) {
	const points, shells, tiles, epsilon = 8*blocksAtOnce + 19, 21, 3, 0x1p-52
	random := rand.New(rand.NewPCG(3, 4))
	fields := make([][]float64, tiles)
	for tile := range fields {
		for i := range points * width {
			fields[tile] = append(fields[tile], float64(1000*(i/width))+random.NormFloat64())
		}
	}
	var first []float64
	for _, backend := range kernel.Available() {
		var total *Summary
		for _, field := range fields {
			part := New(Shape{Times: 2, Points: points, Shells: shells})
			kernel.Load(&part.vectors.machine, backend)
			part.Set(1, field, field, width, []int{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15}[:width])
			total = Merge(total, part)
		}
		if first == nil {
			first = total.Numbers()
		} else if !slices.Equal(total.Numbers(), first) {
			t.Errorf("%s gives other bits", backend)
		}
		r := total.Result()
		for i := range points {
			var values []float64
			for _, field := range fields {
				values = append(values, field[i*width:][:width]...)
			}
			mean, variance := exactMoments(values)
			near := func(got, want float64) bool { return math.Abs(got-want) <= 8*epsilon*(1+math.Abs(mean)) }
			if at := points + i; !near(r.Mean[at], mean) || !near(r.Variance[at], variance) || r.Min[at] != slices.Min(values) ||
				r.Max[at] != slices.Max(values) || i < shells && !near(r.Spectrum[shells+i], mean) {
				t.Fatalf("%s is wrong at point %d", backend, i)
			}
		}
	}
}

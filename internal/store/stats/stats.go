// Package stats summarises an ensemble in pieces that can be merged.
//
// A piece keeps the mean and the sum of squared deviations from it, never a sum
// of squares, so the variance stays accurate when the mean dwarfs the spread.
// Pieces are merged by the update of Chan, Golub and LeVeque. The same pieces
// merged in the same order give the same bits on every machine.
package stats

import (
	"math"

	"github.com/qwave/qwave/internal/simd"
)

// Shape is the size of a Summary.
type Shape struct {
	Times  int
	Points int // of the field
	Shells int // of the spectrum
}

func (s Shape) len() int { return s.Times * (1 + 4*s.Points + s.Shells) }

// Summary describes a field and its spectrum over a set of members, at each of
// a number of times. The set may shrink with time.
type Summary struct {
	Shape
	numbers []float64
	vectors vectors
	second  *Summary // of one time, for the second row of a wide tile
}

// New returns the summary of no members.
func New(shape Shape) *Summary { return &Summary{Shape: shape, numbers: make([]float64, shape.len())} }

// Numbers is the summary's own memory: for each time, the count; then by point
// the mean, the sum of squared deviations, the minimum and the maximum, one list
// after another; then by shell the sum of the spectra.
func (s *Summary) Numbers() []float64 { return s.numbers }

// FromNumbers reverses Numbers. It reports false if they do not fit the shape.
func FromNumbers(shape Shape, numbers []float64) (*Summary, bool) {
	return &Summary{Shape: shape, numbers: numbers}, len(numbers) == shape.len()
}

// instant is the part of a summary that describes one time.
type instant struct {
	all                                []float64
	mean, squares, low, high, spectrum []float64
}

func (t instant) count() float64 { return t.all[0] }

func (s *Summary) at(time int) instant {
	size, n := s.len()/s.Times, s.Points
	all := s.numbers[time*size:][:size]
	return instant{all, all[1:][:n], all[1+n:][:n], all[1+2*n:][:n], all[1+3*n:][:n], all[1+4*n:]}
}

// Set summarises some lanes of a tile at one time. Entry i of lane l is at
// [i*width+l] in both field and spectrum.
func (s *Summary) Set(time int, field, spectrum []float64, width int, lanes []int) {
	t := s.at(time)
	if width != 2*simd.Lanes || len(lanes) != width {
		s.set(t, field, spectrum, width, lanes)
		return
	}
	// The kernels take one row of members at a time.
	if s.second == nil {
		s.second = New(Shape{1, s.Points, s.Shells})
	}
	s.set(t, field, spectrum, width, lanes[:simd.Lanes])
	s.set(s.second.at(0), field, spectrum, width, lanes[simd.Lanes:])
	t.merge(s.second.at(0), &s.vectors)
}

// set takes lanes that rise.
func (s *Summary) set(t instant, field, spectrum []float64, width int, lanes []int) {
	if len(lanes) == 0 {
		clear(t.all)
		return
	}
	count := float64(len(lanes))
	t.all[0] = count
	points, shells := 0, 0 // that are done
	if first := lanes[0]; len(lanes) == simd.Lanes && lanes[simd.Lanes-1] == first+simd.Lanes-1 {
		v := s.vectors.ready()
		points = v.acrossLanes(simd.Summarise, t.moments(), len(t.mean), field, first, width)
		shells = v.acrossLanes(simd.SumBlock, simd.Each(t.spectrum), len(t.spectrum), spectrum, first, width)
	}
	for i := points; i < len(t.mean); i++ {
		row := field[i*width:][:width]
		// Measured from one of the values, equal members give their value exactly.
		origin := row[lanes[0]]
		sum, low, high := 0.0, origin, origin
		for _, lane := range lanes[1:] {
			x := row[lane]
			sum += x - origin
			low, high = min(low, x), max(high, x)
		}
		shift, squares := sum/count, 0.0
		for _, lane := range lanes {
			deviation := row[lane] - origin - shift
			squares += float64(deviation * deviation)
		}
		t.mean[i], t.squares[i], t.low[i], t.high[i] = origin+shift, squares, low, high
	}
	for i := shells; i < len(t.spectrum); i++ {
		sum := 0.0
		for _, lane := range lanes {
			sum += spectrum[i*width+lane]
		}
		t.spectrum[i] = sum
	}
}

// Merge adds the members of part to total, and returns total. If that is nil it
// returns part itself.
func Merge(total, part *Summary) *Summary {
	if total == nil {
		return part
	}
	for time := range total.Times {
		total.at(time).merge(part.at(time), total.vectors.ready())
	}
	return total
}

func (t instant) merge(other instant, v *vectors) {
	if other.count() == 0 {
		return
	}
	if t.count() == 0 {
		copy(t.all, other.all)
		return
	}
	count := t.count() + other.count()
	share := other.count() / count
	weight := t.count() * share
	t.all[0] = count
	for i := v.mergeMoments(t, other, share, weight); i < len(t.mean); i++ {
		gap := other.mean[i] - t.mean[i]
		t.mean[i] += float64(gap * share)
		t.squares[i] += other.squares[i] + float64(gap*gap*weight)
		t.low[i], t.high[i] = min(t.low[i], other.low[i]), max(t.high[i], other.high[i])
	}
	for i, sum := range other.spectrum {
		t.spectrum[i] += sum
	}
}

// Result holds the statistics, time after time. They are NaN where there is no
// member, and so is the variance of a single one.
type Result struct {
	Count                    []float64
	Mean, Variance, Min, Max []float64 // the variance is over count−1
	Spectrum                 []float64 // the mean
}

// Result works out the statistics.
func (s *Summary) Result() Result {
	room := func(size int) []float64 { return make([]float64, 0, s.Times*size) }
	r := Result{room(1), room(s.Points), room(s.Points), room(s.Points), room(s.Points), room(s.Shells)}
	for time := range s.Times {
		t := s.at(time)
		present := min(t.count(), 1)
		r.Count = append(r.Count, t.count())
		r.Mean = appendOver(r.Mean, t.mean, present)
		r.Variance = appendOver(r.Variance, t.squares, t.count()-1)
		r.Min = appendOver(r.Min, t.low, present)
		r.Max = appendOver(r.Max, t.high, present)
		r.Spectrum = appendOver(r.Spectrum, t.spectrum, t.count())
	}
	return r
}

// appendOver appends values divided by a count, or NaN if that is not positive.
func appendOver(dst, values []float64, count float64) []float64 {
	if count <= 0 {
		count = math.NaN()
	}
	if count == 1 {
		return append(dst, values...)
	}
	for _, x := range values {
		dst = append(dst, x/count)
	}
	return dst
}

package grid

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/spectral/spreadfft"
	"github.com/qwave/qwave/kernel"
)

var sides = []float64{2 * math.Pi, 3, 11}

// tolerance is for errors of a few ε·log n, relative to the sum of the sizes of all terms.
const tolerance = 32 * 0x1p-52

// A subject is a grid with random fields in all the lanes that its layout uses.
type subject struct {
	*Grid
	machine   *simd.Machine
	workspace *Workspace
}

func eachSubject(t *testing.T, test func(t *testing.T, s subject)) {
	for _, c := range []struct {
		layout Layout
		shape  []int
	}{
		{Layout{Modes: []int{6}}, []int{13}},
		{Layout{Modes: []int{42}, LikeColumns: true}, []int{128}},
		{Layout{Modes: []int{42}, Spread: true, Columns: spreadfft.NewColumns(128, 42)}, []int{128}},
		{Layout{Modes: []int{20}, Spread: true}, []int{75}},
		{Layout{Modes: []int{20}, Spread: true}, []int{67}},
		{Layout{Modes: []int{3, 5}}, []int{12, 16}},
		{Layout{Modes: []int{3, 5}, Spread: true}, []int{11, 17}},
		{Layout{Modes: []int{2, 1, 3}}, []int{7, 4, 10}},
		{Layout{Modes: []int{1, 3, 2}, Spread: true}, []int{4, 10, 7}},
	} {
		for _, b := range kernel.Available() {
			t.Run(fmt.Sprint(c.shape, " spread ", c.layout.Spread, " ", b), func(t *testing.T) {
				s := subject{Grid: New(c.layout, c.shape, sides), machine: new(simd.Machine)}
				kernel.Load(s.machine, b)
				s.workspace = NewWorkspace(s.machine, 2)
				defer s.workspace.Close()
				test(t, s)
			})
		}
	}
}

func (s subject) randomArray(seed uint64) []float64 {
	array, r := simd.Rows(s.Rows()), rand.New(rand.NewPCG(seed, 0))
	for index := range s.Amplitudes() {
		for lane := range s.Width() {
			array[s.Offset(index)+lane] = r.NormFloat64()
		}
	}
	return array
}

// basis is the product of cosines and negated sines that an amplitude stands for, or its derivative.
func (s subject) basis(index Mode, point, derivative int) float64 {
	value := 1.0
	for axis := len(s.Shape) - 1; axis >= 0; axis-- {
		n, j, quarters := s.Shape[axis], index[axis]/2, index[axis]%2
		if axis == derivative {
			value, quarters = value*Wavenumber(j, sides[axis]), quarters+1
		}
		value *= math.Cos(2*math.Pi*float64(j*(point%n)%n)/float64(n) + float64(quarters)*math.Pi/2)
		point /= n
	}
	return value
}

// values sums a source directly at every point, and bounds the sizes of its terms.
func (s subject) values(source Source, lane int) (values []float64, size float64) {
	values = make([]float64, Points(s.Shape))
	for index := range s.Amplitudes() {
		amplitude := source.Array[s.Offset(index)+lane]
		size += math.Abs(amplitude) * (1 + math.Sqrt(OfAmplitude(index).KSquared(sides[:len(s.Shape)])))
		for point := range values {
			values[point] += amplitude * s.basis(index, point, source.Derivative)
		}
	}
	return values, size
}

func TestPatchesHoldTheDirectSumAtEveryPointOnce(t *testing.T) {
	eachSubject(t, func(t *testing.T, s subject) {
		if s.Columns != nil {
			return // has round trips only
		}
		array, lane := s.randomArray(1), s.Width()-1
		sources := []Source{{array, Plain}}
		for axis := range s.Shape {
			sources = append(sources, Source{array, axis})
		}
		for i, source := range sources {
			want, size := s.values(source, lane)
			visits := make([]int, len(want))
			s.VisitPatches(s.workspace, nil, sources, func(p *Patch) {
				for row := range p.Rows {
					for l := lane; l < p.Lanes; l++ {
						point, got := p.Point(row, l), p.Fields[i][row*simd.Lanes+l]
						if visits[point]++; !(math.Abs(got-want[point]) <= tolerance*size) {
							t.Fatalf("derivative %d is %v at point %d, not %v", source.Derivative, got, point, want[point])
						}
					}
				}
			})
			if slices.Min(visits) != 1 || slices.Max(visits) != 1 {
				t.Errorf("the points were visited %v times", visits)
			}
		}
	})
}

// Seventeen sources are more than a system's fields, and must all arrive.
func TestRoundTripProjectsTheSumOfManyProducts(t *testing.T) {
	eachSubject(t, func(t *testing.T, s subject) {
		const count = 17
		last, lane := len(s.Shape)-1, s.Width()-1
		var sources []Source
		for i := range count {
			sources = append(sources, Source{s.randomArray(uint64(i / 2)), []int{Plain, last, 0}[i%3]})
		}
		sums, size := s.values(sources[0], lane)
		for i := 1; i < count; i += 2 {
			a, aSize := s.values(sources[i], lane)
			b, bSize := s.values(sources[i+1], lane)
			for point := range sums {
				sums[point] += a[point] * b[point]
			}
			size += aSize * bSize
		}
		sinks := []Sink{{simd.Rows(s.Rows()), Plain}, {simd.Rows(s.Rows()), last}}
		s.machine.Record(func() {
			s.RoundTrip(s.workspace, sinks, sources, Alike(func(_, rows int, f [][]float64) {
				for i := 1; i < count; i += 2 {
					s.machine.Do(simd.MulAdd, rows, simd.Each(f[0]), simd.Each(f[i]), simd.Each(f[i+1]), simd.Each(f[0]))
				}
				s.machine.Do(simd.Move, rows, simd.Each(f[1]), simd.Each(f[0]))
			}))
		}).Play()
		for index := range s.Amplitudes() {
			var plain, derived float64
			for point, sum := range sums {
				plain += sum * s.basis(index, point, Plain)
				derived -= sum * s.basis(index, point, last) // by parts
			}
			for i, want := range []float64{plain, derived} {
				if got := sinks[i].Array[s.Offset(index)+lane]; !(math.Abs(got-want) <= tolerance*size*float64(len(sums))) {
					t.Fatalf("sink %d has %v at %v, not %v", i, got, index, want)
				}
			}
		}
	})
}

func TestTermsGiveTheComplexCoefficients(t *testing.T) {
	eachSubject(t, func(t *testing.T, s subject) {
		array, count := s.randomArray(2), 0
		values, size := s.values(Source{array, Plain}, 0)
		for j := range Coefficients(s.Modes) {
			var got, want complex128
			for point, value := range values {
				turns := 0.0
				for axis := len(s.Shape) - 1; axis >= 0; axis-- {
					n := s.Shape[axis]
					turns, point = turns+float64(j[axis]*(point%n)%n)/float64(n), point/n
				}
				want += cmplx.Rect(value/float64(len(values)), -2*math.Pi*turns)
			}
			for _, term := range s.Terms(nil, j) {
				part := complex(term.Sign*array[term.Offset]/j.Multiplicity(), 0)
				if term.Imaginary {
					part *= 1i
				}
				got += part
			}
			if count++; !(cmplx.Abs(got-want) <= tolerance*size) {
				t.Fatalf("mode %v is %v, not %v", j, got, want)
			}
		}
		if count != CoefficientCount(s.Modes) {
			t.Errorf("there are %d coefficients, not %d", count, CoefficientCount(s.Modes))
		}
	})
}

func TestTablesMeetTheirModes(t *testing.T) {
	eachSubject(t, func(t *testing.T, s subject) {
		label := func(j Mode) float64 { return float64(1 + j[0] + 100*j[1] + 10000*j[2]) }
		array, scaled, op := s.randomArray(3), simd.Rows(s.Rows()), simd.Scale
		if s.Spread {
			op = simd.ScaleByLane
		}
		s.machine.Do(op, s.Entries(), s.Operand(scaled), s.Operand(array), s.Table(s.Column(label)))
		for index := range s.Amplitudes() {
			if at := s.Offset(index); scaled[at] != label(OfAmplitude(index))*array[at] {
				t.Fatalf("amplitude %v was scaled by %v", index, scaled[at]/array[at])
			}
		}
	})
}

func TestRunsFollowTheAmplitudes(t *testing.T) {
	eachSubject(t, func(t *testing.T, s subject) {
		var got, want []int
		for index := range s.Amplitudes() {
			want = append(want, s.Offset(index))
		}
		for run := range s.Runs() {
			for i := range run.Count {
				got = append(got, run.Offset+i*run.Stride)
			}
		}
		if !slices.Equal(got, want) {
			t.Errorf("the runs cover the offsets %v, not %v", got, want)
		}
	})
}

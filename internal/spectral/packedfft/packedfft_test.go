package packedfft

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/testing/exactdft"
	"github.com/qwave/qwave/kernel"
)

// tolerance bounds the relative L² error, which grows like ε·√(log n).
const tolerance = 1e-15

func testLengths() []int {
	if testing.Short() {
		return []int{1, 2, 7, 30, 43, 65, 96, 129, 257, 289, 347, 512}
	}
	lengths := []int{625, 683, 729, 1000, 1024, 1331, 1369, 2048, 2187, 2209, 2401, 3127, 4099, 4913}
	for n := 1; n <= 512; n++ {
		lengths = append(lengths, n)
	}
	return lengths
}

func machine(b kernel.Backend) *simd.Machine {
	m := new(simd.Machine)
	kernel.Load(m, b)
	return m
}

func randomRows(rows int) []float64 {
	random, data := rand.New(rand.NewPCG(1, uint64(rows))), simd.Rows(rows)
	for i := range data {
		data[i] = random.NormFloat64()
	}
	return data
}

// dirty is work space whose old contents must not matter.
func dirty(rows int) []float64 {
	data := simd.Rows(rows)
	simd.Fill(data, math.NaN())
	return data
}

func lane(rows []float64, l int) []float64 {
	var x []float64
	for i := l; i < len(rows); i += simd.Lanes {
		x = append(x, rows[i])
	}
	return x
}

func distance(got, want []float64) float64 {
	var miss, size float64
	for i, w := range want {
		miss, size = miss+(got[i]-w)*(got[i]-w), size+w*w
	}
	return math.Sqrt(miss / size)
}

func TestBothDirectionsMatchTheExactSum(t *testing.T) {
	var worst float64
	for _, n := range testLengths() {
		p, l, x := New(n, n/2), n%simd.Lanes, randomRows(n)
		var exact []float64
		amplitudes := simd.Rows(LineRows(n / 2))
		for k, z := range exactdft.Forward(lane(x, l))[:n/2+1] {
			exact = append(exact, real(z), imag(z))
			if 2*k%n != 0 {
				z *= 2
			}
			amplitudes[k*simd.Pair+l], amplitudes[k*simd.Pair+simd.Lanes+l] = real(z)/float64(n), imag(z)/float64(n)
		}
		var first []float64
		for _, b := range kernel.Available() {
			line, back := dirty(LineRows(n/2)), dirty(n)
			p.Forward(machine(b), line, x, simd.Lanes, dirty(p.ScratchRows(1)))
			p.Inverse(machine(b), back, simd.Lanes, amplitudes, dirty(p.ScratchRows(1)))
			forward, inverse := distance(lane(line, l), exact), distance(lane(back, l), lane(x, l))
			if !(forward < tolerance && inverse < tolerance) {
				t.Errorf("%s, n = %d = %v: forward error %.2g, inverse %.2g", b, n, p, forward, inverse)
			}
			worst = max(worst, forward, inverse)
			all := slices.Concat(line[:(n/2+1)*simd.Pair], back)
			if first == nil {
				first = all
			} else if !slices.Equal(first, all) {
				t.Errorf("%s, n = %d: bits differ from the first backend's", b, n)
			}
		}
	}
	t.Logf("largest error %.2g", worst)
}

func TestLongTransformsMatchAtSampledModes(t *testing.T) {
	if testing.Short() {
		t.Skip("long")
	}
	for _, n := range []int{16384, 19683, 65537, 100003} {
		p, x, line := New(n, n/2), randomRows(n), dirty(LineRows(n/2))
		p.Forward(machine(kernel.Auto), line, x, simd.Lanes, dirty(p.ScratchRows(1)))
		var miss, size float64
		for k := 0; k <= n/2; k += n / 97 {
			want := exactdft.At(lane(x, 3), k)
			got := complex(line[k*simd.Pair+3], line[k*simd.Pair+simd.Lanes+3])
			miss, size = math.Hypot(miss, cmplx.Abs(got-want)), math.Hypot(size, cmplx.Abs(want))
		}
		if !(miss/size < tolerance) {
			t.Errorf("n = %d = %v: error %.2g", n, p, miss/size)
		}
	}
}

// A round trip from a tape, with few modes, must equal plain transforms of zero-padded lines.
func TestRoundTripTruncatesAndMultiplies(t *testing.T) {
	for _, b := range kernel.Available() {
		for _, n := range testLengths() {
			m, modes := machine(b), n/3
			kept := (modes + 1) * simd.Pair
			p, whole := New(n, modes), New(n, n/2)
			var lines, values [3][]float64
			for f := range lines {
				lines[f], values[f] = simd.Rows(LineRows(n/2)), simd.Rows(n)
				copy(lines[f][:kept], randomRows(LineRows(modes)+f))
				whole.Inverse(m, values[f], simd.Lanes, lines[f], dirty(whole.ScratchRows(1)))
			}
			for i := range values[0] {
				values[0][i] = values[0][i]*values[1][i] + values[2][i]
			}
			want, got := dirty(LineRows(n/2)), dirty(LineRows(modes))
			whole.Forward(m, want, values[0], simd.Lanes, dirty(whole.ScratchRows(1)))
			scratch := dirty(p.ScratchRows(len(lines)))
			tape := m.Record(func() {
				p.RoundTrip(m, [][]float64{got}, Unfiltered(lines[:]), Visitor{Visit: func(_, rows int, f [][]float64) {
					m.Do(simd.MulAdd, rows, simd.Each(f[0]), simd.Each(f[0]), simd.Each(f[1]), simd.Each(f[2]))
				}}, scratch)
			})
			tape.Play()
			tape.Play()
			if miss := distance(got, want[:kept]); !(miss < 4*tolerance) {
				t.Errorf("%s, n = %d = %v: error %.2g", b, n, p, miss)
			}
		}
	}
}

// The modes from K to n/3 go through the row of zeros and the dump.
func TestPrunedLeavesMatchTheExactSumWithAnyModes(t *testing.T) {
	for _, code := range prunedLeafCodelets {
		n, l := code.size, code.size%simd.Lanes
		x := randomRows(n)
		exact := exactdft.Forward(lane(x, l))
		for modes := range n/3 + 1 {
			var wantLine []float64
			wantBack := make([]float64, n)
			for k, z := range exact[:modes+1] {
				wantLine = append(wantLine, real(z), imag(z))
				for j := range wantBack {
					wantBack[j] += real(z * cmplx.Rect(1, 2*math.Pi*float64(j*k%n)/float64(n)))
				}
			}
			for _, b := range kernel.Available() {
				p, line, back := New(n, modes), simd.Rows(LineRows(modes)), dirty(n)
				p.Forward(machine(b), line, x, simd.Lanes, nil)
				p.Inverse(machine(b), back, simd.Lanes, line, nil)
				forward, inverse := distance(lane(line, l), wantLine), distance(lane(back, l), wantBack)
				if !(forward < 4*tolerance && inverse < 4*tolerance) {
					t.Errorf("%s, %d modes on %d points: forward error %.2g, inverse %.2g", b, modes, n, forward, inverse)
				}
			}
		}
	}
}

func TestFiltersEqualASeparateProduct(t *testing.T) {
	factor, filtered := func(mode int) float64 { return 0.5 + float64(mode) }, map[int]bool{}
	for _, b := range kernel.Available() {
		for _, n := range testLengths() {
			for _, turn := range []complex128{1, 1i} {
				m, modes := machine(b), n/3
				p := New(n, modes)
				filter := p.NewFilter(factor, turn != 1)
				if filter == nil {
					continue
				}
				filtered[p.radix] = true
				line, product := simd.Rows(LineRows(modes)), simd.Rows(LineRows(modes))
				copy(line, randomRows(2*(modes+1)))
				for i := range (modes + 1) * simd.Lanes {
					at := i/simd.Lanes*simd.Pair + i%simd.Lanes
					z := complex(line[at], line[at+simd.Lanes]) * complex(factor(i/simd.Lanes), 0) * turn
					product[at], product[at+simd.Lanes] = real(z), imag(z)
				}
				got, want := dirty(n), dirty(n)
				p.InverseOf(m, got, simd.Lanes, Source{line, filter}, dirty(p.ScratchRows(1)))
				p.Inverse(m, want, simd.Lanes, product, dirty(p.ScratchRows(1)))
				if miss := distance(got, want); !(miss < tolerance) {
					t.Errorf("%s, n = %d = %v, times %v: error %.2g", b, n, p, turn, miss)
				}
			}
		}
	}
	if !testing.Short() && len(filtered) != 14 { // a pruned leaf has the radix 0
		t.Errorf("only the radices %v were tried", filtered)
	}
}

func BenchmarkForward(b *testing.B) {
	for _, n := range []int{64, 65, 96, 128, 129, 192, 256, 257, 384, 1024} {
		p, m := New(n, n/2), machine(kernel.Auto)
		line, x, scratch := simd.Rows(LineRows(n/2)), randomRows(n), simd.Rows(p.ScratchRows(1))
		tape := m.Record(func() { p.Forward(m, line, x, simd.Lanes, scratch) })
		b.Run(fmt.Sprint(n, "=", p), func(b *testing.B) {
			for b.Loop() {
				tape.Play()
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*simd.Lanes), "ns/transform")
		})
	}
}

package spreadfft

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/spectral/packedfft"
	"github.com/qwave/qwave/internal/testing/exactdft"
	"github.com/qwave/qwave/kernel"
)

// tolerance bounds the relative L² error, which grows like ε·√(log n).
const tolerance = 1e-15

func testLengths() []int {
	if testing.Short() {
		return []int{1, 51, 68, 85, 102, 119, 128, 131, 600}
	}
	lengths := []int{625, 683, 729, 1000, 1024, 1250, 2048, 2401, 4099}
	for n := 1; n <= 280; n++ {
		lengths = append(lengths, n)
	}
	return lengths
}

// dirty is work space whose old contents must not matter.
func dirty(rows int) []float64 {
	data := simd.Rows(rows)
	simd.Fill(data, math.NaN())
	return data
}

// takingTurns is a workers of two, who work in reverse order and leave the values as they are.
func takingTurns(p Plan) packedfft.Workers {
	return packedfft.Workers{
		Share: func(count int, body func(worker, first, end int)) {
			body(1, count/2, count)
			if count > 1 {
				body(0, 0, count/2)
			}
		},
		Scratch: [][]float64{dirty(p.ScratchRows(1)), dirty(p.ScratchRows(1))},
		Visit:   func(int) packedfft.Visitor { return packedfft.Visitor{Visit: func(int, int, [][]float64) {}} },
	}
}

func kept(line []float64, modes int) []float64 {
	return slices.Concat(line[:modes+1], line[PartLen(modes):][:modes+1])
}

func distance(got, want []float64) float64 {
	var miss, size float64
	for i, w := range want {
		miss, size = miss+(got[i]-w)*(got[i]-w), size+w*w
	}
	return math.Sqrt(miss / size)
}

// A band-limited sequence is made by the inverse, and checked by the exact forward sum.
func TestTransformsAndRoundTripsMatchTheExactSum(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, n := range testLengths() {
		for _, modes := range []int{n / 2, n / 3} {
			p, part := New(n, modes), PartLen(modes)
			amplitudes, want := simd.Rows(LineRows(modes)), simd.Rows(LineRows(modes))
			for k := range modes + 1 {
				amplitudes[k] = 1 + random.Float64()
				want[k] = float64(n) * amplitudes[k]
				if 2*k%n != 0 {
					amplitudes[part+k] = random.NormFloat64()
					want[k], want[part+k] = want[k]/2, float64(n)/2*amplitudes[part+k]
				}
			}
			var first []float64
			for _, b := range kernel.Available() {
				m := new(simd.Machine)
				kernel.Load(m, b)
				values, line, returned := dirty(ValueRows(n)), dirty(LineRows(modes)), dirty(LineRows(modes))
				p.Inverse(m, values, amplitudes, dirty(p.ScratchRows(1)))
				clear(values[n:])
				p.Forward(m, line, values, dirty(p.ScratchRows(1)))
				m.Record(func() { p.RoundTrip(m, [][]float64{returned}, [][]float64{amplitudes}, takingTurns(p)) }).Play()
				all := slices.Concat(values[:n], kept(line, modes), kept(returned, modes))
				if first != nil {
					if !slices.Equal(first, all) {
						t.Errorf("%s, n = %d: bits differ from the first backend's", b, n)
					}
					continue
				}
				first = all
				exact := simd.Rows(LineRows(modes))
				for k, z := range exactdft.Forward(values[:n])[:modes+1] {
					exact[k], exact[part+k] = real(z), imag(z)
				}
				inverse, forward := distance(exact, want), distance(kept(line, modes), kept(exact, modes))
				both := distance(kept(returned, modes), kept(want, modes))
				if !(inverse < tolerance && forward < tolerance && both < 2*tolerance) {
					t.Errorf("n = %d = %v, K = %d: errors %.2g inverse, %.2g forward, %.2g returned", n, p, modes, inverse, forward, both)
				}
			}
		}
	}
}

package fft

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"

	"github.com/qwave/qwave/internal/testing/exactdft"
)

// tolerance bounds the relative L² error, which grows like ε·√(log n).
const tolerance = 1e-15

func testLengths() []int {
	if testing.Short() {
		return []int{1, 2, 9, 64, 65, 128, 257, 1031}
	}
	lengths := []int{625, 683, 729, 1000, 1024, 1331, 2053, 2187, 2209, 4096, 4099}
	for n := 1; n <= 512; n++ {
		lengths = append(lengths, n)
	}
	return lengths
}

func noise(n int) []float64 {
	random, x := rand.New(rand.NewPCG(7, uint64(n))), make([]float64, n)
	for i := range x {
		x[i] = random.NormFloat64()
	}
	return x
}

func distance(got, want []float64) float64 {
	return floats.Distance(got, want, 2) / floats.Norm(want, 2)
}

func mustBatch(t *testing.T, n int) *Batch {
	b, err := NewBatch(n)
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func TestBothFormsMatchTheExactSum(t *testing.T) {
	const count = 11 // a whole group of lanes, and part of one
	var single FFT
	worst := 0.0
	for _, n := range testLengths() {
		single.Reset(n)
		x, batch := noise(n), mustBatch(t, n)
		exact := exactdft.Forward(x)[:n/2+1]
		scaled := floats.ScaleTo(make([]float64, n), float64(n), x)
		coefficients, err := batch.Coefficients(nil, slices.Repeat(x, count))
		if err != nil {
			t.Fatal(err)
		}
		sequences, err := batch.Sequences(nil, slices.Repeat(exact, count))
		if err != nil {
			t.Fatal(err)
		}
		for name, miss := range map[string]float64{
			"Coefficients":       distance(parts(single.Coefficients(nil, x)), parts(exact)),
			"Sequence":           distance(single.Sequence(nil, exact), scaled),
			"Batch.Coefficients": distance(parts(coefficients[:len(exact)]), parts(exact)),
			"Batch.Sequences":    distance(sequences[:n], scaled),
		} {
			if worst = max(worst, miss); !(miss < tolerance) {
				t.Errorf("%s, n = %d: error %.2g", name, n, miss)
			}
		}
		if !slices.Equal(coefficients, slices.Repeat(coefficients[:len(exact)], count)) ||
			!slices.Equal(sequences, slices.Repeat(sequences[:n], count)) {
			t.Errorf("n = %d: a result depends on its place in the batch", n)
		}
	}
	t.Logf("largest error %.2g", worst)
}

func TestLongSequencesMatchAtSampledModes(t *testing.T) {
	if testing.Short() {
		t.Skip("long")
	}
	for _, n := range []int{65536, 65537, 78125, 131074, 262144} {
		x, single := noise(n), NewFFT(n)
		got := single.Coefficients(nil, x)
		var miss, size float64
		for k := 0; k <= n/2; k += n / 41 {
			want := exactdft.At(x, k)
			miss, size = math.Hypot(miss, cmplx.Abs(got[k]-want)), math.Hypot(size, cmplx.Abs(want))
		}
		floats.Scale(float64(n), x)
		if back := distance(single.Sequence(nil, got), x); !(miss/size < tolerance && back < 2*tolerance) {
			t.Errorf("n = %d: error %.2g, and %.2g there and back", n, miss/size, back)
		}
	}
}

func TestConventionsAreGonums(t *testing.T) {
	for _, n := range []int{1, 2, 3, 16, 45, 128, 250, 1000} {
		ours, theirs, x := NewFFT(n), fourier.NewFFT(n), noise(n)
		// These have imaginary parts at both ends, which must be ignored.
		coefficients := make([]complex128, n/2+1)
		copy(parts(coefficients), noise(n+2))
		want := theirs.Sequence(nil, coefficients)
		batched, _ := mustBatch(t, n).Sequences(nil, coefficients)
		// gonum's own error reaches several of our tolerances.
		if miss := max(distance(parts(ours.Coefficients(nil, x)), parts(theirs.Coefficients(nil, x))),
			distance(ours.Sequence(nil, coefficients), want), distance(batched, want)); !(miss < 10*tolerance) {
			t.Errorf("n = %d: %.2g from gonum", n, miss)
		}
		for i := range n {
			if ours.Freq(i) != theirs.Freq(i) || ours.Len() != theirs.Len() {
				t.Fatalf("n = %d: Freq(%d) = %v, want %v", n, i, ours.Freq(i), theirs.Freq(i))
			}
		}
	}
}

func TestANaNStaysInItsOwnSequenceAndCall(t *testing.T) {
	for _, n := range []int{12, 128, 255, 257, 1031, 2053} {
		x, batch, single := noise(9*n), mustBatch(t, n), NewFFT(n)
		want, _ := batch.Coefficients(nil, x)
		first := single.Coefficients(nil, x[:n])
		back := single.Sequence(nil, first)
		x[3*n] = math.NaN()
		got, _ := batch.Coefficients(nil, x)
		copy(got[3*len(first):], want[3*len(first):4*len(first)])
		if !slices.Equal(got, want) {
			t.Errorf("n = %d: a NaN reached another sequence", n)
		}
		spoiled := single.Coefficients(nil, x[3*n:4*n])
		if !slices.Equal(single.Sequence(nil, first), back) {
			t.Errorf("n = %d: a NaN reached a later Sequence", n)
		}
		single.Sequence(nil, spoiled)
		if !slices.Equal(single.Coefficients(nil, x[:n]), first) {
			t.Errorf("n = %d: a NaN reached a later Coefficients", n)
		}
	}
}

func TestTransformsAllocateNothing(t *testing.T) {
	for _, n := range []int{30, 1024, 4099} {
		single, batch, x := NewFFT(n), mustBatch(t, n), noise(n)
		z := make([]complex128, n/2+1)
		if got := testing.AllocsPerRun(2, func() {
			single.Sequence(x, single.Coefficients(z, x))
			z, _ = batch.Coefficients(z, x)
			x, _ = batch.Sequences(x, z)
		}); got != 0 {
			t.Errorf("n = %d: %v allocations", n, got)
		}
	}
}

func TestWrongLengthsAreNamed(t *testing.T) {
	single, batch := NewFFT(8), mustBatch(t, 8)
	panicked := func(f func()) (err error) {
		defer func() { err, _ = recover().(error) }()
		f()
		return nil
	}
	second := func(_ []complex128, err error) error { return err }
	_, short := batch.Sequences(make([]float64, 9), make([]complex128, 5))
	_, empty := NewBatch(0)
	_, huge := NewBatch(MaxLen + 1)
	for want, err := range map[string]error{
		"seq has length 7, not 8":                  panicked(func() { single.Coefficients(nil, make([]float64, 7)) }),
		"dst has length 4, not 5":                  panicked(func() { single.Coefficients(make([]complex128, 4), make([]float64, 8)) }),
		"coeff has length 4, not 5":                panicked(func() { single.Sequence(nil, make([]complex128, 4)) }),
		"index 8 is out of range":                  panicked(func() { single.Freq(8) }),
		"not -1":                                   panicked(func() { NewFFT(-1) }),
		"seqs has length 12, which is no multiple": second(batch.Coefficients(nil, make([]float64, 12))),
		"must come from NewBatch":                  second(new(Batch).Coefficients(nil, nil)),
		"dst has length 9, not 8":                  short,
		"not 0":                                    empty,
		"not 134217729":                            huge,
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

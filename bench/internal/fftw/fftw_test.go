package fftw

import (
	"math"
	"math/cmplx"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/qwave/qwave/bench/internal/measure"
	"github.com/qwave/qwave/internal/input/benchspec"
	"github.com/qwave/qwave/internal/testing/exactdft"
	"github.com/qwave/qwave/internal/testing/testenv"
)

func TestBaselines(t *testing.T) {
	if testing.Short() {
		t.Skip("compiles C")
	}
	b, err := Open(t.Context())
	if err != nil {
		testenv.Missing(t, err.Error())
	}
	defer b.Close()
	if !strings.HasPrefix(b.Version, "fftw-3.") {
		t.Errorf("the version is %q", b.Version)
	}

	// The norms come from a literal NumPy statement of the method, with no merged half steps.
	type shape = benchspec.Shape
	for _, known := range []struct {
		equation      benchspec.Equation
		modes, points shape
		norm          float64
	}{
		{benchspec.Paper, shape{12}, nil, 2.8344912054810125},
		{benchspec.Paper, shape{12}, shape{40}, 2.8344912054950586},
		{benchspec.Paper, shape{5, 7}, nil, 3.926042939185525},
		{benchspec.Paper, shape{5, 7}, shape{16, 24}, 3.9260428654611124},
		{benchspec.Paper, shape{3, 4, 5}, nil, 4.980454360374746},
		{benchspec.Paper, shape{3, 4, 5}, shape{10, 16, 16}, 4.980456009887802},
		{benchspec.Cubic, shape{12}, nil, 2.821578115003231},
		{benchspec.Cubic, shape{12}, shape{50}, 2.8215781150098196},
		{benchspec.Cubic, shape{5, 7}, nil, 3.885256934787897},
		{benchspec.Cubic, shape{3, 4, 5}, shape{16, 18, 24}, 4.881313551634623},
	} {
		const steps = 20
		c := measure.Case{Equation: known.equation, Modes: known.modes, Points: known.points}
		// The programs print 13 decimals. In float32, each step rounds a norm below 4 a few times.
		for form, tolerance := range map[Form]float64{Alone: 1e-13, Pairs: 1e-13, PairsFloat32: steps * 4 * 0x1p-23} {
			_, norm, err := b.Step(t.Context(), form, c, steps)
			if form != Alone && len(c.Modes) > 1 {
				if err == nil {
					t.Errorf("%v takes K = %v", form, c.Modes)
				}
			} else if err != nil || !(math.Abs(norm-known.norm) <= tolerance) {
				t.Errorf("%v, %+v: got %v, %v", form, known, norm, err)
			}
		}
	}

	batch := []float64{3, -1, 4, 1, -5, 9, 2, 6, -5, 3, 5, 8, 9, -7}
	for _, n := range []int{7, 14} {
		got, err := b.Forward(t.Context(), n, batch)
		if err != nil {
			t.Fatal(err)
		}
		for k, want := range exactdft.Forward(batch[:n]) {
			// A few roundings of sums below 64.
			if !(cmplx.Abs(got.Coefficients[k]-want) <= 4*64*0x1p-53) {
				t.Errorf("n = %d, k = %d: got %v, want %v", n, k, got.Coefficients[k], want)
			}
		}
	}
}

func TestOpenWithoutACompilerLeavesNothing(t *testing.T) {
	folder := t.TempDir()
	t.Setenv("TMPDIR", folder)
	t.Setenv("CC", filepath.Join(folder, "absent-compiler"))
	if _, err := Open(t.Context()); err == nil || !strings.Contains(err.Error(), "absent-compiler") {
		t.Errorf("got the error %v", err)
	}
	if left, err := os.ReadDir(folder); err != nil || len(left) > 0 {
		t.Errorf("left behind: %v, %v", left, err)
	}
}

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
	for _, known := range []struct {
		modes, points benchspec.Shape
		norm          float64
	}{
		{benchspec.Shape{12}, nil, 2.8344912054810125},
		{benchspec.Shape{12}, benchspec.Shape{40}, 2.8344912054950586},
		{benchspec.Shape{5, 7}, nil, 3.926042939185525},
		{benchspec.Shape{5, 7}, benchspec.Shape{16, 24}, 3.9260428654611124},
		{benchspec.Shape{3, 4, 5}, nil, 4.980454360374746},
		{benchspec.Shape{3, 4, 5}, benchspec.Shape{10, 16, 16}, 4.980456009887802},
	} {
		_, norm, err := b.Step(t.Context(), measure.Case{Modes: known.modes, Points: known.points}, 20)
		// The programs print 13 decimals.
		if err != nil || !(math.Abs(norm-known.norm) <= 1e-13) {
			t.Errorf("K = %v on %v: got %v, %v; want %v", known.modes, known.points, norm, err, known.norm)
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

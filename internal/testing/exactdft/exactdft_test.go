package exactdft

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"os/exec"
	"strings"
	"testing"

	"github.com/qwave/qwave/internal/testing/testenv"
)

const mpmathTransform = `
import sys, mpmath
mpmath.mp.prec = 200
for line in sys.stdin:
    x = [mpmath.mpf(float(word)) for word in line.split()]
    n = len(x)
    roots = [mpmath.expjpi(mpmath.mpf(-2 * j) / n) for j in range(n)]
    for k in range(n // 2 + 1):
        c = mpmath.mpc(mpmath.fdot(x, (roots[j * k % n] for j in range(n))))
        print(repr(float(c.real)), repr(float(c.imag)))
`

func TestForwardIsCorrectlyRounded(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var inputs [][]float64
	var text strings.Builder
	for _, n := range []int{1, 2, 3, 8, 30, 97, 128} {
		x := make([]float64, n)
		for j := range x {
			x[j] = random.NormFloat64()
			fmt.Fprint(&text, x[j], " ")
		}
		fmt.Fprintln(&text)
		inputs = append(inputs, x)
	}
	python := exec.Command(testenv.Python(t, "mpmath"), "-c", mpmathTransform)
	python.Stdin = strings.NewReader(text.String())
	output, err := python.Output()
	if err != nil {
		t.Fatal(err)
	}
	expected := strings.NewReader(string(output))
	for _, x := range inputs {
		for k, got := range Forward(x) {
			var re, im float64
			if _, err := fmt.Fscan(expected, &re, &im); err != nil {
				t.Fatal(err)
			}
			// Far below an ulp, so only a part that should be 0 may differ.
			if cmplx.Abs(got-complex(re, im)) > 1e-28 {
				t.Errorf("n = %d, k = %d: got %v, want %v", len(x), k, got, complex(re, im))
			}
			if single := At(x, k); single != got {
				t.Errorf("n = %d, k = %d: At gives %v, Forward %v", len(x), k, single, got)
			}
		}
	}
}

func TestRootsOfLongTransformsCancel(t *testing.T) {
	for _, n := range []int{4099, 65536} {
		ones := make([]float64, n)
		for j := range ones {
			ones[j] = 1
		}
		for _, k := range []int{1, 7, n / 2, n - 1} {
			// Each of n additions rounds a partial sum of at most n.
			if got := cmplx.Abs(At(ones, k)); got > math.Ldexp(float64(n)*float64(n), -104) {
				t.Errorf("n = %d: coefficient %d of a constant is %g", n, k, got)
			}
		}
	}
}

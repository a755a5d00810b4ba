package random

import (
	"fmt"
	"math"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/qwave/qwave/internal/model/expr"
	"github.com/qwave/qwave/internal/testing/testenv"
)

var normal = NormalFormula(expr.Variable("p"), expr.Variable("q"))

func drawNormal(s Stream, member int, mode uint64) float64 {
	p, q := s.Pair(member, mode)
	return normal.Eval(map[string]float64{"p": p, "q": q})
}

// recordedDraws were made by numpyDraw. They hold for good.
var recordedDraws = []struct {
	seed          int64
	place         string
	index, member int
	j             []int
	p, q          float64
}{
	{0, "parameters.amp", 0, 0, nil, 0.9632821472282566, 0.27767055078557},
	{1, "initial.u_hat.phase", 0, 3, []int{17}, 0.8322837910520443, 0.2709057381411094},
	{-5, "initial.ut_hat.re", 2, 999999, []int{-4, 9}, 0.9534974054983235, 0.8441545778265068},
	{2147483647, "initial.u_hat.im", 1, 100000000, []int{3, -2, 1}, 0.22601750045725633, 0.7329141287152635},
}

// numpyDraw states the formulas of docs/expressions.md on NumPy's generator,
// which increments its counter before use.
const numpyDraw = `
import sys, numpy
place = sys.argv[1]
seed, index, member, *j = map(int, sys.argv[2:])
h = 0xcbf29ce484222325
for byte in place.encode():
    h = (h ^ byte) * 0x100000001b3 % 2**64
mode = sum(n * 2**(axis * (64 // len(j))) for axis, n in enumerate(j)) % 2**64
counter = member + (mode << 64) + (index << 128)
words = numpy.random.Philox(key=seed % 2**64 + (h << 64), counter=(counter - 1) % 2**256).random_raw(2)
print(*((int(w) // 2**12 + 0.5) / 2**52 for w in words))
`

func TestDrawsNeverChange(t *testing.T) {
	for _, d := range recordedDraws {
		s := NewStream(d.seed, d.place, d.index)
		if p, q := s.Pair(d.member, Mode(d.j)); p != d.p || q != d.q || s.Uniform(d.member, Mode(d.j)) != d.p {
			t.Errorf("%+v: got %v, %v", d, p, q)
		}
	}
}

func TestRecordedDrawsAreNumPys(t *testing.T) {
	if testing.Short() {
		t.Skip("calls Python")
	}
	python := testenv.Python(t, "numpy")
	for _, d := range recordedDraws {
		args := []string{"-c", numpyDraw, d.place}
		for _, n := range append([]int{int(d.seed), d.index, d.member}, d.j...) {
			args = append(args, strconv.Itoa(n))
		}
		out, err := exec.Command(python, args...).CombinedOutput()
		if err != nil || strings.TrimSpace(string(out)) != fmt.Sprint(d.p, d.q) {
			t.Errorf("%+v: NumPy gives %s (%v)", d, out, err)
		}
	}
}

func TestUnitIntervalIsOpen(t *testing.T) {
	if low, high := unitInterval(0), unitInterval(math.MaxUint64); low != 0x1p-53 || high != 1-0x1p-53 {
		t.Errorf("the extreme draws are %v and %v", low, high)
	}
}

func TestModesAreDistinct(t *testing.T) {
	indices := []int{1 - 1<<20, -2, -1, 0, 1, 2, 1<<20 - 1}
	seen := map[uint64][]int{}
	for _, x := range indices {
		for _, y := range indices {
			for _, z := range indices {
				j := []int{x, y, z}
				if other, ok := seen[Mode(j)]; ok {
					t.Fatalf("%v and %v share their draws", j, other)
				}
				seen[Mode(j)] = j
			}
		}
	}
}

func TestDistributions(t *testing.T) {
	const n = 10000
	s := NewStream(1, "initial.u", 0)
	uniformCDF := func(x float64) float64 { return x }
	normalCDF := func(x float64) float64 { return math.Erfc(-x/math.Sqrt2) / 2 }
	for name, c := range map[string]struct {
		draw func(i int) float64
		cdf  func(float64) float64
	}{
		"uniform by member": {func(i int) float64 { return s.Uniform(i, 0) }, uniformCDF},
		"uniform by mode":   {func(i int) float64 { return s.Uniform(0, Mode([]int{i})) }, uniformCDF},
		"normal":            {func(i int) float64 { return drawNormal(s, i, 0) }, normalCDF},
	} {
		sample := make([]float64, n)
		for i := range sample {
			sample[i] = c.draw(i)
		}
		slices.Sort(sample)
		worst := 0.0
		for i, x := range sample {
			worst = max(worst, math.Abs(c.cdf(x)-(float64(i)+0.5)/n))
		}
		// Kolmogorov's statistic exceeds 1.95/√n once in a thousand samples.
		if worst > 1.95/math.Sqrt(n) {
			t.Errorf("%s: the distribution is off by %g", name, worst)
		}
	}
}

package sampled

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestWindowGathersWhatItsIndicesSay(t *testing.T) {
	array := make([]float64, 3*4*5)
	for i := range array {
		array[i] = float64(i)
	}
	w := Whole([]int{3, 4, 5}).Trimmed(2, 1, 0).Ordered("zxy").Trimmed(0, 0, 1)
	got := make([]float64, w.Points())
	w.Gather(got, array)
	var want []float64
	for x := range 3 {
		for y := range 4 {
			for z := range 3 {
				want = append(want, float64((z*4+x)*5+y+1))
			}
		}
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// Random fields of any smoothness show their endpoint, and never seem to have one that they lack.
func TestEndsOfRandomFields(t *testing.T) {
	random, missed := rand.New(rand.NewPCG(1, 2)), 0
	const trials = 2000
	for trial := range trials {
		n := 8 + random.IntN(200)
		values := make([]float64, n+1)
		for j := range 1 + random.IntN(n/3) {
			amplitude, phase := random.NormFloat64(), float64(trial%2)*random.Float64()*2*math.Pi // half are even
			for i := range values {
				values[i] += amplitude * math.Cos(float64(j+1)*2*math.Pi*float64(i)/float64(n)+phase)
			}
		}
		if CompareEnds(values[:n], []int{n}, 0) == Repeated {
			t.Errorf("trial %d seems to have an endpoint", trial)
		}
		if CompareEnds(values, []int{n + 1}, 0) != Repeated {
			missed++
		}
	}
	// A field may by chance be as smooth with the endpoint as without.
	if missed > trials/100 {
		t.Errorf("%d of %d endpoints are missed", missed, trials)
	}
	t.Log("missed", missed)
}

package budget

import "testing"

func TestWorkersFitTheMemory(t *testing.T) {
	need := Need(func(workers int) float64 { return 100 + 10*float64(workers) })
	for _, c := range []struct {
		free         float64
		wanted, want int
	}{{1000, 4, 4}, {130, 4, 3}, {129, 4, 2}, {110, 4, 1}, {1000, 0, 1}} {
		if got, err := need.within(c.free, c.wanted); got != c.want || err != nil {
			t.Errorf("%+v: got %d, %v", c, got, err)
		}
	}
	const want = "needs about 110 B of memory, and 109 B is available"
	if _, err := need.within(109, 4); err == nil || err.Error() != want {
		t.Errorf("the error is %v", err)
	}
}

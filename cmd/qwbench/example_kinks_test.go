package main

import "math"

// bounces returns the times at which u at the centre falls through 0.
func (r exampleResult) bounces(member int) (times []float64) {
	t, u := r.read("time"), r.read("centre", member)
	for i := 1; i < len(u); i++ {
		if u[i-1] > 0 && u[i] <= 0 {
			times = append(times, t[i-1]+(t[i]-t[i-1])*u[i-1]/(u[i-1]-u[i]))
		}
	}
	return times
}

// checkBounces takes speeds on both sides of each edge of the first window, two
// just under the critical speed, and two above it.
func checkBounces(r exampleResult) {
	v := r.read("v")
	for member, want := range map[int]int{0: 3, 1: 2, 2: 2, 3: 3, 6: 1, 7: 1} {
		if got := len(r.bounces(member)); min(got, 3) != want {
			r.Errorf("at the speed %v the kinks meet %d times", v[member], got)
		}
	}
	// The time T between two bounces grows without bound, and 1/T² falls linearly to 0.
	var rates [2]float64
	for i := range rates {
		times := r.bounces(4 + i)
		rates[i] = 1 / ((times[1] - times[0]) * (times[1] - times[0]))
	}
	if critical := v[5] + (v[5]-v[4])*rates[1]/(rates[0]-rates[1]); !(math.Abs(critical-0.2598) < 1e-4) {
		r.Errorf("the critical speed is %v", critical)
	}
}

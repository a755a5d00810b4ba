package main

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// These check the examples of docs/gallery.md against the known figures there.

func (r exampleResult) near(what string, got, want, tolerance float64) {
	if r.Logf("%s is %.5f", what, got); !(math.Abs(got-want) <= tolerance) {
		r.Errorf("%s is %v, not %v within %v", what, got, want, tolerance)
	}
}

// checkQuench is for the fastest and the slowest quench alone.
func checkQuench(r exampleResult) {
	var counts [2][]float64
	for member := range r.store.Members {
		count := r.read("kinks", member, r.store.Times-1)[0]
		counts[2*member/r.store.Members] = append(counts[2*member/r.store.Members], count)
	}
	var logMeans [2]float64
	variance := 0.0
	for i, own := range counts {
		mean, deviation := stat.MeanStdDev(own, nil)
		logMeans[i], variance = math.Log(mean), variance+math.Pow(deviation/mean, 2)/float64(len(own))
	}
	r.near("the exponent", (logMeans[1]-logMeans[0])/math.Log(64), -0.25, 3*math.Sqrt(variance)/math.Log(64))
}

func checkThermal(r exampleResult) {
	var means []float64
	for member := range r.store.Members {
		means = append(means, stat.Mean(r.read("mean_square", member)[30:], nil))
	}
	mean, deviation := stat.MeanStdDev(means, nil)
	r.near("⟨u²⟩", mean, 0.581, 4*stat.StdErr(deviation, float64(len(means))))
}

func checkPreheating(r exampleResult) {
	const period, savesPerPeriod = 7.4162987, 16
	chi := r.read("chi_average", 0)
	r.near("the rate", math.Log(math.Abs(chi[4*savesPerPeriod]/chi[3*savesPerPeriod]))/period, 0.235896, 1e-5)
	r.conserves("energy", 0, 1e-5)
}

// checkQBalls is for the phases 0, π/2 and π.
func checkQBalls(r exampleResult) {
	const w = 0.8
	c := math.Sqrt(2*w*w - 1)
	each, last := 4*math.Sqrt2*w*math.Atanh(math.Sqrt((1-c)/(1+c))), r.store.Times-1
	for member, gain := range []bool{false, true, false} {
		r.near("the charge", r.read("charge", member, last)[0], 2*each, 1e-5) // the balls overlap a little
		if left := r.read("charge_on_the_left", member, last)[0]; (math.Abs(left-each) > 0.01) != gain {
			r.Errorf("member %d ends with the charge %v on the left", member, left)
		}
	}
}

func checkOscillon(r exampleResult) {
	energy, centre := r.read("energy", 0), r.read("centre", 0)
	r.near("the energy before the sponge is reached", energy[20]/energy[0], 1, 1e-3)
	if late := centre[len(centre)-20:]; energy[len(energy)-1] > 0.9*energy[0] || slices.Max(late) < 0 {
		r.Errorf("the energy falls from %v to %v, and the centre still reaches %v", energy[0], energy[len(energy)-1], slices.Max(late))
	}
}

func checkString(r exampleResult) {
	r.conserves("energy", 0, 1e-8)
	ut, steepest := r.read("ut", 0, r.store.Times-1), 0.0
	for i := range ut[1:] {
		steepest = max(steepest, math.Abs(ut[i+1]-ut[i])*float64(len(ut))/(2*math.Pi))
	}
	if steepest < 5 { // it is at most 1 on a linear string
		r.Errorf("the slope of u_t reaches only %v", steepest)
	}
}

// The edge is a twentieth as wide as the pulse.
func checkMedium(r exampleResult) {
	r.near("the echo", slices.Max(r.read("reflected", 0)[r.store.Times/2:]), 1.0/3, 0.01)
	r.near("the transmitted height", slices.Max(r.read("transmitted", 0)), 4.0/3, 0.01)
	r.conserves("energy", 0, 1e-8)
}

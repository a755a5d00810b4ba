// Methods draws docs/images/methods.png, from which the advice in docs/mathematics.md
// comes, and prints how long each method takes to reach some errors. Run it from the
// root of the repository, on an idle machine: go run ./bench/internal/methods
package main

import (
	"fmt"
	"log"
	"math"
	"slices"

	"github.com/qwave/qwave/internal/analysis/converge"
	"github.com/qwave/qwave/internal/analysis/plots"
	"github.com/qwave/qwave/internal/input/builtin"
	"github.com/qwave/qwave/internal/input/job"
	"github.com/qwave/qwave/kernel"
)

// The steps of a study halve from 32 times the job's.
var problems = []struct {
	title, example string
	sets           []string
}{
	{"a = 0: a breather", "breather", []string{"space.modes=200", "time.step=1/32"}},
	{"a = 0, weak force: g = −u³ from random data", "ensemble", []string{`equation={g="-u^3", kappa=0.05}`, "space.scheme=padded",
		"ensemble.members=1", "time.end=10", "time.step=1/16"}},
	{"κa small, many modes: the paper's, K = 256", "paper", []string{"space.modes=256", "space.scheme=padded", "time.end=4", "time.step=1/128"}},
	{"κa not small: a simple wave, K = 32", "simple-wave", []string{"space.modes=32", "space.scheme=padded", "time.end=7", "time.step=1/64"}},
}

func main() {
	var titles []string
	var studies []converge.StepStudy
	for _, p := range problems {
		study, err := measure(p.example, p.sets)
		if err != nil {
			log.Fatalf("%s: %v", p.title, err)
		}
		titles, studies = append(titles, p.title), append(studies, study)
		fmt.Printf("%s: ms to each error\n", p.title)
		for _, goal := range []float64{1e-2, 1e-4, 1e-6, 1e-8} {
			fmt.Printf("  %.0e:", goal)
			for _, curve := range study.Curves {
				fmt.Printf("  %s %.3g", curve[0].Method, 1e3*secondsTo(curve, goal))
			}
			fmt.Println()
		}
	}
	if err := plots.Methods(titles, studies).Save("docs/images/methods.png"); err != nil {
		log.Fatal(err)
	}
}

// measure keeps each run's least time of a few studies, and leaves out errors that are not
// known or above 1, and the splitting methods where they can resonate.
func measure(example string, sets []string) (best converge.StepStudy, err error) {
	const repeats = 3
	text, _ := builtin.Text(example)
	j, err := job.Parse(example, []byte(text), "", append([]string{"time.method=ti1"}, sets...))
	if err != nil {
		return best, err
	}
	for range repeats {
		plan, err := converge.NewPlan(j.Resolved, converge.Options{Backend: kernel.Available()[0], Workers: 1})
		if err != nil {
			return best, err
		}
		study, err := plan.Run(func(float64) {})
		if err != nil {
			return best, err
		}
		if best.Curves == nil {
			best = study.InStep[0]
		}
		for m, curve := range study.InStep[0].Curves {
			for i, p := range curve {
				kept := &best.Curves[m][i]
				if kept.Seconds = min(kept.Seconds, p.Seconds); p.Limited || p.Unasked || p.Error > 1 {
					kept.Error = math.NaN()
				}
			}
		}
	}
	best.Curves = slices.DeleteFunc(best.Curves, func(c converge.Curve) bool { return c[0].Method == "ti2" }) // between ti1 and ti3
	return best, nil
}

// secondsTo interpolates, in logarithms, the time at which the error first falls to the goal.
func secondsTo(curve converge.Curve, goal float64) float64 {
	i := slices.IndexFunc(curve, func(p converge.Point) bool { return p.Error <= goal })
	if i < 0 {
		return math.NaN()
	}
	if i == 0 || math.IsNaN(curve[i-1].Error) {
		return curve[i].Seconds
	}
	a, b := curve[i-1], curve[i]
	return a.Seconds * math.Pow(b.Seconds/a.Seconds, math.Log(a.Error/goal)/math.Log(a.Error/b.Error))
}

package main

import (
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/qwave/qwave/internal/input/builtin"
	"github.com/qwave/qwave/internal/store"
)

// exampleResult is the store of an example that ran without a warning.
type exampleResult struct {
	*testing.T
	store *store.Store
}

// exampleChecks test what each example's comments promise. Flags keep the
// larger ensembles quick. Tolerances allow for an error of order hᵖ, at the
// example's own step h and order p.
var exampleChecks = map[string]struct {
	flags []string
	check func(exampleResult)
}{
	"paper":         {check: checkNormStays},
	"custom-method": {[]string{"--set", "time.order=4"}, checkNormStays},
	"ensemble": {[]string{"--set", "ensemble.members=16"}, func(r exampleResult) {
		if alive := r.read("alive"); slices.Min(alive) != 16 {
			r.Errorf("alive: %v", alive)
		}
	}},
	"breather": {check: func(r exampleResult) {
		r.matches(1e-6, func(x, t, _ float64) float64 {
			return 4 * math.Atan(0.8/0.6*math.Sin(0.6*t)/math.Cosh(0.8*(x-50)))
		})
		r.conserves("energy", 0, 1e-6)
	}},
	"simple-wave": {check: func(r exampleResult) {
		r.matches(1e-8, func(x, t, u float64) float64 { return 0.2 * math.Sin(x-t*math.Sqrt(1+u)) })
		r.conserves("area_of_square", 0, 1e-8)
	}},
	"phi4": {[]string{"--set", "ensemble.members=8"}, func(r exampleResult) {
		// Kinks are captured below a speed of about 0.26, but for narrow windows.
		for member, escapes := range map[int]bool{0: true, 1: false, 7: true} {
			r.conserves("energy", member, 1e-6)
			// Between kinks that have parted, u is near 1.
			u := r.read("u", member, r.store.Times-1)
			if aside := u[len(u)*34/80]; (aside > 0) != escapes {
				r.Errorf("member %d ends with u = %v at x = 34", member, aside)
			}
		}
	}},
	"kinks": {[]string{"--set", "parameters.v=[0.1915, 0.193, 0.203, 0.2038, 0.256, 0.258, 0.2605, 0.28]"}, checkBounces},
	"pairs": {[]string{"--set", "parameters={ strength = [0.7, 1.4], width = [2, 2.5] }"}, func(r exampleResult) {
		// In a time of 30, kinks part by less than 60.
		for member, parts := range []bool{false, false, true, true} {
			if separation := r.read("separation", member, 1)[0]; (separation > 20) != parts || !(math.Abs(separation) < 2 || parts) {
				r.Errorf("member %d ends with a separation of %v", member, separation)
			}
		}
	}},
	"quench":     {[]string{"--set", "parameters.tau=[1024, 65536]", "--set", "ensemble.repeats=16"}, checkQuench},
	"thermal":    {[]string{"--set", "ensemble.members=16"}, checkThermal},
	"preheating": {[]string{"--set", "time.end=7.4162987*4", "--set", "space.modes=[40, 40]"}, checkPreheating},
	"q-balls":    {[]string{"--set", `parameters.phase=[0, "pi/2", "pi"]`}, checkQBalls},
	"oscillon":   {[]string{"--set", "time.end=48", "--set", "time.method=strang", "--check=off"}, checkOscillon},
	"string":     {check: checkString},
	"medium":     {check: checkMedium},
	"domains": {check: func(r exampleResult) {
		r.conserves("energy", 0, 1e-6)
		if u := r.read("u", 0, r.store.Times-1); slices.Min(u) > -1 || slices.Max(u) < 1 {
			r.Errorf("u ends between %v and %v", slices.Min(u), slices.Max(u))
		}
	}},
}

func TestExamplesDoWhatTheySay(t *testing.T) {
	if testing.Short() {
		t.Skip("runs whole jobs")
	}
	t.Parallel()
	for _, name := range builtin.Names() {
		t.Run(name, func(t *testing.T) {
			example, ok := exampleChecks[name]
			if !ok {
				t.Fatal("add a check for this example")
			}
			example.check(runExample(t, name, example.flags))
		})
	}
}

func runExample(t *testing.T, name string, flags []string) exampleResult {
	dir := t.TempDir()
	text, _ := builtin.Text(name)
	if err := os.WriteFile(filepath.Join(dir, "job.toml"), []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	command := exec.Command("qwbench", append([]string{"run", "job.toml"}, flags...)...)
	command.Dir = dir
	if output, err := command.CombinedOutput(); err != nil || strings.Contains(string(output), "warning:") {
		t.Fatalf("%v\n%s", err, output)
	}
	s, err := store.Open(filepath.Join(dir, "job.zarr"))
	if err != nil {
		t.Fatal(err)
	}
	return exampleResult{t, s}
}

func (r exampleResult) read(name string, leading ...int) []float64 {
	values, err := r.store.Read(name, leading...)
	if err != nil {
		r.Fatal(err)
	}
	return values
}

// The linear flow keeps the norm, and the paper's force is of size κ = 0.01.
func checkNormStays(r exampleResult) { r.conserves("norm", 0, 0.05) }

func (r exampleResult) conserves(name string, member int, tolerance float64) {
	series := r.read(name, member)
	if drift := (slices.Max(series) - slices.Min(series)) / series[0]; !(drift <= tolerance) {
		r.Errorf("%s of member %d drifts by %.2g", name, member, drift)
	}
}

// matches compares u with an exact solution, which may be implicit in u.
func (r exampleResult) matches(tolerance float64, exact func(x, t, u float64) float64) {
	x, times, worst := r.read("x"), r.read("time"), 0.0
	for i, u := range r.read("u", 0) {
		worst = max(worst, math.Abs(u-exact(x[i%len(x)], times[i/len(x)], u)))
	}
	if !(worst <= tolerance) {
		r.Errorf("u is %.2g from the exact solution", worst)
	}
}

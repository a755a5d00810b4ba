package ensemble

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/qwave/qwave/internal/input/job"
	"github.com/qwave/qwave/internal/store"
)

// from loads a job that starts from the store at a path.
func from(t *testing.T, source, text string, sets ...string) (*job.Job, error) {
	file := filepath.Join(t.TempDir(), "next.toml")
	os.WriteFile(file, []byte(text), 0o666)
	return LoadJob(file, append([]string{"initial.from='" + source + "'"}, sets...))
}

func largestDifference(a, b []float64) (largest float64) {
	for i := range a {
		if !math.IsNaN(a[i]) || !math.IsNaN(b[i]) {
			largest = max(largest, math.Abs(a[i]-b[i]))
		}
	}
	return largest
}

// A linear wave goes on under another mass, for which there is an exact solution.
func TestQuenchFromEachFormOfAStore(t *testing.T) {
	const before = `
space = { modes = [3, 2] }
time = { step = 0.1, end = 1 }
ensemble = { members = 11 }
initial = { u = "(1 + member)*sin(2*x - y + 0.3)" }
output = { every = 0.5 }
`
	const after = `
equation = { mass = 2 }
space = { modes = [2, 4] }
time = { step = 0.1, end = 2 }
output = { fields = ["u"], points = 5 }
`
	for name, c := range map[string]struct {
		before, after []string
		start         float64
	}{
		"state":        {[]string{"output.fields=[]"}, nil, 1},
		"coefficients": {[]string{`output.fields=["u_hat", "ut_hat"]`}, []string{"initial.from_time=0.5"}, 0.5},
		"values":       {nil, []string{"initial.from_time=0.5"}, 0.5},
		"mixed":        {[]string{`output.fields=["u_hat", "ut"]`, "output.keep_state=false"}, []string{"space.modes=[30, 40]"}, 1},
	} {
		source := finish(t, parse(before, c.before...), newPath(t), unchecked(2))
		s := finish(t, must(from(t, source.Path(), after, c.after...)), newPath(t), unchecked(2))
		if times := must(s.Read("time")); !slices.Equal(times, []float64{c.start, 2}) || s.Members != 11 {
			t.Fatalf("%s: %d members, at the times %v", name, s.Members, times)
		}
		was, is := math.Sqrt(6), 3.0
		factor := math.Cos(was*c.start)*math.Cos(is*(2-c.start)) - was/is*math.Sin(was*c.start)*math.Sin(is*(2-c.start))
		var want []float64
		for _, x := range must(s.Read("x")) {
			for _, y := range must(s.Read("y")) {
				want = append(want, 11*factor*math.Sin(2*x-y+0.3))
			}
		}
		if difference := largestDifference(must(s.Read("u", 10, 1)), want); !(difference < 1e-13) {
			t.Errorf("%s: off by %g", name, difference)
		}
	}
}

const goingOn = `
space = { modes = 6 }
time = { step = "1/64", end = 2 }
output = { fields = ["u_hat", "ut_hat"] }
`

// The kept state owes the end of a nonlinear step, which the earlier job's solver must supply.
func TestKeptStateGivesTheStoredCoefficients(t *testing.T) {
	for _, sets := range [][]string{nil, {"time.method=bm4"}, {"time.precision=float32"}, {"time.end=1.1"}} {
		full := finish(t, parse(mixedJob, append(sets, `output.fields=["u_hat", "ut_hat"]`)...), newPath(t), unchecked(2))
		bare := finish(t, parse(mixedJob, append(sets, "output.fields=[]")...), newPath(t), unchecked(2))
		s := finish(t, must(from(t, bare.Path(), goingOn)), newPath(t), unchecked(2))
		for _, name := range []string{"u_hat", "ut_hat"} {
			for member := range s.Members {
				if got, want := must(s.Read(name, member, 0)), must(full.Read(name, member, full.Times-1)); largestDifference(got, want) != 0 {
					t.Fatalf("%q: %s of member %d is %v, want %v", sets, name, member, got, want)
				}
			}
		}
	}
}

func TestFailedMembersStayFailed(t *testing.T) {
	source := finish(t, parse(mixedJob), newPath(t), unchecked(2))
	s := finish(t, must(from(t, source.Path(), goingOn)), newPath(t), unchecked(2))
	for _, name := range []string{"status", "t_failed"} {
		if got := must(s.Read(name)); !sameBits(got, must(source.Read(name))) {
			t.Errorf("%s is %v", name, got)
		}
	}
	// Member 5 fails only after this time.
	s = finish(t, must(from(t, source.Path(), goingOn, "initial.from_time=0", "ensemble.members=21")), newPath(t), unchecked(2))
	if status := must(s.Read("status")); len(status) != 21 || status[5] != 0 || status[20] != 2 {
		t.Errorf("status is %v", status)
	}
}

func TestStoreOfFormat1ServesAsASource(t *testing.T) {
	source := must(store.Open(unpack(t, finishedFixture)))
	modes := "space.modes=" + source.Identity["space.modes"]
	s := finish(t, must(from(t, source.Path(), goingOn, modes, "time.end=9", `output.fields=["u", "ut_hat"]`)), newPath(t), unchecked(2))
	for _, name := range []string{"u", "ut_hat"} {
		if difference := largestDifference(must(s.Read(name, 1, 0)), must(source.Read(name, 1, source.Times-1))); !(difference < 1e-14) {
			t.Errorf("%s is off by %g", name, difference)
		}
	}
}

func TestSourcesThatCannotServe(t *testing.T) {
	bare, unfinished := finish(t, parse(mixedJob, "output.fields=[]"), newPath(t), unchecked(2)).Path(), newPath(t)
	must(run(t.Context(), parse(mixedJob), unfinished, sharded(0, 2)))
	for _, c := range []struct{ source, set, want string }{
		{bare, "initial.from_time=0.5", "initial.from: " + bare + " holds neither u nor u_hat"},
		{bare, "initial.from_time=0.6", "initial.from_time: " + bare + " has not saved the time 0.6"},
		{bare, "initial.u=1", "initial.u: cannot be used with initial.from"},
		{bare, "space.length=5", "space.length"},
		{bare, "space.modes=[4, 4]", "axes"},
		{bare, "ensemble.members=44", "has 43 members"},
		{bare, "parameters.a=[1, 2]", "set ensemble.members = 2"},
		{bare, "fields.phi={mass=1}", "phi"},
		{unfinished, "time.end=2", "is not finished"},
		{newPath(t), "time.end=2", "no store here"},
	} {
		if _, err := from(t, c.source, goingOn, c.set, "output={}"); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: the error is %v", c.set, err)
		}
	}
	options := unchecked(1)
	options.Overwrite = true
	if _, err := Prepare(must(from(t, bare, goingOn)), bare, options); err == nil || !strings.Contains(err.Error(), "initial.from") {
		t.Errorf("a run into its own source: %v", err)
	}
	if warnings := must(from(t, bare, goingOn, "time.end=1")).Warnings(); len(warnings) != 1 || !strings.Contains(warnings[0], "time.start = 0") {
		t.Errorf("an end before the start: %q", warnings)
	}
}

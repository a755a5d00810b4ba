package ensemble

import (
	"math"
	"slices"
	"testing"

	"github.com/qwave/qwave/internal/store"
)

const noisySystem = `
space = { modes = [3, 2], length = [4, 6], origin = [-2, 1] }
time = { step = "1/512", start = 1, end = 2.5 }
ensemble = { members = 43, seed = 3 }
parameters = { m = { uniform = [0.5, 1.5] } }
fields.phi = { mass = "m", g = "-phi*chi^2 + sin(pi*x/2 - t)", damping = "1/t", noise = 0.3 }
fields.chi = { speed = 0.5, g = "-chi*phi^2", flux = ["phi/9", "chi_t/9"], noise = "exp(-k)" }
initial = { chi = "3" }
[output]
every = 0.25
fields = ["phi", "chi", "chi_t_hat"]
statistics = true
`

func TestNoisySystemsSurviveStopsAndShards(t *testing.T) {
	j := parse(noisySystem)
	expectStopsChangeNothing(t, j)
	path := finelyCut(t, j)
	must(run(t.Context(), j, path, sharded(1, 2)))
	expectSameBits(t, finish(t, j, path, sharded(0, 2)), finish(t, j, finelyCut(t, j), workers(1)))
}

func TestEachFieldHasItsOwnVariables(t *testing.T) {
	j := parse(noisySystem, "time.step=1/8")
	s := finish(t, j, finelyCut(t, j), workers(1))
	if x, y := must(s.Read("x")), must(s.Read("y")); x[0] != -2 || y[1] != 2.2 || len(s.Integrals()) > 0 {
		t.Errorf("x = %v, y = %v, and the integrals are %v", x, y, s.Integrals())
	}
	for _, name := range []string{"phi", "chi"} {
		for time := range s.Times {
			expectStatisticsOf(t, s, name, time)
		}
	}
}

func expectStatisticsOf(t *testing.T, s *store.Store, name string, time int) {
	mean, modeZero := must(s.Read(name+"_mean", time)), must(s.Read(name+"_spectrum", time))[0]
	for member := range s.Members {
		values, average := must(s.Read(name, member, time)), 0.0
		for i, v := range values {
			mean[i] -= v / float64(s.Members)
			average += v / float64(len(values))
		}
		modeZero -= average * average / float64(s.Members)
		if largest := must(s.Read("max_abs_"+name, member, time))[0]; largest != max(slices.Max(values), -slices.Min(values)) {
			t.Errorf("max_abs_%s of member %d is %v", name, member, largest)
		}
	}
	if miss := max(slices.Max(mean), -slices.Min(mean), math.Abs(modeZero)); !(miss < 1e-12) {
		t.Errorf("the statistics of %s at saved time %d are off by %v", name, time, miss)
	}
}

// The values are those of the first release, to which t, kx, floor, mod and sign were names like any other.
func TestParametersKeepNamesThatHaveGainedAMeaning(t *testing.T) {
	j := parse(`
equation = { a = "t*u", g = "floor*ux^2 - kx*u^3 + mod", kappa = "t/2" }
space.modes = 8
time = { step = 0.125, end = 1 }
initial = { u = "t*cos(x) + floor", ut_hat = "floor*exp(-k/t)" }
parameters = { t = [0.25, 0.5], floor = 0.375, kx = 2, mod = { linspace = [0, 1] } }
output.integrals = { sign = "t*u^2 + floor*ut" }`)
	s := finish(t, j, newPath(t), workers(1))
	var got []float64
	for _, name := range []string{"norm", "sign"} {
		got = append(got, must(s.Read(name, 0, 1))[0], must(s.Read(name, 1, 1))[0])
	}
	expectWithin(t, "norm and sign", got, []float64{0.6413666782920927, 0.9887606303028311, 0.06222062805634148, 1.030694109971281}, 1e-14)
}

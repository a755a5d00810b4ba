package integrator_test

import (
	"crypto/sha256"
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/solver"
	"github.com/qwave/qwave/kernel"
)

var update = flag.Bool("update", false, "rewrite testdata/hashes.txt")

func TestBackendsAndWorkersGiveTheSameBits(t *testing.T) {
	forEachSpace(t, func(t *testing.T, p problem.Problem) {
		r, want := resolve(t, p), solve(t, p)
		for _, backend := range kernel.Available()[1:] {
			checkSameBits(t, string(backend), solveOn(t, r, newTile(t, r, backend)), want)
		}
		tile := newTile(t, r, fastest())
		for _, workers := range []int{2, 7, 1} {
			tile.SetWorkers(workers)
			checkSameBits(t, fmt.Sprint(workers, " workers"), solveOn(t, r, tile), want)
		}
	})
}

func TestEnsembleSizeAndSavedTimesChangeNoBit(t *testing.T) {
	forEachSpace(t, func(t *testing.T, p problem.Problem) {
		for _, time := range []problem.Time{{Method: "ti1"}, {Method: "nti", Order: 4}, firstOrder} {
			time.Step, time.End = 0.1, 0.3
			p.Time, p.Output.Every = time, 0.1
			fewer := p
			fewer.Ensemble.Members, fewer.Output.Every = p.Ensemble.Members/2, 0
			want := solve(t, p)[:fewer.Ensemble.Members]
			for member, h := range want {
				want[member] = history{h[0], h.last()}
			}
			checkSameBits(t, time.Method, solve(t, fewer), want)
		}
	})
}

func TestLaneAndNeighboursChangeNoBit(t *testing.T) {
	forEachSpace(t, func(t *testing.T, p problem.Problem) {
		// Members differ by amp alone. 1e200 overflows, 1e9 takes the functions'
		// path for large arguments, and −30 is not hyperbolic.
		amps := []float64{0.5, 1e200, 0.5, 1e9, -30, 0.5, 0, 0.5, 1e200, 0.5, 0.5}
		if p.Ensemble.Members < len(amps) {
			amps = amps[:3]
		}
		p.Initial = problem.Initial{
			U:  problem.Field{Value: fmt.Sprintf("amp*cos(2*pi*x/%v)", p.Space.Length[0])},
			Ut: problem.Field{Abs: "amp*exp(-k)/1000", Phase: "100*k"},
		}
		withAmps := func(amps ...float64) []history {
			p.Parameters = []problem.Parameter{{Name: "amp", Law: problem.Listed, Values: amps}}
			p.Ensemble.Members = len(amps)
			return solve(t, p)
		}
		want, mixed := withAmps(0.5, 0.25)[:1], withAmps(amps...)
		if want[0].last().status != solver.Sound || mixed[1].last().status == solver.Sound {
			t.Fatal("one member must be sound, and its neighbour must fail")
		}
		for member, amp := range amps {
			if amp == 0.5 {
				checkSameBits(t, fmt.Sprint("in place ", member), mixed[member:member+1], want)
			}
		}
	})
}

// hashedProblems use every function, law, form of method and layout.
func hashedProblems() []problem.Problem {
	methods := []problem.Time{{Method: "ti1"}, {Method: "nti", Order: 4}, firstOrder}
	var problems []problem.Problem
	for i, space := range slices.Concat(smallSpaces, []problem.Space{largeSpaces[0], largeSpaces[3], largeSpaces[4]}) {
		p := richProblem(space, 2)
		p.Time = methods[i%len(methods)]
		p.Time.Step, p.Time.End, p.Output.Every = 0.1, 0.15, 0.1
		if i < len(smallSpaces) {
			p.Equation.G += " + (tan(u/2) + atan(3*u) + sinh(u)*sech(ux) + log(cosh(u)) + sinc(9*u) + abs(u)^1.3 + min(u, max(ux, 0)))/9"
			p.Initial.U = problem.Field{Value: "exp(cos(x + shift) + rand())/20 + sin(1e9*x)/100"}
			p.Parameters = append(p.Parameters, problem.Parameter{Name: "shift", Law: problem.Normal, Values: []float64{0, 1}})
		}
		problems = append(problems, p)
	}
	// These take the fused kernels, where a backend has them.
	for _, equation := range []problem.Equation{{G: "u - u^3"}, {A: "u", G: "ux^2 + u^3/2", Kappa: "0.1"}} {
		for _, points := range []int{256, 4096} {
			p := richProblem(problem.Space{Modes: []int{points/4 - 1}, Scheme: problem.Padded, Points: []int{points}}, 2)
			p.Equation, p.Time = equation, problem.Time{Method: "ti3", Step: 0.01, End: 0.05}
			problems = append(problems, p)
		}
	}
	for i, p := range slices.Clone(problems) {
		if i < len(smallSpaces) {
			p.Equation.G += " + (erf(u) + asin(u/9)*acos(u/9) + atan2(u, 2) + mod(u, 7)*floor(u)*sign(u) + if(u < 0, 0, sqrt(u)) + cos(1e30*u))/99"
			p.Ensemble.Members = 10
		}
		if i < 2 {
			p = withEveryTerm(p)
			p.Time.Method, p.Time.Order = "ti2", 0
		}
		problems = append(problems, inFloat32(p))
	}
	return problems
}

// TestCommittedHash pins every bit of some runs, on any CPU and in any build. A
// change that alters them must raise solver.NumericsVersion, and then run
//
//	go test ./integrator -run TestCommittedHash -update
func TestCommittedHash(t *testing.T) {
	const path = "testdata/hashes.txt"
	for i, backend := range kernel.Available() {
		var got strings.Builder
		fmt.Fprintln(&got, "numerics version", solver.NumericsVersion)
		for _, p := range hashedProblems() {
			r, hash := resolve(t, p), sha256.New()
			for _, member := range solveOn(t, r, newTile(t, r, backend)) {
				if member.last().status != solver.Sound {
					t.Fatalf("K = %v fails, so its hash would pin nothing", p.Space.Modes)
				}
				hash.Write(member.bytes())
			}
			fmt.Fprintf(&got, "%x %s %v %s\n", hash.Sum(nil)[:16], r.Space.Scheme, p.Space.Modes, strings.TrimSpace(p.Time.Method+" "+string(p.Time.Precision)))
		}
		if *update && i == 0 {
			if err := os.WriteFile(path, []byte(got.String()), 0o644); err != nil {
				t.Fatal(err)
			}
		}
		want, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		if got.String() != strings.ReplaceAll(string(want), "\r\n", "\n") {
			t.Errorf("%s gives\n%s\nbut %s has\n%s", backend, &got, path, want)
		}
	}
}

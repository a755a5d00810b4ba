package solver_test

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"encoding/json"
	"flag"
	"fmt"
	"math"
	"os"
	"os/exec"
	"reflect"
	"strings"
	"testing"

	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/solver"
	"github.com/qwave/qwave/internal/testing/testenv"
	"github.com/qwave/qwave/kernel"
)

var (
	systemCount  = flag.Uint64("systems", 32, "how many random systems to compare with testdata/systems.py")
	updateHashes = flag.Bool("update", false, "rewrite testdata/noise-hash.txt")
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func tileOf(t testing.TB, r *problem.Resolved, b kernel.Backend) *solver.Tile {
	tile := must(solver.New(r, b)).NewTile()
	t.Cleanup(tile.Close)
	return tile
}

// begin starts the tile that holds a member, and returns the member's lane.
func begin(t testing.TB, r *problem.Resolved, tile *solver.Tile, member int) (lane int) {
	lane = member % solver.Width(r)
	if err := tile.Start(member-lane, min(solver.Width(r), r.Ensemble.Members-member+lane)); err != nil {
		t.Fatal(err)
	}
	return lane
}

// finish returns a member's u and u_t at the end, field after field.
func finish(t testing.TB, r *problem.Resolved, tile *solver.Tile, lane int) (arrays [][]float64) {
	t.Helper()
	snapshot := tile.Observe()
	for tile.Saved() < r.Timeline.Len()-1 {
		tile.Advance(nil)
		snapshot = tile.Observe()
	}
	if snapshot.Status[lane] != solver.Sound {
		t.Fatalf("the member fails with status %d: %+v", snapshot.Status[lane], r.Stated)
	}
	for _, f := range snapshot.Fields {
		for _, interleaved := range [][]float64{f.U, f.Ut} {
			var values []float64
			for i := lane; i < len(interleaved); i += solver.Width(r) {
				values = append(values, interleaved[i])
			}
			arrays = append(arrays, values)
		}
	}
	return arrays
}

// testedMember is in a second tile, so that what differs by member has been worked out before.
const testedMember = 9

func solveSystem(t testing.TB, p problem.Problem, b kernel.Backend, workers int) [][]float64 {
	t.Helper()
	r := must(problem.Resolve(p))
	tile := tileOf(t, r, b)
	begin(t, r, tile, 0)
	tile.AdvanceUpTo(1, nil)
	lane := begin(t, r, tile, testedMember)
	tile.SetWorkers(workers)
	return finish(t, r, tile, lane)
}

// request states a system for testdata/solve_systems.py.
func (s randomSystem) request() map[string]any {
	r := must(problem.Resolve(s.Problem))
	var fields []map[string]any
	for i, u := range s.System {
		fields = append(fields, map[string]any{"Name": u.Name, "Equation": u.Equation, "Initial": u.Initial, "DampsPoints": s.dampsPoints[i]})
	}
	return map[string]any{
		"Modes": s.Space.Modes, "Length": s.Space.Length, "Origin": s.Space.Origin, "Points": s.Space.Points, "FineGrid": r.FineGrid(),
		"Fields": fields, "Kappa": s.Equation.Kappa, "UsesRate": s.usesRate,
		"Method": s.method, "Order": s.Time.Order, "Start": s.Time.Start, "Steps": r.Timeline.Steps(),
		"Step": math.Copysign(s.Time.Step, s.Time.End-s.Time.Start),
		"Seed": s.Ensemble.Seed, "Member": testedMember, "Parameters": map[string]float64{"p": 1.4},
	}
}

func TestRandomSystemsMatchTheReference(t *testing.T) {
	const tolerance = 1e-11
	python := exec.Command(testenv.Python(t, "numpy"), "-B", "../../testdata/solve_systems.py")
	var requests []map[string]any
	for seed := range *systemCount {
		requests = append(requests, newRandomSystem(seed).request())
	}
	python.Env = append(os.Environ(), "OPENBLAS_NUM_THREADS=1")
	python.Stdin, python.Stderr = bytes.NewReader(must(json.Marshal(requests))), os.Stderr
	var references [][][]float64
	if err := json.Unmarshal(must(python.Output()), &references); err != nil || len(references) != len(requests) {
		t.Fatalf("%d references: %v", len(references), err)
	}
	worst := 0.0
	for seed, want := range references {
		s, miss := newRandomSystem(uint64(seed)), 0.0
		for i, values := range solveSystem(t, s.Problem, kernel.Auto, 1) {
			for point, v := range values {
				miss = max(miss, math.Abs(v-want[i][point]))
			}
		}
		if worst = max(worst, miss); !(miss <= tolerance) {
			t.Errorf("system %d is off by %.3g: %s %+v", seed, miss, s.method, s.Problem)
		}
	}
	t.Logf("%d systems are off by at most %.2g", len(references), worst)
}

func TestSystemsKeepTheirBits(t *testing.T) {
	for seed := range 2 * uint64(len(systemSpaces)) {
		p := newRandomSystem(100 + seed).Problem
		if seed >= uint64(len(systemSpaces)) {
			p.Time.Precision = problem.Float32
		}
		want := solveSystem(t, p, kernel.Auto, 1)
		check := func(what string, got [][]float64) {
			if !reflect.DeepEqual(got, want) {
				t.Errorf("system %d differs %s: %+v", 100+seed, what, p)
			}
		}
		backends := kernel.Available()
		check("on another backend, with three workers", solveSystem(t, p, backends[len(backends)-1-int(seed)%len(backends)], 3))

		p.Output.Every = 0.1 * float64(seed%2*3)
		r := must(problem.Resolve(p))
		first, second := tileOf(t, r, kernel.Auto), tileOf(t, r, kernel.Auto)
		if err := first.Start(testedMember, 1); err != nil {
			t.Fatal(err)
		}
		first.AdvanceUpTo(1+int64(seed%3), nil)
		if err := second.Restore(testedMember, 1, first.Save()); err != nil {
			t.Fatal(err)
		}
		for second.Saved() < r.Timeline.Len()-1 {
			second.Advance(nil)
		}
		check("alone, with other saved times and a restart", finish(t, r, second, 0))
	}
}

// TestCommittedNoise pins every bit of noisy runs, like TestCommittedHash in package integrator.
func TestCommittedNoise(t *testing.T) {
	const path = "testdata/noise-hash.txt"
	for i, backend := range kernel.Available() {
		var got strings.Builder
		for _, space := range []problem.Space{systemSpaces[0], systemSpaces[6], systemSpaces[11], systemSpaces[14]} {
			space.Length, space.Origin = []float64{float64(2 * space.Modes[0])}, []float64{-1}
			p := problem.Problem{
				System: []problem.Unknown{
					{Name: "chi", Equation: problem.Equation{G: "-chi*phi^2 + sin(x - t)", Damping: "1/t + k^2/9", Noise: "member/9"}},
					{Name: "phi", Equation: problem.Equation{G: "t*phi - phi^3", A: "chi/9", Speed: "1 + member/9", Damping: "1", Noise: "exp(-k)/t"}},
				},
				Space: space, Time: problem.Time{Step: 0.1, Start: 1, End: 1.5}, Ensemble: problem.Ensemble{Members: 10, Seed: 3},
				Output: problem.Output{Fields: []string{"chi", "chi_t", "phi", "phi_t"}},
			}
			hash := sha256.New()
			for _, values := range solveSystem(t, p, backend, 1) {
				hash.Write(must(binary.Append(nil, binary.LittleEndian, values)))
			}
			fmt.Fprintf(&got, "%x %v\n", hash.Sum(nil)[:16], space.Modes)
		}
		if *updateHashes && i == 0 {
			if err := os.WriteFile(path, []byte(got.String()), 0o644); err != nil {
				t.Fatal(err)
			}
		}
		if want := strings.ReplaceAll(string(must(os.ReadFile(path))), "\r\n", "\n"); got.String() != want {
			t.Errorf("%s gives\n%s\nbut %s has\n%s", backend, &got, path, want)
		}
	}
}

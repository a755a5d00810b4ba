package ensemble

import (
	"context"
	"io/fs"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/qwave/qwave/internal/input/job"
	"github.com/qwave/qwave/internal/run/shard"
	"github.com/qwave/qwave/internal/solver"
	"github.com/qwave/qwave/internal/store"
	"github.com/qwave/qwave/kernel"
)

// mixedJob stores every kind of variable. Member 5 blows up on the way, and
// member 20 is not hyperbolic from the start.
const mixedJob = `
equation = { a = "u", g = "ux^2 + kappa*u^3 + 4000*(member == 5)*(1 + u^2)", kappa = 0.01 }
space = { modes = 6 }
time = { step = "1/64", end = 1.5 }
ensemble = { members = 43, seed = 3 }
parameters = { amp = { uniform = [0.5, 1.5] } }
[initial]
u = "amp*cos(x) + randn() - 200*(member == 20)"
ut_hat = { abs = "exp(-2*k)", phase = "2*pi*rand()" }
[output]
every = 0.25
fields = ["u", "ut", "u_hat"]
statistics = true
integrals = { energy = "(ut^2 + ux^2 + u^2)/2" }
`

// must returns a value, or ends the test with the error.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func parse(text string, sets ...string) *job.Job {
	return must(job.Parse("test.toml", []byte(text), ".", sets))
}

func workers(n int) Options {
	return Options{Workers: n, Backend: kernel.Available()[0], Share: shard.Whole, ProgramVersion: "test"}
}

func sharded(index, count int) Options {
	options := workers(1)
	options.Share = shard.Share{Index: index, Count: count}
	return options
}

func newPath(t *testing.T) string { return filepath.Join(t.TempDir(), "out.zarr") }

// finelyCut makes an empty store in which a small job has what large ones have:
// several tiles to a block, and several segments to a chunk of a diagnostic.
func finelyCut(t *testing.T, j *job.Job) string {
	path, spec, tile := newPath(t), specOf(j), solver.Width(j.Resolved)
	layout := store.Layout{Members: spec.Members, Times: spec.Times, Tile: tile, Block: 2 * tile, Segment: 2, Series: 4}
	header := store.Header{Job: j.TOML(), ProgramVersion: "test", NumericsVersion: solver.NumericsVersion, Identity: j.Identity(), KeepsState: true}
	if err := must(store.Create(path, header, spec, layout))(); err != nil {
		t.Fatal(err)
	}
	return path
}

func run(ctx context.Context, j *job.Job, path string, options Options) (Report, error) {
	plan, err := Prepare(j, path, options)
	if err != nil {
		return Report{}, err
	}
	return plan.Run(ctx)
}

// finish runs a job to its end, and opens the store.
func finish(t *testing.T, j *job.Job, path string, options Options) *store.Store {
	t.Helper()
	if report, err := run(t.Context(), j, path, options); err != nil || !report.StoreComplete {
		t.Fatalf("report %+v, error %v", report, err)
	}
	return must(store.Open(path))
}

// publicFiles reads all that a Zarr reader sees of a store.
func publicFiles(s *store.Store) map[string]string {
	files, root := make(map[string]string), os.DirFS(s.Path())
	for _, key := range must(fs.Glob(root, "*/*")) {
		if !strings.HasPrefix(key, ".qwave/") {
			files[key] = string(must(fs.ReadFile(root, key)))
		}
	}
	return files
}

func expectSameBits(t *testing.T, got, want *store.Store) {
	t.Helper()
	gotFiles, wantFiles := publicFiles(got), publicFiles(want)
	if len(gotFiles) != len(wantFiles) {
		t.Errorf("%d files, want %d", len(gotFiles), len(wantFiles))
	}
	for _, key := range slices.Sorted(maps.Keys(wantFiles)) {
		if gotFiles[key] != wantFiles[key] {
			t.Fatalf("%s differs", key)
		}
	}
}

func sameBits(a, b []float64) bool {
	return slices.EqualFunc(a, b, func(x, y float64) bool { return math.Float64bits(x) == math.Float64bits(y) })
}

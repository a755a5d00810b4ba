package clustertest

import (
	"math"
	"math/rand/v2"
	"slices"
	"syscall"
	"testing"
	"time"

	"github.com/qwave/qwave/internal/store"
)

func TestExtendedTwiceAndKilledAtRandom(t *testing.T) {
	w := newWorkspace(t)
	const common = "--set output.every=5 --check off"
	rounds := []string{"--set time.end=10 --set ensemble.members=203", "--set time.end=25 --set ensemble.members=300", "--set time.end=40"}
	w.run("qwbench run job.toml -o reference.zarr %s %s", common, rounds[2])
	w.run("qwbench run job.toml %s %s", common, rounds[0])
	random, kills := rand.New(rand.NewPCG(1, 2)), 0
	for _, round := range rounds[1:] {
		// Each life is likely to be longer than the last, so the kills sweep through the run.
		for life, done := 5*time.Millisecond, false; !done; life += life / 3 {
			var shards []*process
			for index := range 2 {
				shards = append(shards, w.start("exec qwbench run job.toml --extend --shard %d/2 %s %s", index, common, round))
			}
			timer := time.AfterFunc(life+time.Duration(random.Int64N(int64(life))), func() {
				for _, shard := range shards {
					shard.cmd.Process.Signal(syscall.SIGKILL)
				}
			})
			done = true
			for _, shard := range shards {
				shard.cmd.Wait()
				if status := shard.cmd.ProcessState.ExitCode(); status > 0 {
					t.Fatalf("%s: status %d\n%s", shard.line, status, &shard.output)
				} else if status < 0 {
					done, kills = false, kills+1
				}
			}
			timer.Stop()
			w.run("qwbench verify job.zarr")
		}
	}
	t.Logf("%d processes were killed", kills)
	got, err := store.Open(w.path("job.zarr"))
	w.check(err)
	want, err := store.Open(w.path("reference.zarr"))
	w.check(err)
	for _, a := range want.Arrays() {
		x, err := got.Read(a.Name)
		w.check(err)
		y, err := want.Read(a.Name)
		w.check(err)
		if !slices.EqualFunc(x, y, func(x, y float64) bool {
			return math.Float64bits(x) == math.Float64bits(y) || a.Dims[0] == "time" && math.Abs(x-y) <= 1e-13*max(1, math.Abs(y))
		}) {
			t.Errorf("%s differs", a.Name)
		}
	}
}

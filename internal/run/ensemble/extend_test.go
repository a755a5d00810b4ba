package ensemble

import (
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/qwave/qwave/internal/input/job"
	"github.com/qwave/qwave/internal/run/accuracy"
	"github.com/qwave/qwave/internal/store"
)

func extending(options Options) Options {
	options.Extend = true
	return options
}

// expectSameResults holds members to their bits. Statistics may round in another
// way: each of the few merges adds some units in the last place of the largest value.
func expectSameResults(t *testing.T, got, want *store.Store) {
	t.Helper()
	for _, a := range want.Arrays() {
		x, y := must(got.Read(a.Name)), must(want.Read(a.Name))
		largest := 0.0
		for _, v := range y {
			if math.Abs(v) > largest {
				largest = math.Abs(v)
			}
		}
		close := func(x, y float64) bool { return math.Abs(x-y) <= 64*0x1p-52*largest || math.IsNaN(x) && math.IsNaN(y) }
		if statistic := a.Dims[0] == "time" && a.Name != "time"; statistic && !slices.EqualFunc(x, y, close) || !statistic && !sameBits(x, y) {
			t.Errorf("%s differs", a.Name)
		}
	}
	if faults := faultyKeys(t, got.Path()); len(faults) > 0 {
		t.Errorf("the faults are %q", faults)
	}
}

func TestExtensionEqualsAnUnbrokenRun(t *testing.T) {
	const system = `
space = { modes = [3, 2], length = [5, 9] }
time = { step = 0.05, end = 1.5, method = "strang" }
ensemble = { members = 43 }
initial = { a = "cos(2*pi*x/5)", b_t = "1" }
output = { start = 0.25, every = 0.25, statistics = true, probes = { p = { value = "a*b", at = [1, 2] } } }
fields.a = { g = "-a*b^2*cos(t)", damping = 0.1, noise = 0.1 }
fields.b = { g = "-b*a^2" }
`
	for name, c := range map[string]struct {
		job         string
		both, first []string
	}{
		"later":          {mixedJob, nil, []string{"time.end=0.75"}},
		"from nothing":   {mixedJob, nil, []string{"time.end=0", "ensemble.members=1"}},
		"more":           {mixedJob, nil, []string{"ensemble.members=21"}},
		"more, no state": {mixedJob, []string{"output.keep_state=false"}, []string{"ensemble.members=27"}},
		"both":           {mixedJob, nil, []string{"time.end=1", "ensemble.members=24"}},
		"float32":        {mixedJob, []string{"time.precision=float32"}, []string{"time.end=1", "ensemble.members=37"}},
		"large members":  {mixedJob, []string{"space.modes=1024", "output.points=9", "time.method=nti", "ensemble.members=3"}, []string{"time.end=0.5", "ensemble.members=2"}},
		"listed times":   {mixedJob, []string{"output.every={}", "output.times=[0.5, 1, 1.25]"}, []string{"time.end=1", "output.times=[0.5]"}},
		"noisy system":   {system, nil, []string{"time.end=0.5", "ensemble.members=19"}},
	} {
		t.Run(name, func(t *testing.T) {
			path := finish(t, parse(c.job, slices.Concat(c.both, c.first)...), newPath(t), unchecked(2)).Path()
			got := finish(t, parse(c.job, c.both...), path, extending(unchecked(2)))
			expectSameResults(t, got, finish(t, parse(c.job, c.both...), newPath(t), unchecked(2)))
		})
	}
}

func TestExtensionRedoesNoFinishedWork(t *testing.T) {
	first := parse(mixedJob, "time.end=1", "ensemble.members=32")
	path := finish(t, first, finelyCut(t, first), unchecked(2)).Path()
	report := must(run(t.Context(), parse(mixedJob), path, extending(unchecked(2))))
	if want := 32*32 + 11*(96+1.0); report.Progress.Fresh != want || report.Progress.Done != report.Progress.Total {
		t.Errorf("the progress is %+v, want %v of fresh work", report.Progress, want)
	}
}

// The layouts cut members and times anew in each round, or link what they can.
func TestUnfinishedRunsAreExtendedAgainAndAgain(t *testing.T) {
	rounds := [][]string{{"time.end=0.75", "ensemble.members=27"}, {"time.end=1.25", "ensemble.members=27"}, {"time.end=1.25", "ensemble.members=35"}, nil}
	jobOf := func(round int) *job.Job { return parse(mixedJob, append(rounds[round], "time.step=1/4096")...) }
	want := finish(t, jobOf(len(rounds)-1), newPath(t), unchecked(2))
	for seed := range uint64(4) {
		random := rand.New(rand.NewPCG(seed, 0))
		path := finelyCut(t, jobOf(0))
		for round := range rounds {
			plan := must(Prepare(jobOf(round), path, extending(sharded(0, 1000)))) // a share with no work
			if round > 0 {
				if plan.layout.Block, plan.layout.Segment = 16, 2; seed%2 == 1 {
					plan.layout.Block, plan.layout.Segment = 8*(1+random.IntN(3)), 1+random.IntN(3)
				}
				plan.layout.Series = 2 * plan.layout.Segment
				plan.backlog = plan.backlogAfter(nil, nil)
			}
			must(plan.Run(t.Context()))
			for share := range 2 {
				runUntil(t, jobOf(round), path, sharded(share, 2), 0.8*random.Float64())
			}
			if faults := faultyKeys(t, path); len(faults) > 0 {
				t.Fatalf("seed %d, round %d: the faults are %q", seed, round, faults)
			}
		}
		expectSameResults(t, finish(t, jobOf(len(rounds)-1), path, unchecked(2)), want)
	}
}

func TestEarlierResultsStayReadableAndLargeChunksAreLinked(t *testing.T) {
	first := parse(mixedJob, "time.end=1")
	old := finish(t, first, finelyCut(t, first), unchecked(2))
	want, chunk := must(old.Read("u", 42)), must(os.Stat(filepath.Join(old.Path(), "u/1.0.0")))
	plan := must(Prepare(parse(mixedJob), old.Path(), extending(sharded(0, 1000))))
	plan.layout.Block, plan.layout.Segment, plan.layout.Series = old.Block, old.Segment, old.Series
	must(plan.Run(t.Context()))
	got := must(must(store.Open(old.Path())).Read("u", 42))
	if !sameBits(got[:len(want)], want) || !math.IsNaN(got[len(want)]) || !os.SameFile(chunk, must(os.Stat(filepath.Join(old.Path(), "u/1.0.0")))) {
		t.Errorf("member 42 is %v", got)
	}
}

func TestShardsExtendTogether(t *testing.T) {
	path := finish(t, parse(mixedJob, "time.end=1", "ensemble.members=20"), newPath(t), unchecked(2)).Path()
	const shards = 5
	var plans []*Plan
	for i := range shards {
		plans = append(plans, must(Prepare(parse(mixedJob), path, extending(sharded(i, shards)))))
	}
	var group sync.WaitGroup
	for _, plan := range plans {
		group.Go(func() {
			if _, err := plan.Run(t.Context()); err != nil {
				t.Error(err)
			}
		})
	}
	group.Wait()
	expectSameResults(t, must(store.Open(path)), finish(t, parse(mixedJob), newPath(t), unchecked(2)))
}

func TestEndBetweenSavedTimesIsKept(t *testing.T) {
	path := finish(t, parse(mixedJob, "time.end=0.6"), newPath(t), unchecked(2)).Path()
	finish(t, parse(mixedJob, "time.end=1"), path, extending(unchecked(2)))
	got := finish(t, parse(mixedJob), path, extending(unchecked(2)))
	listed := parse(mixedJob, "output.every={}", "output.times=[0, 0.25, 0.5, 0.6, 0.75, 1, 1.25]")
	expectSameResults(t, got, finish(t, listed, newPath(t), unchecked(2)))
	if report := must(run(t.Context(), parse(mixedJob), path, unchecked(2))); !report.StoreComplete || report.Progress.Fresh > 0 {
		t.Errorf("without the flag, the report is %+v", report)
	}
}

func TestRepairOfAnExtension(t *testing.T) {
	want := finish(t, parse(mixedJob), newPath(t), unchecked(2))
	for _, c := range []struct {
		key   string
		share Options
	}{{"u/0.0.0", sharded(1, 2)}, {".qwave/statistics/inherited.0", sharded(1, 2)}, {".qwave/states/1", unchecked(2)}, {"u_var/0.0", unchecked(2)}} {
		path := finish(t, parse(mixedJob, "time.end=1", "ensemble.members=20"), newPath(t), unchecked(2)).Path()
		must(run(t.Context(), parse(mixedJob), path, extending(c.share)))
		injuries["cut"](filepath.Join(path, c.key))
		if got := faultyKeys(t, path); !slices.Equal(got, []string{c.key}) {
			t.Errorf("with %s cut, the faults are %q", c.key, got)
		}
		repairAndRun(t, parse(mixedJob), path)
		expectSameResults(t, must(store.Open(path)), want)
	}
}

func TestExtensionsThatCannotBeRightAreRefused(t *testing.T) {
	const linspace = "parameters.amp={linspace=[1, 2]}"
	for _, c := range []struct {
		first, then []string
		want        string
	}{
		{[]string{linspace}, []string{linspace, "ensemble.members=50"}, "moves those that have been run"},
		{[]string{"output.keep_state=false"}, []string{"time.end=2"}, "output.keep_state"},
		{nil, []string{"time.end=1"}, "can only be taken further"},
		{nil, []string{"time.end=-2"}, "can only be taken further"},
		{nil, []string{"time.end=2", "ensemble.members=40"}, "fewer than"},
		{nil, []string{"time.end=2", "time.step=0.01"}, "time.step was"},
		{nil, []string{"time.end=2", "parameters.amp={uniform=[0, 1]}"}, "parameters.amp"},
		{[]string{"output.every={}", "output.times=[1]"}, []string{"output.every={}", "output.times=[0.5, 1]", "time.end=2"}, "output.times"},
	} {
		path := finish(t, parse(mixedJob, c.first...), newPath(t), unchecked(2)).Path()
		before := allFiles(path)
		_, err := run(t.Context(), parse(mixedJob, c.then...), path, extending(unchecked(2)))
		if !errors.As(err, new(Refusal)) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q: the error is %v", c.then, err)
		}
		expectSameFiles(t, path, before)
	}
	longer := must(job.Load("testdata/fixture.toml", []string{"time.end=99"}))
	for options, want := range map[*Options]string{new(extending(unchecked(1))): "store format 1", new(unchecked(1)): "--extend"} {
		if _, err := run(t.Context(), longer, unpack(t, finishedFixture), *options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("format 1: the error is %v", err)
		}
	}
}

// unchecked leaves out the estimate of the error, which takes longer than these runs.
func unchecked(n int) Options {
	options := workers(n)
	options.Check = accuracy.Off
	return options
}

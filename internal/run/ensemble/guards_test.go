package ensemble

import (
	"errors"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/qwave/qwave/internal/solver"
	"github.com/qwave/qwave/internal/store"
	"github.com/qwave/qwave/internal/store/stats"
)

func TestProgressCountsTheWorkInCheckpoints(t *testing.T) {
	j := parse(mixedJob, "time.step=1/32768", "ensemble.members=4") // none of which fails
	var path string
	var first Report
	for !first.Stopped || first.Progress.Done == 0 {
		path = newPath(t)
		first = runUntil(t, j, path, workers(1), 0.2)
	}
	second := must(run(t.Context(), j, path, workers(1))).Progress
	if second.Done != second.Total || first.Progress.Fresh+second.Fresh != second.Total {
		t.Errorf("first %+v, then %+v", first.Progress, second)
	}
}

func TestRunThatLosesItsClaimWritesNothing(t *testing.T) {
	j := parse(mixedJob, "time.step=1/65536", "ensemble.members=4")
	var path string
	var err error
	for lost := false; !lost; { // the run may end before its first report
		options := workers(1)
		options.OnProgress = func(p Progress) {
			if p.Done < p.Total/2 {
				lost = os.RemoveAll(store.ClaimsDir(path)) == nil
			}
		}
		path = newPath(t)
		plan := must(Prepare(j, path, options))
		plan.pace.tick = hurried.tick
		_, err = plan.Run(t.Context())
	}
	if err == nil || !strings.Contains(err.Error(), "another process took the work over") {
		t.Errorf("got the error %v", err)
	}
	if done := must(must(store.Open(path)).DoneBlocks()); len(done) > 0 {
		t.Errorf("the blocks %v are marked as done", done)
	}
}

// A member that blows up is under-resolved on the way, which is no news.
func TestFailedMembersAreNotAlsoUnderResolved(t *testing.T) {
	const blowUp = `
equation = { g = "u^3" }
space = { modes = 24 }
time = { step = "1/256", end = 4 }
initial = { u = "2*cos(x)" }
output = { every = "1/256", fields = [] }
`
	path := newPath(t)
	report := must(run(t.Context(), parse(blowUp), path, workers(1)))
	passed := false
	for _, tail := range must(must(store.Open(path)).Read("tail_fraction")) {
		passed = passed || tail > 1e-3
	}
	if !passed || report.Tally.Failed() != 1 {
		t.Fatalf("the member must pass the limit and then fail: %+v", report)
	}
	if warnings := strings.Join(report.Warnings, "\n"); strings.Contains(warnings, "under-resolved") {
		t.Error(warnings)
	}
}

// Members too large for a trial are estimated by the model, which involves no clock.
func TestEstimateFollowsTheMembersAndWorkers(t *testing.T) {
	seconds := func(members string, n int) float64 {
		j := parse(mixedJob, "space.modes=[48,48,48]", "output={fields=[]}", "ensemble.members="+members)
		e := must(must(Prepare(j, newPath(t), workers(n))).Estimate(t.Context()))
		if e.Measured {
			t.Fatal("the members are small enough for a trial")
		}
		return e.Seconds
	}
	if one, four, shared := seconds("1", 1), seconds("4", 1), seconds("4", 2); !(one > 0) || four != 4*one || shared != 2*one {
		t.Errorf("%v s for one member, %v for four, and %v for four on two workers", one, four, shared)
	}
}

func TestTilesDoNotRunFarAheadOfTheStatistics(t *testing.T) {
	plan := must(Prepare(parse(mixedJob), newPath(t), workers(2)))
	q, b := newQueue(plan), &block{tiles: make([]tileSlot, 100)}
	taken := 0
	for _, ok := q.takeFrom(b); ok; _, ok = q.takeFrom(b) {
		taken++
	}
	if taken < 2 || taken > 4 {
		t.Errorf("two workers took %d tiles before the first came back", taken)
	}
	b.tiles[0].summary = stats.New(q.summaries.shape)
	b.passSegment(0, &q.summaries)
	if _, ok := q.takeFrom(b); !ok {
		t.Error("no more is handed out once it is back")
	}
}

// The order of a checkpoint's lists is part of the format.
func TestCheckpointedFailureKeepsItsCauseAndTime(t *testing.T) {
	state := stateOf(store.Record{{0}, {3, 7}, {0, 2}, {math.NaN(), 0.25}, {1, 2}, nil}, 2, 1)
	if state == nil || state.Saved != 3 || state.Step != 7 || state.Status[1] != solver.NotHyperbolic || state.FailedAt[1] != 0.25 {
		t.Errorf("got %+v", state)
	}
}

func TestStoreWithOtherTilesIsDamaged(t *testing.T) {
	j, path := parse(mixedJob), newPath(t)
	spec := specOf(j)
	layout := store.Layout{Members: spec.Members, Times: spec.Times, Tile: 3, Block: 3, Segment: 2, Series: 4}
	header := store.Header{Job: j.TOML(), ProgramVersion: "test", NumericsVersion: solver.NumericsVersion, Identity: j.Identity()}
	if err := must(store.Create(path, header, spec, layout))(); err != nil {
		t.Fatal(err)
	}
	if _, err := Prepare(j, path, workers(1)); !errors.As(err, new(*store.DamageError)) {
		t.Errorf("got the error %v", err)
	}
}

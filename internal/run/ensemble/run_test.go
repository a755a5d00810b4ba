package ensemble

import (
	"errors"
	"math"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/qwave/qwave/internal/store"
	"github.com/qwave/qwave/kernel"
)

func TestBitsDoNotDependOnBackendOrWorkers(t *testing.T) {
	j := parse(mixedJob)
	want := finish(t, j, finelyCut(t, j), workers(1))
	for _, backend := range kernel.Available() {
		for _, n := range []int{1, 2, 7} {
			options := workers(n)
			options.Backend, options.Pin = backend, n == 2
			expectSameBits(t, finish(t, j, finelyCut(t, j), options), want)
		}
	}
}

func TestMembersDoNotDependOnTheLayout(t *testing.T) {
	j := parse(mixedJob)
	cut, whole := finish(t, j, finelyCut(t, j), workers(2)), finish(t, j, newPath(t), workers(2))
	if cut.Layout == whole.Layout {
		t.Fatal("the layouts are the same")
	}
	for _, a := range whole.Arrays() {
		if a.Dims[0] == "member" && !sameBits(must(cut.Read(a.Name)), must(whole.Read(a.Name))) {
			t.Errorf("%s differs", a.Name)
		}
	}
}

func TestMemberKeepsItsBitsInAnyCompany(t *testing.T) {
	few := finish(t, parse(mixedJob, "ensemble.members=4", "output.every=0.5"), newPath(t), workers(1))
	many := finish(t, parse(mixedJob, "ensemble.members=1000"), newPath(t), workers(2))
	if status := must(many.Read("status", 5)); status[0] == 0 {
		t.Fatal("member 5, in the same tile, did not fail")
	}
	for _, name := range []string{"u", "ut", "u_hat", "norm", "max_abs_u", "hyperbolicity", "tail_fraction", "energy"} {
		for time := range few.Times {
			if !sameBits(must(few.Read(name, 3, time)), must(many.Read(name, 3, 2*time))) {
				t.Errorf("%s of member 3 differs at time %v", name, 0.5*float64(time))
			}
		}
	}
}

func TestFailedMembersLeaveTheStatistics(t *testing.T) {
	// With a = u, member 5 would lose hyperbolicity on its way to overflow.
	j, path := parse(mixedJob, "equation.a=u*(member != 5)"), newPath(t)
	report := must(run(t.Context(), j, path, workers(2)))
	if report.Tally != (store.Tally{Finished: 41, NotFinite: 1, NotHyperbolic: 1}) || report.AllFailed {
		t.Errorf("report %+v", report)
	}
	warning := report.Warnings[len(report.Warnings)-1]
	for _, part := range []string{"2 of 43 members", "1 not finite", "1 not hyperbolic", "nti"} {
		if !strings.Contains(warning, part) {
			t.Errorf("the warning lacks %q: %s", part, warning)
		}
	}
	s := must(store.Open(path))
	failedAt, times, alive := must(s.Read("t_failed")), must(s.Read("time")), must(s.Read("alive"))
	if failedAt[20] != 0 || !(failedAt[5] > 0 && failedAt[5] < 1.5) || !math.IsNaN(failedAt[4]) {
		t.Fatalf("t_failed is %v", failedAt)
	}
	for i, time := range times {
		gone, want := time >= failedAt[5], 42.0
		if gone {
			want--
		}
		if alive[i] != want || math.IsNaN(must(s.Read("u", 5, i))[0]) != gone || slices.ContainsFunc(must(s.Read("u_var", i)), math.IsNaN) {
			t.Errorf("at time %v: %v alive; member 5 failed at %v", time, alive[i], failedAt[5])
		}
	}
}

func TestShardsMayOverlapInTimeAndOutnumberBlocks(t *testing.T) {
	j := parse(mixedJob)
	want, path := finish(t, j, newPath(t), workers(1)), newPath(t)
	const shards = 9
	reports := make([]Report, shards)
	var group sync.WaitGroup
	for i := range shards {
		group.Go(func() { reports[i] = must(run(t.Context(), j, path, sharded(i, shards))) })
	}
	group.Wait()
	members, merges := 0, 0
	for _, report := range reports {
		if members += report.Tally.Done(); report.Merged {
			merges++
		}
	}
	if members != 43 || merges != 1 {
		t.Errorf("%d members and %d merges", members, merges)
	}
	expectSameBits(t, must(store.Open(path)), want)
}

func TestStatusNamesTheMissingShares(t *testing.T) {
	j, path := parse(mixedJob), newPath(t)
	must(run(t.Context(), j, path, sharded(1, 3)))
	status := must(ReadStatus(path))
	if status.Pending() != 27 || status.Tally.NotHyperbolic != 1 || status.Launch.Shards != 3 ||
		!slices.Equal(status.Missing, []int{0, 2}) || status.Complete() {
		t.Errorf("status %+v", status)
	}
	report := must(run(t.Context(), j, path, workers(2)))
	if want := 27 * float64(j.Timeline.Steps()+1); report.Progress.Fresh > want || report.Tally.Done() != 43 {
		t.Errorf("finished work was redone: %+v", report)
	}
	if status = must(ReadStatus(path)); !status.Complete() || len(status.Missing)+len(status.Running) > 0 {
		t.Errorf("status %+v", status)
	}
}

func TestAbsurdJobsAreRefusedAndLeaveNothing(t *testing.T) {
	for resource, sets := range map[string][]string{
		"memory": {"space.modes=[800,800,800]", "output.points=4000"},
		"disk":   {"ensemble.members=10_000_000_000", "output.every=0.0001", "output.points=1000"},
	} {
		path := newPath(t)
		_, err := Prepare(parse(mixedJob, sets...), path, workers(2))
		if !errors.As(err, new(Refusal)) || !strings.Contains(err.Error(), resource) {
			t.Errorf("%s: %v", resource, err)
		}
		if _, err := os.Stat(path); err == nil {
			t.Errorf("%s: the store was created", resource)
		}
	}
}

func TestUnderResolutionIsReported(t *testing.T) {
	const smooth = `
space = { modes = 8 }
time = { step = 0.5, end = 1 }
initial = { u = "cos(x)" }
`
	for set, want := range map[string]string{
		"initial.ut=sin(2*x)":               "",
		"initial.ut=1e-4*sin(9*x) + sin(x)": "initial.ut is under-resolved",
		"initial.u=cos(7*x)":                "the solution is slightly under-resolved",
	} {
		warnings := must(run(t.Context(), parse(smooth, set), newPath(t), workers(1))).Warnings
		if len(warnings) != min(1, len(want)) || want != "" && !strings.HasPrefix(warnings[0], want) {
			t.Errorf("%s: warnings %q", set, warnings)
		}
	}
}

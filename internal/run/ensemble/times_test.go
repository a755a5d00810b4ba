package ensemble

import (
	"strings"
	"testing"
)

func TestChosenTimesHaveTheBitsOfRegularOnes(t *testing.T) {
	all := finish(t, parse(mixedJob), newPath(t), workers(1))
	for set, indices := range map[string][]int{
		"output.start=0.75":            {3, 4, 5, 6},
		"output.start=1.5":             {6},
		"output.times=[0, 0.25, 1.25]": {0, 1, 5, 6},
		"output.times=[0.5, 1.5]":      {2, 6},
	} {
		sets := []string{set}
		if strings.HasPrefix(set, "output.times") {
			sets = append(sets, "output.every={}")
		}
		some := finish(t, parse(mixedJob, sets...), newPath(t), workers(2))
		if some.Times != len(indices) || !sameBits(must(some.Read("status")), must(all.Read("status"))) || must(some.Read("t_failed", 20))[0] != 0 {
			t.Fatalf("%s: %d saved times, or other failures", set, some.Times)
		}
		for i, index := range indices {
			for _, name := range []string{"time", "alive"} {
				if !sameBits(must(some.Read(name, i)), must(all.Read(name, index))) {
					t.Errorf("%s: %s differs at saved time %d", set, name, i)
				}
			}
			for member := range all.Members {
				if !sameBits(must(some.Read("ut", member, i)), must(all.Read("ut", member, index))) {
					t.Fatalf("%s: member %d differs at saved time %d", set, member, i)
				}
			}
		}
	}
}

func TestStopsBeforeAndBetweenChosenTimes(t *testing.T) {
	expectStopsChangeNothing(t, parse(mixedJob, "time.step=1/8192", "output.every={}", "output.times=[1.1, 1.2, 1.21, 1.4]"))
}

package job

import (
	"maps"
	"slices"
	"strings"
	"testing"
)

const scan = `
space.modes = 4
time = { step = 0.1, end = 100 }
ensemble = { grid = ["v", "coupling"], repeats = 2 }
[parameters]
v = [0.1, 0.2]
coupling = { geomspace = [1e-3, 1, 4] }
gamma = "1/sqrt(1 - v^2)"
period = "2*pi"
[output]
times = { geomspace = [0.1, 100, 10] }
`

func TestAStudyReadsBackAsItself(t *testing.T) {
	for _, sets := range [][]string{nil, {"output={ start = 50, every = 1 }"}, {"parameters.v=0.3"}} {
		j := parse(t, scan, sets...)
		if again := parse(t, j.TOML()); !maps.Equal(again.Identity(), j.Identity()) {
			t.Error(Changes(j.Identity(), again.Identity()))
		}
		study, err := ReadStudy(j.TOML())
		if err != nil || len(study.Varying) != 4 || study.Varying[1].At(9) != j.Varying[1].At(9) {
			t.Errorf("the recorded study is %+v, %v", study, err)
		}
	}
}

func TestEveryKeyOfAStudyIsPartOfItsIdentity(t *testing.T) {
	base := parse(t, scan).Identity()
	for set, changes := range map[string]bool{
		"parameters.gamma=1 / sqrt(1-v^2)": false,
		"parameters.gamma=1/sqrt(2 - v^2)": true,
		`ensemble.grid=["coupling", "v"]`:  true,
		"ensemble.repeats=3":               true,
		"output.times=[0.1, 100]":          true,
	} {
		key, _, _ := strings.Cut(set, "=")
		found := Changes(base, parse(t, scan, set).Identity())
		if slices.ContainsFunc(found, func(change string) bool { return strings.HasPrefix(change, key) }) != changes {
			t.Errorf("%s changes %q", set, found)
		}
	}
}

func TestKeepsMembersOfARecordedJob(t *testing.T) {
	recorded := parse(t, scan).TOML()
	if err := parse(t, scan, "parameters.v=[0.1, 0.2, 0.15]").KeepsMembers(recorded); err != nil {
		t.Error(err)
	}
	err := parse(t, scan, "parameters.coupling={ geomspace = [1e-3, 10, 5] }").KeepsMembers(recorded)
	if err == nil || !strings.HasPrefix(err.Error(), "parameters.coupling: ") {
		t.Errorf("more values on the last axis gave %v", err)
	}
}

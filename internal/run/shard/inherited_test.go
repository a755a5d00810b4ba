package shard

import (
	"fmt"
	"testing"
	"testing/fstest"
)

func TestInheritedVariablesAreIgnored(t *testing.T) {
	const (
		taskPerNode = " SLURM_PROCID=0 SLURM_GTIDS=0 SLURM_STEP_NUM_TASKS=4 SLURM_STEP_TASKS_PER_NODE=1(x4) "
		ofArray7    = " SLURM_ARRAY_JOB_ID=7 "
	)
	for _, c := range []struct{ name, env, stepd, answer, want string }{
		{"array from a step", taskPerNode + array(1, 0, 1, 1, 2), "[9.batch]", "1", "1/2"},
		{"step in an array", taskPerNode + array(1, 0, 1, 1, 2), "[9.0]", "1", "4/8"},
		{"step from an array", "SLURM_JOB_ID=9" + ofArray7 + srun + array(1, 0, 3, 1, 4), "[9.0]", "N/A", "2/4"},
		{"no answer from Slurm", "SLURM_JOB_ID=9" + ofArray7 + srun + array(1, 0, 3, 1, 4), "[9.0]", "", "6/16"},
		{"the array's own number", "SLURM_JOB_ID=7" + ofArray7 + array(3, 0, 3, 1, 4), "[7.batch]", "N/A", "3/4"},
	} {
		proc := fstest.MapFS{}
		for i, title := range []string{"slurmstepd: [3.batch]", "slurmstepd: " + c.stepd, "bash\x00script", "qwbench\x00run"} {
			proc[fmt.Sprint(i+1, "/cmdline")] = &fstest.MapFile{Data: []byte(title)}
			proc[fmt.Sprint(i+1, "/status")] = &fstest.MapFile{Data: fmt.Appendf(nil, "Pid:\t%d\nPPid:\t%d\n", i+1, i)}
		}
		own := withoutInherited(getenv(c.env),
			func() bool { return underBatchScript(proc, 4) },
			func() bool { return outsideArray(getenv(c.env), func(string) string { return c.answer }) })
		if got, err := Parse("auto", own); err != nil || got.String() != c.want {
			t.Errorf("%s: got %v, %v, want %s", c.name, got, err, c.want)
		}
	}
}

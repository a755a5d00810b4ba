package shard

import (
	"flag"
	"fmt"
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// Property tests are repeatable; -rapid.seed tries other cases.
func init() { flag.Set("rapid.seed", "1") }

// getenv serves variables written as "NAME=value NAME=value".
func getenv(variables string) func(string) string {
	return func(name string) string {
		for _, variable := range strings.Fields(variables) {
			if value, ok := strings.CutPrefix(variable, name+"="); ok {
				return value
			}
		}
		return ""
	}
}

func array(id, low, high, step, count int) string {
	return fmt.Sprintf(" SLURM_ARRAY_TASK_ID=%d SLURM_ARRAY_TASK_MIN=%d SLURM_ARRAY_TASK_MAX=%d "+
		"SLURM_ARRAY_TASK_STEP=%d SLURM_ARRAY_TASK_COUNT=%d ", id, low, high, step, count)
}

const (
	batch = " SLURM_PROCID=0 SLURM_NTASKS=8 "
	srun  = " SLURM_PROCID=2 SLURM_NTASKS=8 SLURM_STEP_ID=0 SLURM_STEP_NUM_TASKS=4 "
)

func TestParse(t *testing.T) {
	for _, c := range []struct{ name, flag, env, want string }{
		{"no flag", "", srun + array(6, 3, 9, 3, 3), "0/1"},
		{"explicit", "5/7", srun, "5/7"},
		{"no launcher", "auto", "", "0/1"},
		{"batch script", "auto", batch, "0/1"},
		{"salloc shell", "auto", "SLURM_STEP_ID=4294967290" + srun, "0/1"},
		{"batch script from a step", "auto", batch + "SLURM_GTIDS=0 SLURM_STEP_NUM_TASKS=8 SLURM_STEP_TASKS_PER_NODE=4(x2)", "0/1"},
		{"a task per node", "auto", batch + "SLURM_GTIDS=0 SLURM_STEP_NUM_TASKS=8 SLURM_STEP_TASKS_PER_NODE=1(x8)", "0/8"},
		{"a step beyond its job", "auto", "SLURM_PROCID=0 SLURM_GTIDS=0 SLURM_NTASKS=1 SLURM_STEP_NUM_TASKS=4" + array(1, 0, 1, 1, 2), "1/2"},
		{"srun", "auto", srun, "2/4"},
		{"srun with PMIx", "auto", "PMIX_RANK=2" + srun, "2/4"},
		{"Open MPI over Slurm", "auto", "OMPI_COMM_WORLD_RANK=9 OMPI_COMM_WORLD_SIZE=16" + srun, "9/16"},
		{"MPICH over Slurm", "auto", "PMI_RANK=9 PMI_SIZE=16" + srun, "9/16"},
		{"array from 1", "auto", batch + array(4, 1, 4, 1, 4), "3/4"},
		{"strided array", "auto", batch + array(6, 3, 9, 3, 3), "1/3"},
		{"array of one", "auto", array(5, 5, 5, 1, 1), "0/1"},
		{"listed pair", "auto", array(7, 2, 7, 1, 2), "1/2"},
		{"srun in an array", "auto", srun + array(9, 3, 9, 3, 3), "10/12"},
	} {
		if got, err := Parse(c.flag, getenv(c.env)); err != nil || got.String() != c.want {
			t.Errorf("%s: got %v, %v, want %s", c.name, got, err, c.want)
		}
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct{ flag, env, want string }{
		{"3", "", "expected auto or I/N"},
		{"1/2/3", "", "expected auto or I/N"},
		{"4/4", "", "from 0 to 3"},
		{"-1/4", "", "from 0 to 3"},
		{"0/0", "", "at least 1"},
		{"0/99999999", "", "limit"},
		{"auto", array(1, 1, 7, 1, 3), "--shard I/N"},
		{"auto", array(20, 1, 20, 2, 5), "not an evenly spaced range"},
		{"auto", "SLURM_ARRAY_TASK_ID=1", "$SLURM_ARRAY_TASK_COUNT"},
		{"auto", "PMI_RANK=1", "$PMI_SIZE"},
		{"auto", "PMI_RANK=2 PMI_SIZE=2", "only 2"},
		{"auto", "PMI_ID=1" + srun, "number of ranks"},
		{"auto", "PMIX_RANK=1", "number of ranks"},
	} {
		if got, err := Parse(c.flag, getenv(c.env)); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s with %q: got %v, %v, want %q", c.flag, c.env, got, err, c.want)
		}
	}
}

func TestRangesAreEvenAndCoverEverything(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n, count := rapid.IntRange(0, math.MaxInt).Draw(t, "n"), rapid.IntRange(1, 300).Draw(t, "count")
		next := 0
		for index := range count {
			first, end := Share{Index: index, Count: count}.Range(n)
			if extra := end - first - n/count; first != next || extra < 0 || extra > 1 {
				t.Fatalf("share %d is %d to %d, after %d", index, first, end, next)
			}
			next = end
		}
		if next != n {
			t.Fatalf("the shares end at %d", next)
		}
	})
}

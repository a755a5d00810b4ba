package shard

import (
	"fmt"
	"strconv"
)

const remedy = "give the share as --shard I/N"

// mpiLaunchers lists the rank and size variables of each mpirun. They outrank
// Slurm's, which under mpirun describe the launcher's one daemon per node.
var mpiLaunchers = []struct{ rank, size string }{
	{"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"}, // Open MPI
	{"PMI_RANK", "PMI_SIZE"},                         // MPICH and its descendants
}

// firstSpecialStep is where Slurm's reserved step numbers begin. One is the
// shell of salloc: a single process, however many tasks were allocated.
const firstSpecialStep = 0xfffffff0

// environment reads whole numbers from variables, and keeps the first error.
type environment struct {
	get func(string) string
	err error
}

func (e *environment) has(name string) bool { return e.get(name) != "" }

func (e *environment) fail(format string, args ...any) {
	if e.err == nil {
		e.err = fmt.Errorf(format, args...)
	}
}

func (e *environment) number(name string) int {
	n, err := strconv.ParseUint(e.get(name), 10, 31)
	if err != nil {
		e.fail("expected a whole number in $%s, found %q; %s", name, e.get(name), remedy)
	}
	return int(n)
}

// detect numbers the ranks of each array task consecutively.
func detect(getenv func(string) string) (Share, error) {
	env := &environment{get: getenv}
	rank, task := env.rank(), env.arrayPosition()
	if env.err != nil {
		return Share{}, env.err
	}
	return Share{Index: task.Index*rank.Count + rank.Index, Count: task.Count * rank.Count}, nil
}

func (e *environment) rank() Share {
	for _, launcher := range mpiLaunchers {
		if e.has(launcher.rank) {
			return e.share(launcher.rank, launcher.size)
		}
	}
	if e.has("PMI_ID") { // mpirun -pmi-port
		e.fail("the MPI launcher sets $PMI_ID but not the number of ranks; %s", remedy)
	}
	if e.inStep() {
		return e.share("SLURM_PROCID", "SLURM_STEP_NUM_TASKS")
	}
	if e.has("PMIX_RANK") {
		e.fail("the MPI launcher sets $PMIX_RANK but not the number of ranks; %s", remedy)
	}
	return Whole
}

// inStep reports whether srun started the process as a task. A batch script has
// SLURM_PROCID and SLURM_NTASKS too, so those prove nothing.
func (e *environment) inStep() bool {
	step, _ := strconv.ParseUint(e.get("SLURM_STEP_ID"), 10, 32)
	return e.has("SLURM_STEP_NUM_TASKS") && step < firstSpecialStep && !e.stepIsInherited()
}

// stepIsInherited knows a script submitted from inside a step where [Getenv] cannot,
// as in a container: it is alone on a node where the step has several tasks, or
// the step is larger than its job.
func (e *environment) stepIsInherited() bool {
	leading := func(name string) (n int) {
		fmt.Sscanf(e.get(name), "%d", &n) // such as "4(x2),3"
		return n
	}
	exceeds := func(step, job string) bool { return e.has(job) && leading(step) > leading(job) }
	return e.get("SLURM_GTIDS") == "0" && (leading("SLURM_STEP_TASKS_PER_NODE") > 1 ||
		!e.has("SLURM_HET_SIZE") && (exceeds("SLURM_STEP_NUM_TASKS", "SLURM_NTASKS") || exceeds("SLURM_STEP_NUM_NODES", "SLURM_JOB_NUM_NODES")))
}

func (e *environment) share(rank, size string) Share {
	s := Share{Index: e.number(rank), Count: e.number(size)}
	if s.Index >= s.Count {
		e.fail("$%s is %d, but $%s is only %d; %s", rank, s.Index, size, s.Count, remedy)
	}
	return s
}

func (e *environment) arrayPosition() Share {
	if !e.has("SLURM_ARRAY_TASK_ID") {
		return Whole
	}
	id, count := e.number("SLURM_ARRAY_TASK_ID"), e.number("SLURM_ARRAY_TASK_COUNT")
	low, high := e.number("SLURM_ARRAY_TASK_MIN"), e.number("SLURM_ARRAY_TASK_MAX")
	// Slurm reports a step of 1 for any list. Inferring the stride instead would
	// let the ends of 1,2,7 run as if it were 1,4,7; only a pair is sure to be even.
	stride := 1
	if count == 2 {
		stride = high - low
	} else if e.has("SLURM_ARRAY_TASK_STEP") {
		stride = max(1, e.number("SLURM_ARRAY_TASK_STEP"))
	}
	if stride < 1 || high-low != stride*(count-1) || id < low || id > high || (id-low)%stride != 0 {
		e.fail("the job array's %d indices from %d to %d are not an evenly spaced range; "+
			"submit it as --array=FIRST-LAST[:STEP], or %s", count, low, high, remedy)
		return Whole
	}
	return Share{Index: (id - low) / stride, Count: count}
}

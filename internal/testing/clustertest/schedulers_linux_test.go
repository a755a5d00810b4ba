package clustertest

import (
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/qwave/qwave/internal/testing/testenv"
)

const autoRun = "qwbench run job.toml --shard auto"

// TestSchedulers starts this test binary again inside a private Slurm cluster.
// Nothing outside it calls Slurm or MPI, so the tests never reach a real one.
func TestSchedulers(t *testing.T) {
	if os.Getenv(binVariable) == "" {
		rerunInsideSlurm(newWorkspace(t))
		return
	}
	for name, test := range map[string]func(workspace){
		"srun":                 launch("srun -n 5 "+autoRun, 5),
		"OpenMPI":              launch("mpirun.openmpi --oversubscribe -n 3 "+autoRun, 3),
		"MPICH":                launch("mpirun.mpich -n 3 "+autoRun, 3),
		"OpenMPIInAllocation":  launch("salloc -n 2 mpirun.openmpi --oversubscribe -n 2 "+autoRun, 2),
		"MPICHInAllocation":    launch("salloc -n 2 mpirun.mpich "+autoRun, 2),
		"StridedArray":         batch("--array=3-12:3 --wrap '"+autoRun+"'", 4),
		"SrunInArray":          batch("--array=1-2 -n 3 --wrap 'srun "+autoRun+"'", 6),
		"NodesScript":          batch("--nodes=1 --ntasks-per-node=2 "+script("nodes")+" job.toml", 2),
		"ArrayScript":          batch("--array=0-2 "+script("array")+" job.toml", 3),
		"NodesScriptFromArray": fromArrayTask("--nodes=1 --ntasks-per-node=2 "+script("nodes")+" job.toml", 2),
		"SrunFromArray":        fromArrayTask("-n 2 --wrap 'srun "+autoRun+"'", 2),
		"ArrayScriptFromStep":  fromStep("--array=0-1 "+script("array")+" job.toml", 2),
		"ArrayFromStep":        fromStep("--array=0-1 --wrap '"+autoRun+"'", 2),
		"BareAllocation":       bareAllocation,
		"UnevenArray":          unevenArray,
		"SweepWithoutShard":    sweepWithoutShard,
		"CoresOfATask":         coresOfATask,
		"CancelledShard":       cancelledShard,
		"ScriptRequeuesItself": scriptRequeuesItself,
	} {
		t.Run(name, func(t *testing.T) {
			// A job that takes the whole node would wait for ever behind a frozen one.
			if !strings.Contains(name, "Script") {
				t.Parallel()
			}
			test(newWorkspace(t))
		})
	}
}

func rerunInsideSlurm(w workspace) {
	for _, tool := range []string{"slurmctld", "slurmd", "sbatch", "munged", "ip", "unshare", "mpirun.openmpi", "mpirun.mpich"} {
		testenv.Tool(w, tool)
	}
	if os.Geteuid() != 0 || exec.Command("unshare", "--net", "--uts", "--pid", "--fork", "--mount-proc", "true").Run() != nil {
		testenv.Missing(w, "a private Slurm cluster needs root and namespaces")
	}
	_, subtests, _ := strings.Cut(flag.Lookup("test.run").Value.String(), "/")
	// The tests mostly wait for the scheduler, so more of them run than there are cores.
	cmd := exec.CommandContext(w.Context(), filepath.Join(repository, "scripts/with-slurm"),
		os.Args[0], "-test.v", "-test.parallel=6", "-test.timeout=8m", "-test.run=^TestSchedulers$/"+subtests)
	cmd.Env = append(os.Environ(), binVariable+"="+scratch)
	cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	output, err := cmd.CombinedOutput()
	w.Logf("inside Slurm:\n%s", output)
	w.check(err)
	if !strings.Contains(string(output), "--- PASS: TestSchedulers/") {
		w.Error("no test ran")
	}
}

func script(name string) string {
	return "'" + filepath.Join(repository, "scripts/slurm", name+".sbatch") + "'"
}

// submit queues a batch job, and returns its number.
func (w workspace) submit(arguments string) string {
	w.Helper()
	return strings.TrimSpace(w.run("sbatch --parsable %s", arguments))
}

// finish waits for a job to leave the queue, and returns Slurm's record of each of its tasks.
func (w workspace) finish(job string) []string {
	w.Helper()
	w.await("job "+job, func() bool {
		time.Sleep(200 * time.Millisecond)
		return w.run("squeue --noheader --jobs %s", job) == ""
	})
	return strings.Split(strings.TrimSpace(w.run("scontrol --oneliner show job %s", job)), "\n")
}

func (w workspace) expectAll(records []string, fields ...string) {
	w.Helper()
	for _, record := range records {
		for _, field := range fields {
			if !strings.Contains(record, " "+field+" ") {
				w.Fatalf("want %s in: %s\n%s", field, record, w.batchLogs())
			}
		}
	}
}

func launch(command string, shares int) func(workspace) {
	return func(w workspace) {
		w.expectShares(w.run("%s", command), shares)
		w.expectReference("job.zarr", "")
	}
}

func batch(arguments string, shares int) func(workspace) {
	return func(w workspace) {
		w.expectAll(w.finish(w.submit(arguments)), "ExitCode=0:0")
		w.expectShares(w.batchLogs(), shares)
		w.expectReference("job.zarr", "")
	}
}

// nested runs a submission, which leaves the number of its job in a file.
func (w workspace) nested(arguments string, shares int, runSubmission func()) {
	w.check(os.WriteFile(w.path("submit"), []byte("sbatch --parsable "+arguments+" > number"), 0o666))
	runSubmission()
	w.expectAll(w.finish(strings.TrimSpace(w.run("cat number"))), "ExitCode=0:0")
	w.expectShares(w.batchLogs(), shares)
	w.expectReference("job.zarr", "")
}

func fromArrayTask(arguments string, shares int) func(workspace) {
	return func(w workspace) {
		w.nested(arguments, shares, func() {
			w.finish(w.submit("--array=0-3 --wrap '[ $SLURM_ARRAY_TASK_ID != 1 ] || sh submit'"))
		})
	}
}

// fromStep submits with the variables of a step that has a task on each of four
// nodes, which this cluster of one cannot start.
func fromStep(arguments string, shares int) func(workspace) {
	return func(w workspace) {
		w.nested(arguments, shares, func() {
			w.run("srun -n 1 env SLURM_NTASKS=4 SLURM_STEP_NUM_TASKS=4 'SLURM_STEP_TASKS_PER_NODE=1(x4)' sh submit")
		})
	}
}

func bareAllocation(w workspace) {
	direct := w.submit("-n 4 --wrap '" + autoRun + "'")
	// This one inherits the variables of the step that submits it.
	nested := w.run(`srun --quiet -n 2 sh -c '[ $SLURM_PROCID = 1 ] || sbatch --parsable -n 2 --wrap "%s -o nested.zarr"'`, autoRun)
	w.run("salloc -n 4 %s -o salloc.zarr", autoRun)
	w.expectAll(append(w.finish(direct), w.finish(strings.TrimSpace(nested))...), "ExitCode=0:0")
	for _, name := range []string{"job.zarr", "nested.zarr", "salloc.zarr"} {
		w.expectReference(name, "")
	}
}

func unevenArray(w workspace) {
	w.expectAll(w.finish(w.submit("--array=1,2,7 --wrap '"+autoRun+"'")), "ExitCode=2:0")
	if log := w.batchLogs(); strings.Count(log, "--shard I/N") != 3 {
		w.Errorf("want each task to ask for I/N in:\n%s", log)
	}
	if _, err := os.Stat(w.path("job.zarr")); err == nil {
		w.Error("a store was written")
	}
}

func sweepWithoutShard(w workspace) {
	const command = "srun qwbench run job.toml --set ensemble.seed=$SLURM_ARRAY_TASK_ID -o $SLURM_ARRAY_TASK_ID.zarr"
	w.expectAll(w.finish(w.submit("--array=1-2 --wrap '"+command+"'")), "ExitCode=0:0")
	for _, seed := range []string{"1", "2"} {
		w.expectReference(seed+".zarr", "--set ensemble.seed="+seed)
	}
}

// This cluster binds no task to cores, so a shard has only Slurm's word to go by.
func coresOfATask(w workspace) {
	if log := w.run("srun -n 2 -c 1 %s", autoRun); strings.Count(log, "(1 worker,") != 2 {
		w.Errorf("want one worker in each shard:\n%s", log)
	}
}

func cancelledShard(w workspace) {
	job := w.submit("--array=0-2 --cpus-per-task=1 " + script("array") + " job.toml " + slowRun)
	w.freezeFirstShard()
	w.run("scancel %s_0", job) // sends SIGCONT, then SIGTERM
	w.finish(job)
	w.expectUnfinished()
	if log := w.run("cat slurm-%s_0.out", job); !strings.Contains(log, "same command") {
		w.Errorf("the cancelled shard did not save its work:\n%s", log)
	}
	w.expectShares(w.run("srun -n 4 %s %s", autoRun, longJob), 4)
	w.expectReference("job.zarr", longJob)
}

func scriptRequeuesItself(w workspace) {
	job := w.submit("--nodes=1 --ntasks-per-node=2 " + script("requeue") + " job.toml " + slowRun)
	pid := w.freezeFirstShard()
	// As before the time limit, the signal goes to the steps and not to the script.
	w.run("scancel --signal=USR1 %s", job)
	w.await("the signal to arrive", func() bool { return w.signalPending(pid, syscall.SIGUSR1) })
	w.check(syscall.Kill(pid, syscall.SIGCONT))
	w.await("the job to be requeued", func() bool {
		time.Sleep(200 * time.Millisecond)
		state := strings.TrimSpace(w.run("squeue --noheader --format %%T --jobs %s", job))
		return state != "RUNNING" && state != "COMPLETING"
	})
	// Some versions of Slurm hold a requeued job back for two minutes. Started within
	// the second in which it ended, its new credential would count as revoked.
	time.Sleep(2 * time.Second)
	w.run("scontrol update JobId=%s StartTime=now || true", job)
	w.expectAll(w.finish(job), "Restarts=1", "ExitCode=0:0")
	w.expectReference("job.zarr", longJob)
}

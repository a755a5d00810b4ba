package shard

import (
	"context"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"strings"
	"sync"
	"time"
)

// Getenv returns os.Getenv without what a Slurm job has inherited. Slurm passes
// every variable of the submitter on, so a job submitted from an array task or a
// step has the very variables of one. Only Slurm itself can tell them apart.
func Getenv() func(string) string {
	return withoutInherited(os.Getenv,
		sync.OnceValue(func() bool { return underBatchScript(os.DirFS("/proc"), os.Getpid()) }),
		sync.OnceValue(func() bool { return outsideArray(os.Getenv, askSlurm) }))
}

func withoutInherited(getenv func(string) string, outsideStep, outsideArray func() bool) func(string) string {
	return func(name string) string {
		value := getenv(name)
		if value != "" && (strings.HasPrefix(name, "SLURM_STEP") && outsideStep() || strings.HasPrefix(name, "SLURM_ARRAY") && outsideArray()) {
			return ""
		}
		return value
	}
}

// underBatchScript reports whether the nearest slurmstepd above a process runs a
// batch script. Its title is then "slurmstepd: [JOB.batch]", and for a task of a
// step "slurmstepd: [JOB.STEP]". Where it cannot be seen, the answer is no.
func underBatchScript(proc fs.FS, pid int) bool {
	const mostAncestors = 64
	for range mostAncestors {
		title, _ := fs.ReadFile(proc, fmt.Sprintf("%d/cmdline", pid))
		if step, found := strings.CutPrefix(string(title), "slurmstepd: ["); found {
			return strings.Contains(step, ".batch")
		}
		status, _ := fs.ReadFile(proc, fmt.Sprintf("%d/status", pid))
		_, parent, _ := strings.Cut(string(status), "\nPPid:")
		if _, err := fmt.Sscan(parent, &pid); err != nil {
			break
		}
	}
	return false
}

// outsideArray reports whether Slurm says that this job is no task of an array.
func outsideArray(getenv func(string) string, ask func(job string) string) bool {
	job := getenv("SLURM_JOB_ID")
	// The task that has the array's own number needs no asking.
	return job != "" && job != getenv("SLURM_ARRAY_JOB_ID") && ask(job) == "N/A"
}

// askSlurm returns a job's index in its array, "N/A", or nothing without an answer.
func askSlurm(job string) string {
	ctx, cancel := context.WithTimeout(context.Background(), 30*time.Second)
	defer cancel()
	command := exec.CommandContext(ctx, "squeue", "--noheader", "--jobs="+job, "--format=%K")
	command.WaitDelay = time.Second
	// The user's defaults for squeue could hide the job.
	for _, variable := range os.Environ() {
		if !strings.HasPrefix(variable, "SQUEUE_") {
			command.Env = append(command.Env, variable)
		}
	}
	answer, _ := command.Output()
	return strings.TrimSpace(string(answer))
}

// Package cpus counts the processors that a process was given, and pins
// workers to them.
package cpus

import (
	"os"
	"runtime"
	"slices"
	"strconv"
	"strings"
)

// Count is the default number of workers: the least of the affinity mask,
// GOMAXPROCS, the cgroup's quota and the process's part of a node that Slurm
// or mpirun shares out without binding.
func Count() int {
	machine := os.DirFS("/")
	count := min(runtime.NumCPU(), runtime.GOMAXPROCS(0))
	// The runtime heeds the quota too, but never goes below 2.
	if quota, ok := cgroupQuota(machine); ok {
		count = min(count, quota)
	}
	nodeCPUs := max(len(readList(machine, "sys/devices/system/cpu/online")), runtime.NumCPU())
	return min(count, launcherShare(os.Getenv, nodeCPUs))
}

// launcherShare divides a node's allocated processors among its ranks.
func launcherShare(getenv func(string) string, nodeCPUs int) int {
	if allocated, err := strconv.Atoi(getenv("SLURM_CPUS_ON_NODE")); err == nil && allocated > 0 {
		nodeCPUs = min(nodeCPUs, allocated)
	}
	_, ranks := localRank(getenv)
	return max(1, nodeCPUs/ranks)
}

// Ranks counts the processes that were launched together on this node, this one included.
func Ranks() int {
	_, ranks := localRank(os.Getenv)
	return ranks
}

// localRank places the process among those launched with it on this node.
func localRank(getenv func(string) string) (rank, ranks int) {
	for _, names := range [][2]string{
		{"OMPI_COMM_WORLD_LOCAL_RANK", "OMPI_COMM_WORLD_LOCAL_SIZE"},
		{"MPI_LOCALRANKID", "MPI_LOCALNRANKS"},
	} {
		rank, _ = strconv.Atoi(getenv(names[0]))
		ranks, _ = strconv.Atoi(getenv(names[1]))
		if 0 <= rank && rank < ranks {
			return rank, ranks
		}
	}
	tasks := strings.Split(getenv("SLURM_GTIDS"), ",")
	return max(0, slices.Index(tasks, getenv("SLURM_PROCID"))), len(tasks)
}

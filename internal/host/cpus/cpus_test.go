package cpus

import (
	"testing"
	"testing/fstest"
)

func machine(files map[string]string) fstest.MapFS {
	m := fstest.MapFS{}
	for name, text := range files {
		m[name] = &fstest.MapFile{Data: []byte(text + "\n")}
	}
	return m
}

func TestCgroupQuota(t *testing.T) {
	for name, c := range map[string]struct {
		files map[string]string
		want  int // 0 for no limit
	}{
		"no cgroups": {nil, 0},
		"unlimited":  {map[string]string{"proc/self/cgroup": "0::/", "sys/fs/cgroup/cpu.max": "max 100000"}, 0},
		"half a CPU": {map[string]string{"proc/self/cgroup": "0::/", "sys/fs/cgroup/cpu.max": "50000 100000"}, 1},
		"tighter parent": {map[string]string{
			"proc/self/cgroup":               "0::/job/step",
			"sys/fs/cgroup/job/cpu.max":      "250000 100000",
			"sys/fs/cgroup/job/step/cpu.max": "800000 100000",
		}, 3},
		"version 1 in a container": {map[string]string{
			"proc/self/cgroup":                            "3:cpuset:/\n2:cpu,cpuacct:/docker/f00",
			"sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us":  "400000",
			"sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us": "100000",
		}, 4},
	} {
		if got, limited := cgroupQuota(machine(c.files)); got != c.want || limited != (c.want > 0) {
			t.Errorf("%s: got %d, %v, want %d", name, got, limited, c.want)
		}
	}
}

func TestLauncherShareOfA64CoreNode(t *testing.T) {
	for name, c := range map[string]struct {
		env  map[string]string
		want int
	}{
		"no launcher":  {nil, 64},
		"batch script": {map[string]string{"SLURM_CPUS_ON_NODE": "12", "SLURM_GTIDS": "0", "SLURM_NTASKS": "4"}, 12},
		"srun":         {map[string]string{"SLURM_CPUS_ON_NODE": "12", "SLURM_GTIDS": "3,4,5"}, 4},
		"overcommit":   {map[string]string{"SLURM_CPUS_ON_NODE": "2", "SLURM_GTIDS": "0,1,2"}, 1},
		"MPICH":        {map[string]string{"MPI_LOCALRANKID": "1", "MPI_LOCALNRANKS": "4"}, 16},
		"Open MPI in Slurm": {map[string]string{
			"SLURM_CPUS_ON_NODE": "12", "SLURM_GTIDS": "0", "OMPI_COMM_WORLD_LOCAL_RANK": "0", "OMPI_COMM_WORLD_LOCAL_SIZE": "2",
		}, 6},
	} {
		if got := launcherShare(func(name string) string { return c.env[name] }, 64); got != c.want {
			t.Errorf("%s: got %d, want %d", name, got, c.want)
		}
	}
}

func TestCountHeedsSlurm(t *testing.T) {
	t.Setenv("SLURM_CPUS_ON_NODE", "1")
	if got := Count(); got != 1 {
		t.Errorf("got %d", got)
	}
}

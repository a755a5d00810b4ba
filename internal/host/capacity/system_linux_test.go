package capacity

import (
	"math"
	"testing"
	"testing/fstest"
)

func TestPhysicalMemoryIsTheTightestLimit(t *testing.T) {
	const meminfo = "MemTotal: 8000 kB\nMemAvailable:    4000 kB\n"
	for name, c := range map[string]struct {
		files map[string]string
		want  float64
	}{
		"nothing known": {nil, math.Inf(1)},
		"no group":      {map[string]string{"proc/meminfo": meminfo}, 4000 * 1024},
		"version 2, limit on the parent": {map[string]string{
			"proc/meminfo": meminfo, "proc/self/cgroup": "0::/job/step\n",
			"sys/fs/cgroup/job/step/memory.max": "max\n", "sys/fs/cgroup/job/memory.max": "1000\n",
		}, 1000},
		"version 1": {map[string]string{
			"proc/meminfo": meminfo, "proc/self/cgroup": "4:cpu,cpuacct:/other\n3:memory:/job\n",
			"sys/fs/cgroup/memory/job/memory.limit_in_bytes":        "2000\n",
			"sys/fs/cgroup/cpu,cpuacct/other/memory.limit_in_bytes": "1\n",
		}, 2000},
	} {
		machine := fstest.MapFS{}
		for path, text := range c.files {
			machine[path] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := physicalMemory(machine); got != c.want {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestDiskOfAPathNotYetMade(t *testing.T) {
	if free := Disk(t.TempDir() + "/not/yet/made.zarr"); free <= 0 || math.IsInf(free, 1) {
		t.Errorf("free room is %v", free)
	}
}

func TestRanksOnANodeShareItsMemory(t *testing.T) {
	t.Setenv("OMPI_COMM_WORLD_LOCAL_RANK", "3")
	t.Setenv("OMPI_COMM_WORLD_LOCAL_SIZE", "1000")
	// What is available changes between two looks, though not by half.
	if share := 1000 * Memory() / memory(); share < 0.5 || share > 2 {
		t.Errorf("a thousand ranks take %v of the memory", share)
	}
}

package capacity

import (
	"io/fs"
	"math"
	"os"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"

	"github.com/qwave/qwave/internal/host/cgroup"
)

func memory() float64 { return physicalMemory(os.DirFS("/")) }

// processMemory is what is left of the limits that each process has for itself.
func processMemory() float64 {
	machine, least := os.DirFS("/"), math.Inf(1)
	for resource, usage := range map[int]string{unix.RLIMIT_AS: "VmSize:", unix.RLIMIT_DATA: "VmData:"} {
		var limit unix.Rlimit
		if unix.Getrlimit(resource, &limit) == nil && limit.Cur != unix.RLIM_INFINITY {
			used, _ := kilobytes(machine, "proc/self/status", usage)
			least = min(least, max(0, float64(limit.Cur)-used))
		}
	}
	return least
}

// physicalMemory is the least of what the machine has available and what the
// control groups allow.
func physicalMemory(machine fs.FS) float64 {
	least, known := kilobytes(machine, "proc/meminfo", "MemAvailable:")
	if !known {
		least = math.Inf(1)
	}
	for _, dir := range cgroup.Dirs(machine, "memory") {
		for _, name := range []string{"memory.max", "memory.limit_in_bytes"} {
			text, _ := fs.ReadFile(machine, dir+"/"+name)
			if limit, err := strconv.ParseFloat(strings.TrimSpace(string(text)), 64); err == nil {
				least = min(least, limit)
			}
		}
	}
	return least
}

// kilobytes reads a line such as "MemAvailable: 123 kB", and returns bytes.
func kilobytes(machine fs.FS, file, label string) (float64, bool) {
	text, _ := fs.ReadFile(machine, file)
	for line := range strings.Lines(string(text)) {
		if words := strings.Fields(line); len(words) == 3 && words[0] == label {
			n, err := strconv.ParseFloat(words[1], 64)
			return 1024 * n, err == nil
		}
	}
	return 0, false
}

func disk(path string) (float64, bool) {
	var info unix.Statfs_t
	if unix.Statfs(path, &info) != nil {
		return 0, false
	}
	if info.Blocks == 0 { // some FUSE mounts report no size at all
		return math.Inf(1), true
	}
	return float64(info.Bavail) * float64(info.Frsize), true
}

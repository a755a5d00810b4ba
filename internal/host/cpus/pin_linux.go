package cpus

import (
	"fmt"
	"io/fs"
	"os"
	"runtime"
	"slices"
	"sync"

	"golang.org/x/sys/unix"
)

// Pin binds the calling goroutine, until it ends, to a processor of the
// affinity mask. Workers 0, 1, … get a core each before any two share one.
func Pin(worker int) error {
	order, err := pinOrder()
	if err != nil {
		return fmt.Errorf("reading the affinity mask: %w", err)
	}
	var mask unix.CPUSet
	mask.Set(order[worker%len(order)])
	// Never unlocked: the thread then ends with the goroutine, and its mask with it.
	runtime.LockOSThread()
	if err := unix.SchedSetaffinity(0, &mask); err != nil {
		runtime.UnlockOSThread()
		return fmt.Errorf("pinning worker %d: %w", worker, err)
	}
	return nil
}

// pinOrder reads the mask once, before any thread has been pinned.
var pinOrder = sync.OnceValues(func() ([]int, error) {
	var mask unix.CPUSet
	if err := unix.SchedGetaffinity(0, &mask); err != nil {
		return nil, err
	}
	var allowed []int
	for cpu := 0; len(allowed) < mask.Count(); cpu++ {
		if mask.IsSet(cpu) {
			allowed = append(allowed, cpu)
		}
	}
	order := coresFirst(os.DirFS("/"), allowed)
	// Unbound ranks on one node have the same mask, so each starts at its own part.
	rank, _ := localRank(os.Getenv)
	start := rank * Count() % len(order)
	return slices.Concat(order[start:], order[:start]), nil
})

// coresFirst puts every core's first hardware thread before any core's second.
func coresFirst(machine fs.FS, allowed []int) []int {
	thread := make(map[int]int, len(allowed))
	for _, cpu := range allowed {
		name := fmt.Sprintf("sys/devices/system/cpu/cpu%d/topology/thread_siblings_list", cpu)
		thread[cpu] = max(0, slices.Index(readList(machine, name), cpu))
	}
	return slices.SortedStableFunc(slices.Values(allowed), func(a, b int) int { return thread[a] - thread[b] })
}

package cpus

import (
	"fmt"
	"runtime"
	"slices"
	"sync"
	"testing"

	"golang.org/x/sys/unix"
)

func TestPinGivesEachWorkerItsOwnProcessor(t *testing.T) {
	masks := make([]unix.CPUSet, runtime.NumCPU())
	var workers sync.WaitGroup
	for worker := range masks {
		workers.Go(func() {
			if err := Pin(worker); err != nil {
				t.Error(err)
			}
			if err := unix.SchedGetaffinity(0, &masks[worker]); err != nil {
				t.Error(err)
			}
		})
	}
	workers.Wait()
	for worker, mask := range masks {
		if mask.Count() != 1 || slices.Index(masks, mask) != worker {
			t.Errorf("worker %d may use %d processors, as does worker %d", worker, mask.Count(), slices.Index(masks, mask))
		}
	}
}

func TestCoresComeBeforeTheirSecondThreads(t *testing.T) {
	files := map[string]string{}
	for cpu, siblings := range []string{"0-1", "0-1", "2,3", "2,3"} {
		files[fmt.Sprintf("sys/devices/system/cpu/cpu%d/topology/thread_siblings_list", cpu)] = siblings
	}
	if got := coresFirst(machine(files), []int{0, 1, 2, 3}); !slices.Equal(got, []int{0, 2, 1, 3}) {
		t.Errorf("got %v", got)
	}
}

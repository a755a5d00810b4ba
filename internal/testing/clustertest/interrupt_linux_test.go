package clustertest

import (
	"fmt"
	"os"
	"strconv"
	"strings"
	"syscall"

	"github.com/qwave/qwave/internal/run/claim"
	"github.com/qwave/qwave/internal/store"
)

// slowRun takes long enough to be caught in mid-run, and has the bits of longJob.
const (
	longJob = "--set time.end=100 --set output.every=25"
	slowRun = longJob + " --backend portable --workers 1"
)

// freezeFirstShard suspends the process that runs share 0 once it has done some
// work, so that it cannot finish before the test's next move. It returns the PID.
func (w workspace) freezeFirstShard() int {
	w.Helper()
	var pid int
	w.await("share 0 to start", func() bool {
		holders, err := claim.Live(store.ClaimsDir(w.path("job.zarr")))
		w.check(err)
		if len(holders) > 0 && holders[0].First == 0 {
			pid = holders[0].PID
		}
		return pid != 0
	})
	start := w.cpuTicks(pid)
	w.await("share 0 to work", func() bool { return w.cpuTicks(pid) >= start+3 })
	w.check(syscall.Kill(pid, syscall.SIGSTOP))
	return pid
}

// cpuTicks is a process's user time, in hundredths of a second.
func (w workspace) cpuTicks(pid int) int {
	w.Helper()
	stat, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
	w.check(err)
	const userTime = 14 // in proc(5)
	ticks, err := strconv.Atoi(strings.Fields(string(stat))[userTime-1])
	w.check(err)
	return ticks
}

func (w workspace) expectUnfinished() {
	w.Helper()
	if t := w.tally(); t.Pending == 0 || t.Finished+t.Failed+t.Pending != t.Members {
		w.Fatalf("want an unfinished run, got %+v", t)
	}
}

// signalPending reports whether a signal waits for a suspended process.
func (w workspace) signalPending(pid int, signal syscall.Signal) bool {
	w.Helper()
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	w.check(err)
	_, mask, _ := strings.Cut(string(status), "ShdPnd:")
	var pending uint64
	_, err = fmt.Sscanf(mask, "%x", &pending)
	w.check(err)
	return pending&(1<<(signal-1)) != 0
}

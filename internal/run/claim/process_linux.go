package claim

import (
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

// processTable names this boot of this kernel and the PID namespace. Host names
// will not do: containers share them without sharing processes.
func processTable() string {
	boot, bootErr := os.ReadFile("/proc/sys/kernel/random/boot_id")
	namespace, namespaceErr := os.Readlink("/proc/self/ns/pid")
	// A /proc mounted for another namespace would describe the wrong processes.
	pid, _ := os.Readlink("/proc/self")
	if bootErr != nil || namespaceErr != nil || pid != strconv.Itoa(os.Getpid()) {
		return ""
	}
	return strings.TrimSpace(string(boot)) + " " + namespace
}

// inspect returns whether a process runs, and if so when it started.
func inspect(pid int) (start string, state verdict) {
	stat, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
	if err != nil {
		if errors.Is(unix.Kill(pid, 0), unix.ESRCH) {
			return "", dead
		}
		return "", unproven // /proc may hide other users
	}
	// Fields 3 and 22 of proc(5), counted from after the command, which may hold anything.
	const stateField, startField = 0, 19
	fields := strings.Fields(string(stat[strings.LastIndexByte(string(stat), ')')+1:]))
	switch {
	case len(fields) <= startField:
		return "", unproven
	case fields[stateField] == "Z" || fields[stateField] == "X":
		return "", dead
	}
	return fields[startField], alive
}

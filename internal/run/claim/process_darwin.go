package claim

import (
	"errors"
	"strconv"

	"golang.org/x/sys/unix"
)

// processTable names this boot of this machine.
func processTable() string {
	boot, _ := unix.Sysctl("kern.bootsessionuuid")
	return boot
}

// inspect returns whether a process runs, and if so when it started.
func inspect(pid int) (start string, state verdict) {
	const zombie = 5 // SZOMB in sys/proc.h
	info, err := unix.SysctlKinfoProc("kern.proc.pid", pid)
	switch {
	case errors.Is(unix.Kill(pid, 0), unix.ESRCH):
		return "", dead
	case err != nil:
		return "", unproven
	case info.Proc.P_stat == zombie:
		return "", dead
	}
	return strconv.FormatInt(info.Proc.P_starttime.Nano(), 10), alive
}

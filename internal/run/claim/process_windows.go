package claim

import (
	"errors"
	"os"
	"strconv"

	"golang.org/x/sys/windows"
)

// processTable names this machine. Start times are dates here, so they tell
// boots apart too.
func processTable() string {
	host, _ := os.Hostname()
	return host
}

// inspect returns whether a process runs, and if so when it started.
func inspect(pid int) (start string, state verdict) {
	handle, err := windows.OpenProcess(windows.PROCESS_QUERY_LIMITED_INFORMATION|windows.SYNCHRONIZE, false, uint32(pid))
	if errors.Is(err, windows.ERROR_INVALID_PARAMETER) {
		return "", dead
	} else if err != nil {
		return "", unproven
	}
	defer windows.CloseHandle(handle)
	if event, err := windows.WaitForSingleObject(handle, 0); err == nil && event == windows.WAIT_OBJECT_0 {
		return "", dead
	}
	var created, exited, kernel, user windows.Filetime
	if windows.GetProcessTimes(handle, &created, &exited, &kernel, &user) != nil {
		return "", unproven
	}
	return strconv.FormatInt(created.Nanoseconds(), 10), alive
}

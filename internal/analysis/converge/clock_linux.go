package converge

import (
	"time"

	"golang.org/x/sys/unix"
)

// clock reads the processor time of the calling thread, which other programs
// on a busy machine do not lengthen.
func clock() time.Duration {
	var now unix.Timespec
	_ = unix.ClockGettime(unix.CLOCK_THREAD_CPUTIME_ID, &now) // fails for an unknown clock only
	return time.Duration(now.Nano())
}

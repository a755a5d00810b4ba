package capacity

import (
	"math"

	"golang.org/x/sys/unix"
)

func memory() float64 {
	bytes, err := unix.SysctlUint64("hw.memsize")
	if err != nil {
		return math.Inf(1)
	}
	return float64(bytes)
}

func disk(path string) (float64, bool) {
	var info unix.Statfs_t
	err := unix.Statfs(path, &info)
	return float64(info.Bavail) * float64(info.Bsize), err == nil
}

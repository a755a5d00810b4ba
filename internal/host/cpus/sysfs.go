package cpus

import (
	"io/fs"
	"math"
	"strconv"
	"strings"

	"github.com/qwave/qwave/internal/host/cgroup"
)

// read returns a kernel file's text. Where there is no such file, as on other
// systems than Linux, it returns "", which callers take as no limit.
func read(machine fs.FS, name string) string {
	data, _ := fs.ReadFile(machine, name)
	return strings.TrimSpace(string(data))
}

// readList expands a file such as "0-3,8".
func readList(machine fs.FS, name string) []int {
	var list []int
	for span := range strings.SplitSeq(read(machine, name), ",") {
		from, to, isRange := strings.Cut(span, "-")
		if !isRange {
			to = from
		}
		first, firstErr := strconv.Atoi(from)
		last, lastErr := strconv.Atoi(to)
		if firstErr != nil || lastErr != nil {
			return nil
		}
		for cpu := first; cpu <= last; cpu++ {
			list = append(list, cpu)
		}
	}
	return list
}

// cgroupQuota is the tightest limit on CPU time from the process's cgroup up
// to the root, in whole processors.
func cgroupQuota(machine fs.FS) (cpus int, limited bool) {
	least := math.Inf(1)
	for _, dir := range cgroup.Dirs(machine, "cpu") {
		least = min(least, groupQuota(machine, dir))
	}
	if math.IsInf(least, 1) {
		return 0, false
	}
	return int(math.Ceil(least)), true
}

func groupQuota(machine fs.FS, dir string) float64 {
	quotaText, periodText, version2 := strings.Cut(read(machine, dir+"/cpu.max"), " ")
	if !version2 {
		quotaText, periodText = read(machine, dir+"/cpu.cfs_quota_us"), read(machine, dir+"/cpu.cfs_period_us")
	}
	quota, _ := strconv.Atoi(quotaText) // "max" and -1 mean no limit
	period, _ := strconv.Atoi(periodText)
	if quota <= 0 || period <= 0 {
		return math.Inf(1)
	}
	return float64(quota) / float64(period)
}

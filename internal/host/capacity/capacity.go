// Package capacity says how much memory and disk a job may use, so that one
// which cannot fit is refused before it starts. Sizes are bytes, as floats
// because absurd jobs overflow integers.
package capacity

import (
	"fmt"
	"math"
	"path/filepath"

	"github.com/qwave/qwave/internal/host/cpus"
)

// addressSpace bounds the memory where the system tells nothing.
const addressSpace = min(1<<47, math.MaxInt)

// Memory is what this process can still allocate. The ranks of a launch on one
// node share its memory and their control group's limit equally.
func Memory() float64 { return min(memory()/float64(cpus.Ranks()), processMemory(), addressSpace) }

// Disk is the free room on the file system where path is or would be created,
// or +Inf if that is unknown.
func Disk(path string) float64 {
	for {
		if free, ok := disk(path); ok {
			return free
		}
		parent := filepath.Dir(path)
		if parent == path {
			return math.Inf(1)
		}
		path = parent
	}
}

// Format writes a size in binary units, such as "1.5 GiB".
func Format(bytes float64) string {
	units := []string{"B", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"}
	for bytes >= 999.5 && len(units) > 1 {
		bytes, units = bytes/1024, units[1:]
	}
	return fmt.Sprintf("%.3g %s", bytes, units[0])
}

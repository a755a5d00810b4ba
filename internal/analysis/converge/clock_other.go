//go:build !linux

package converge

import "time"

var epoch = time.Now()

// clock reads the elapsed time.
func clock() time.Duration { return time.Since(epoch) }

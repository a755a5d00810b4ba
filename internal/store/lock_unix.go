//go:build linux || darwin

package store

import (
	"os"

	"golang.org/x/sys/unix"
)

// lockFolder takes a lock that ends with the process, if it is free and the file system has locks.
func lockFolder(path string) (unlock func(), locked bool) {
	dir, err := os.Open(path)
	if err != nil {
		return func() {}, false
	}
	return func() { dir.Close() }, unix.Flock(int(dir.Fd()), unix.LOCK_EX|unix.LOCK_NB) == nil
}

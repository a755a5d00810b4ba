package store

import (
	"os"

	"golang.org/x/sys/unix"
)

// startWriteback has the kernel write a file out without waiting for it, so that
// one journal commit later serves many files. It is a hint: the sync reports errors.
func startWriteback(file *os.File) {
	unix.SyncFileRange(int(file.Fd()), 0, 0, unix.SYNC_FILE_RANGE_WRITE)
}

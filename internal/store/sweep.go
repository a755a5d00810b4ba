package store

import (
	"fmt"
	"hash/crc32"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/qwave/qwave/internal/host/sharedfs"
)

// A new store is built in a folder named .qwave-new-PLACE-WORD-HOST, which its builder locks.
const anyDraftPrefix = ".qwave-new-"

func draftPrefix(path string) string {
	return fmt.Sprintf("%s%08x-", anyDraftPrefix, crc32.ChecksumIEEE([]byte(filepath.Base(path))))
}

func draftHostSuffix() string {
	host, _ := os.Hostname()
	return fmt.Sprintf("-%08x", crc32.ChecksumIEEE([]byte(host)))
}

// draftFolder returns an unused name beside a store's place.
func draftFolder(path string) string {
	return filepath.Join(filepath.Dir(path), draftPrefix(path)+uniqueWord()+draftHostSuffix())
}

// SweepDrafts deletes what killed processes left of new stores beside this one.
// A draft for this store's place has lost to it, whether or not its builder lives.
func (s *Store) SweepDrafts() {
	path := resolve(s.path)
	dir := filepath.Dir(path)
	entries, _ := sharedfs.ReadDir(dir)
	for _, entry := range entries {
		name := entry.Name()
		draft := filepath.Join(dir, name)
		if entry.IsDir() && strings.HasPrefix(name, anyDraftPrefix) && (strings.HasPrefix(name, draftPrefix(path)) || isAbandoned(draft)) {
			// Under another name, a builder that wakes cannot publish what is left of it.
			if doomed := draftFolder(path); os.Rename(draft, doomed) == nil {
				os.RemoveAll(doomed)
			}
		}
	}
}

// isAbandoned goes by the lock on this host, and by long silence on any other.
func isAbandoned(draft string) bool {
	const silence = 10 * time.Minute
	var last time.Time
	files := 0
	eachInfo(draft, func(info fs.FileInfo) {
		if files++; info.ModTime().After(last) {
			last = info.ModTime()
		}
	})
	// An empty folder may be about to be locked.
	if files > 1 && strings.HasSuffix(draft, draftHostSuffix()) {
		unlock, locked := lockFolder(draft)
		if unlock(); locked {
			return true
		}
	}
	return time.Since(last) > silence
}

// Package sharedfs looks for files that another node may just have made.
//
// NFS and FUSE clients remember for up to a minute that a name was not found.
// The functions here believe an absence only after asking the server again.
package sharedfs

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

// Open is os.Open. Opening, unlike a bare stat, also renews a file's size and times.
func Open(path string) (*os.File, error) { return lookTwice(path, os.Open) }

// Stat is os.Stat.
func Stat(path string) (fs.FileInfo, error) { return lookTwice(path, os.Stat) }

// ReadDir is os.ReadDir.
func ReadDir(path string) ([]fs.DirEntry, error) { return lookTwice(path, os.ReadDir) }

// Dir is os.DirFS.
type Dir string

// Open implements fs.FS.
func (d Dir) Open(name string) (fs.File, error) {
	return lookTwice(filepath.Join(string(d), name), func(string) (fs.File, error) { return os.DirFS(string(d)).Open(name) })
}

func lookTwice[T any](path string, look func(string) (T, error)) (T, error) {
	found, err := look(path)
	if errors.Is(err, fs.ErrNotExist) {
		refresh(filepath.Clean(path))
		return look(path)
	}
	return found, err
}

func refresh(path string) {
	parent := filepath.Dir(path)
	if parent == path {
		return
	}
	// An NFS client forgets a folder's absent names when opening it shows a change.
	if dir, err := Open(parent); err == nil {
		dir.Close()
		forgetAbsence(parent, path)
	}
}

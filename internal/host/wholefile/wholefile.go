// Package wholefile replaces a file in one step, so that a write that fails
// leaves the earlier file as it was.
package wholefile

import (
	"cmp"
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

// Write is like os.WriteFile. It follows links and keeps permissions. What
// cannot be replaced, such as a pipe or standard output, is written in place.
func Write(path string, data []byte) error {
	earlier, err := os.Stat(path)
	if err == nil {
		if !earlier.Mode().IsRegular() || isStandardStream(earlier) {
			return os.WriteFile(path, data, 0o666)
		}
		// Renaming would get past a file's protection from writing.
		var file *os.File
		if file, err = os.OpenFile(path, os.O_WRONLY, 0); err == nil {
			err = file.Close()
		}
	}
	if err == nil || errors.Is(err, fs.ErrNotExist) {
		err = replace(target(path), data, earlier)
	}
	if cause := errors.Unwrap(err); cause != nil { // which leaves out the draft's name
		return &fs.PathError{Op: "write", Path: path, Err: cause}
	}
	return err
}

func isStandardStream(info fs.FileInfo) bool {
	for _, stream := range []*os.File{os.Stdout, os.Stderr} {
		if own, err := stream.Stat(); err == nil && os.SameFile(own, info) {
			return true
		}
	}
	return false
}

// target follows links, also to a file that does not exist yet. They end, since Stat found no loop.
func target(path string) string {
	next, err := os.Readlink(path)
	if err != nil {
		return path
	}
	if !filepath.IsAbs(next) {
		dir, _ := filepath.Split(path)
		next = dir + next // Join would cancel ".." against a folder that is itself a link
	}
	return target(next)
}

func replace(path string, data []byte, earlier fs.FileInfo) error {
	dir, _ := filepath.Split(path)
	draft, err := os.OpenFile(dir+".qwave-draft-"+rand.Text()[:10], os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrPermission) && earlier != nil { // the file may be written, but its folder not
		return os.WriteFile(path, data, 0o666)
	} else if err != nil {
		return err
	}
	if earlier != nil {
		draft.Chmod(earlier.Mode().Perm()) // some file systems have no permissions
	}
	_, err = draft.Write(data)
	if err = cmp.Or(err, draft.Close()); err == nil {
		err = os.Rename(draft.Name(), path)
	}
	if err != nil {
		os.Remove(draft.Name())
	}
	return err
}

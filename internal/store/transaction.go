package store

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// draftSuffix ends the name of a file that is not yet in its place.
const draftSuffix = ".part"

// A draft is a file written under a hidden name in the folder of its key.
type draft struct {
	key   string
	write content
	path  string // set once writing has begun
}

func isDraft(name string) bool { return name[0] == '.' && strings.HasSuffix(name, draftSuffix) }

func isDraftOf(name, key string) bool { return strings.HasPrefix(name, "."+path.Base(key)+".") }

func fileDraft(key string, data []byte) *draft { return &draft{key: key, write: bytesOf(data)} }

func (s *Store) recordDraft(key string, r Record) *draft {
	return &draft{key: key, write: func(w io.Writer) error { return r.write(w, key, s.Stamp) }}
}

// A transaction is a set of files whose markers must not appear before its data
// are safe on the disk.
type transaction struct {
	data     []*draft
	markers  []*draft
	obsolete []string // keys to delete afterwards
}

func (t *transaction) add(other transaction) {
	t.data = append(t.data, other.data...)
	t.markers = append(t.markers, other.markers...)
	t.obsolete = append(t.obsolete, other.obsolete...)
}

func (t transaction) drafts() []*draft { return slices.Concat(t.data, t.markers) }

// put writes files at once, and in no particular order.
func (s *Store) put(drafts ...*draft) error {
	t := transaction{data: drafts}
	if err := s.stage(t); err != nil {
		return err
	}
	return s.commit(t)
}

// stage writes the drafts, after which their memory may be reused.
func (s *Store) stage(t transaction) error {
	err := inParallel(t.drafts(), func(d *draft) error {
		dir, name := path.Split(d.key)
		d.path = s.file(dir + "." + name + "." + uniqueWord() + draftSuffix)
		err := writeFile(d.path, d.write)
		if errors.Is(err, fs.ErrNotExist) && dir != "" {
			// Private folders are made on first use. Another shard may be doing the same.
			os.Mkdir(s.file(dir), 0o777)
			if err = syncDir(filepath.Dir(s.file(dir))); err == nil {
				err = writeFile(d.path, d.write)
			}
		}
		d.write = nil
		return s.writeError(d.key, err)
	})
	if err != nil {
		t.discard()
	}
	return err
}

// commit syncs staged drafts and renames them into place, in order.
func (s *Store) commit(t transaction) error {
	err := inParallel(t.drafts(), func(d *draft) error { return s.writeError(d.key, syncFile(d.path)) })
	if err == nil {
		err = s.publish(t.data)
	}
	if err == nil {
		err = s.publish(t.markers)
	}
	if err != nil {
		t.discard()
		return err
	}
	for _, key := range t.obsolete {
		os.Remove(s.file(key)) // or else Tidy does
	}
	return nil
}

func (s *Store) publish(drafts []*draft) error {
	var paths []string
	for _, d := range drafts {
		if err := os.Rename(d.path, s.file(d.key)); err != nil {
			return s.writeError(d.key, err)
		}
		paths = append(paths, d.path)
	}
	return syncParents(paths)
}

// discard frees the room that the drafts take, which matters on a full disk.
func (t transaction) discard() {
	for _, d := range t.drafts() {
		if d.path != "" {
			os.Remove(d.path)
		}
	}
}

// writeError names the file that the user knows, not its draft.
func (s *Store) writeError(key string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot write %s: %w", s.file(key), cause(err))
}

// cause strips the operation and the path from an error of the file system.
func cause(err error) error { return cmp.Or(errors.Unwrap(err), err) }

package store

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/qwave/qwave/internal/host/sharedfs"
	"github.com/qwave/qwave/internal/store/zarr"
)

// A store is replaced from within, so that its folder, its claims and the user's
// own files stay where they are. The successor is built in buildingDir. Renaming
// that to successorDir is the one step that decides; from then on each entry of
// the successor takes the place of the store's, and any process can finish that.
const (
	buildingDir  = privateDir + "/successor" + draftSuffix
	successorDir = privateDir + "/successor"
	trashDir     = privateDir + "/trash"
)

// Replace puts an empty store in the place of the one at path, which may be
// damaged. That stays whole until the new one is. No other process may be at work on it.
func Replace(ctx context.Context, path string, header Header, spec Spec, layout Layout) error {
	return replace(ctx, path, newManifest(header, spec, layout), spec, func(*builder) error { return nil })
}

// replace lets fill add results to the successor.
func replace(ctx context.Context, path string, m manifest, spec Spec, fill func(*builder) error) error {
	if err := cmp.Or(Recognise(path), FinishReplacement(path)); err != nil {
		return err
	}
	building := filepath.Join(path, buildingDir)
	os.RemoveAll(building)
	defer os.RemoveAll(building)
	b := newBuilder(building, m)
	for _, step := range []func() error{
		func() error { return os.Mkdir(building, 0o777) },
		func() error { return b.begin(ctx, spec) },
		func() error { return b.displace(ownArrays(path)) },
		func() error { return fill(b) },
		b.sync,
		func() error { return context.Cause(ctx) },
		func() error { return os.Rename(building, filepath.Join(path, successorDir)) },
		func() error { return syncDir(filepath.Join(path, privateDir)) },
	} {
		if err := step(); err != nil {
			if failure, ok := errors.AsType[*fs.PathError](err); ok && strings.HasPrefix(failure.Path, building) {
				return fmt.Errorf("cannot write to %s: %w", path, failure.Err)
			}
			return err
		}
	}
	return FinishReplacement(path)
}

// displace gives the successor an empty folder for each that must not outlast the store.
func (b *builder) displace(arrays []string) error {
	for _, dir := range slices.Concat(arrays, transientDirs, []string{statesDir, notesDir}) {
		if err := os.Mkdir(b.file(dir), 0o777); err != nil && !errors.Is(err, fs.ErrExist) {
			return err
		}
	}
	return nil
}

// ownArrays names the folders of a store that hold arrays of ours.
func ownArrays(path string) (names []string) {
	if s, err := OpenDamaged(path); err == nil {
		for _, a := range s.Listed {
			names = append(names, a.Name)
		}
		return names
	}
	entries, _ := os.ReadDir(path)
	for _, entry := range entries {
		if entry.IsDir() && zarr.IsOurArray(os.DirFS(path), entry.Name()) {
			names = append(names, entry.Name())
		}
	}
	return names
}

var ownFilePattern = regexp.MustCompile(`^(\.z(array|attrs|group|metadata)|\d+(\.\d+)*|\..*\.[A-Z2-7]{12}\.part)$`)

// ForeignEntries lists the user's own files and folders at the top of a store,
// which a replacement leaves alone. It fails if one has the name of a new variable.
func ForeignEntries(path string, spec Spec, layout Layout) (names []string, err error) {
	entries, err := os.ReadDir(path)
	own := append(ownArrays(path), privateDir)
	_, unreadable := OpenDamaged(path)
	for _, entry := range entries {
		name := entry.Name()
		if slices.Contains(own, name) || name[0] == '.' && ownFilePattern.MatchString(name) {
			continue
		}
		if !slices.ContainsFunc(spec.arrays(layout), func(a zarr.Array) bool { return a.Name == name }) {
			names = append(names, name)
		} else if unreadable == nil || !entry.IsDir() { // else it is an array that lost its metadata
			return nil, fmt.Errorf("%s was not written by qwbench, and is in the way of the variable %s; move it",
				filepath.Join(path, name), name)
		}
	}
	return names, err
}

// Replacing reports whether a successor has yet to take its place. It can be read
// meanwhile, but [FinishReplacement] must come before any writing.
func (s *Store) Replacing() bool {
	_, replacing := s.files.(successorFS)
	return replacing
}

// FinishReplacement moves a successor into place, if there is one. No other
// process may be at work on the store.
func FinishReplacement(root string) error {
	in := func(names ...string) string { return filepath.Join(root, path.Join(names...)) }
	if !exists(sharedfs.Dir(root), successorDir) {
		return nil
	}
	var names []string
	for _, dir := range []string{privateDir, "."} {
		entries, err := sharedfs.ReadDir(in(successorDir, dir))
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		for _, entry := range entries {
			name := path.Join(dir, entry.Name())
			if name == privateDir {
				continue
			}
			if names = append(names, name); dir == "." && entry.IsDir() {
				if err := rescue(in(name), in(successorDir, name)); err != nil {
					return err
				}
			}
		}
	}
	if err := os.MkdirAll(in(trashDir), 0o777); err != nil {
		return err
	}
	// Nothing slow happens in this loop, during which Zarr readers see a mixture.
	for _, name := range names {
		if info, err := sharedfs.Stat(in(name)); err == nil && info.IsDir() {
			if err := os.Rename(in(name), in(trashDir, uniqueWord())); err != nil {
				return err
			}
		}
		if err := os.Rename(in(successorDir, name), in(name)); err != nil {
			return err
		}
	}
	if err := syncParents([]string{in(privateDir), in(trashDir)}); err != nil {
		return err
	}
	for _, name := range names {
		if info, err := os.Stat(in(name)); err == nil && info.IsDir() {
			os.Remove(in(name)) // succeeds for the empty ones, which only displaced others
		}
	}
	if err := os.RemoveAll(in(successorDir)); err != nil {
		return err
	}
	os.RemoveAll(in(trashDir)) // or else Tidy does
	return nil
}

// rescue moves the user's own files out of the folder of an array.
func rescue(from, to string) error {
	entries, err := sharedfs.ReadDir(from)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	for _, entry := range entries {
		if name := entry.Name(); !ownFilePattern.MatchString(name) {
			err = cmp.Or(err, os.Rename(filepath.Join(from, name), filepath.Join(to, name)))
		}
	}
	return err
}

// filesOf shows the store at path as it is once any successor has taken its place.
func filesOf(path string) fs.FS {
	files := sharedfs.Dir(path)
	if exists(files, successorDir) {
		return successorFS{files}
	}
	return files
}

type successorFS struct{ root fs.FS }

func (f successorFS) Open(key string) (fs.File, error) {
	file, err := f.root.Open(successorDir + "/" + key)
	if !errors.Is(err, fs.ErrNotExist) {
		return file, err
	}
	// The store's own file counts only in a folder that has been moved in.
	if dir := path.Dir(key); dir != "." && dir != privateDir && exists(f.root, successorDir+"/"+dir) {
		return nil, &fs.PathError{Op: "open", Path: key, Err: fs.ErrNotExist}
	}
	return f.root.Open(key)
}

package store

import (
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"github.com/qwave/qwave/internal/store/zarr"
)

// Header is what a new store records of its run.
type Header struct {
	Job             string
	ProgramVersion  string
	NumericsVersion int
	Identity        map[string]string
	// Choices holds what the program settled for the job, by job key, such as the
	// step that meets a tolerance. They bind every later run, extensions included.
	Choices map[string]string
}

// Create makes a store with its metadata and coordinates, unless another process
// does so first: the caller opens whichever won, and checks that it holds the
// job. The store is built beside its place and renamed, so nobody sees it half made.
//
// Its files go to the disk in the background. synced waits for that, and must
// have returned before any block is committed.
func Create(path string, header Header, spec Spec, layout Layout) (synced func() error, err error) {
	files, err := initialFiles(header, spec, layout)
	if err != nil {
		return nil, err
	}
	path = resolve(path)
	draft := beside(path, "new")
	if err := writeTree(draft, files); err != nil {
		os.RemoveAll(draft)
		return nil, fmt.Errorf("cannot create %s: %w", path, cause(err))
	}
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		os.Remove(path) // succeeds only for an empty folder, which would block the rename
	}
	if err := os.Rename(draft, path); err != nil {
		os.RemoveAll(draft)
		switch found := Recognise(path); {
		case found == nil:
			return func() error { return nil }, nil
		case errors.Is(found, ErrAbsent) && errors.Is(err, fs.ErrExist):
			return nil, fmt.Errorf("the folder %s is in use and cannot become a store; name one inside it, such as %s",
				path, filepath.Join(path, "out.zarr"))
		}
		return nil, fmt.Errorf("cannot create %s: %w", path, cause(err))
	}
	keys := slices.Collect(maps.Keys(files))
	synced = sync.OnceValue(func() error { return syncTree(path, keys) })
	go synced()
	return synced, nil
}

func initialFiles(header Header, spec Spec, layout Layout) (map[string][]byte, error) {
	files, err := zarr.Group[Attributes]{
		Attributes: Attributes{header.Job, header.ProgramVersion, FormatVersion, header.NumericsVersion},
		Arrays:     spec.arrays(layout),
	}.Files()
	if err != nil {
		return nil, err
	}
	if files[manifestKey], err = json.MarshalIndent(manifest{layout, header.Identity, header.Choices}, "", "  "); err != nil {
		return nil, err
	}
	for _, c := range spec.coordinates() {
		var chunk []byte
		for index := range c.ChunkCount(0) {
			chunk = c.appendChunk(chunk[:0], index)
			if c.Packed {
				files[c.Key(index)] = zarr.Pack(chunk)
			} else {
				files[c.Key(index)] = slices.Clone(chunk)
			}
		}
	}
	return files, nil
}

func (c coordinate) appendChunk(dst []byte, index int) []byte {
	dst = slices.Grow(dst, c.ChunkBytes())
	size := c.DType.Size()
	for i := range c.Chunks[0] {
		dst = dst[:len(dst)+size]
		c.DType.Encode(dst[len(dst)-size:], []float64{c.value(index*c.Chunks[0] + i)}, 0)
	}
	return dst
}

func writeTree(root string, files map[string][]byte) error {
	made := make(map[string]bool)
	for key, data := range files {
		path := filepath.Join(root, key)
		if dir := filepath.Dir(path); !made[dir] {
			if err := os.MkdirAll(dir, 0o777); err != nil {
				return err
			}
			made[dir] = true
		}
		if err := os.WriteFile(path, data, 0o666); err != nil {
			return err
		}
	}
	return nil
}

func syncTree(root string, keys []string) error {
	paths := []string{root}
	for _, key := range keys {
		paths = append(paths, filepath.Join(root, key))
	}
	if err := inParallel(paths[1:], syncFile); err != nil {
		return err
	}
	return syncParents(paths)
}

// Remove deletes a store, and nothing else. It renames the store first, so
// that a kill cannot leave half of one in place.
func Remove(path string) error {
	if err := Recognise(path); errors.Is(err, ErrAbsent) {
		return nil
	} else if err != nil {
		return err
	}
	path = resolve(path)
	doomed := beside(path, "old")
	if err := os.Rename(path, doomed); err != nil {
		return fmt.Errorf("cannot remove %s: %w", path, cause(err))
	}
	return os.RemoveAll(doomed)
}

// DiskUsage adds up the files of a store, as far as they can be listed.
func DiskUsage(path string) float64 {
	total := 0.0
	fs.WalkDir(os.DirFS(path), ".", func(_ string, entry fs.DirEntry, err error) error {
		if err == nil && entry.Type().IsRegular() {
			if info, err := entry.Info(); err == nil {
				total += float64(info.Size())
			}
		}
		return nil
	})
	return total
}

// resolve follows links, even to where nothing is yet, so that a store linked to
// another disk is made and replaced there.
func resolve(path string) string {
	const mostLinks = 40
	path = filepath.Clean(path)
	for range mostLinks {
		target, err := os.Readlink(path)
		if err != nil {
			break
		}
		if !filepath.IsAbs(target) {
			dir, _ := filepath.EvalSymlinks(filepath.Dir(path))
			target = filepath.Join(dir, target)
		}
		path = filepath.Clean(target)
	}
	return path
}

// beside returns an unused hidden name in the folder that holds path.
func beside(path, purpose string) string {
	return filepath.Join(filepath.Dir(path), ".qwave-"+purpose+"-"+uniqueWord())
}

func uniqueWord() string { return rand.Text()[:12] }

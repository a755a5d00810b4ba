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

	"github.com/qwave/qwave/internal/zarr"
)

// Header is what a new store records of its run.
type Header struct {
	Job             string
	ProgramVersion  string
	NumericsVersion int
	Identity        map[string]string
}

// Create makes a store with its metadata and coordinates, unless another process
// does so first: the caller opens whichever won, and checks that it holds the
// job. The store is built beside its place and renamed, so nobody sees it half made.
func Create(path string, header Header, spec Spec, layout Layout) error {
	files, err := initialFiles(header, spec, layout)
	if err != nil {
		return err
	}
	path = resolve(path)
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	draft := beside(path, "new")
	defer os.RemoveAll(draft)
	if err := writeTree(draft, files); err != nil {
		return fmt.Errorf("cannot create %s: %w", path, err)
	}
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		os.Remove(path) // succeeds only for an empty folder, which would block the rename
	}
	if err := os.Rename(draft, path); err != nil && Recognise(path) != nil {
		return err
	}
	return syncDir(filepath.Dir(path))
}

func initialFiles(header Header, spec Spec, layout Layout) (map[string][]byte, error) {
	files, err := zarr.Group[Attributes]{
		Attributes: Attributes{header.Job, header.ProgramVersion, FormatVersion, header.NumericsVersion},
		Arrays:     spec.arrays(layout),
	}.Files()
	if err != nil {
		return nil, err
	}
	if files[manifestKey], err = json.MarshalIndent(manifest{layout, header.Identity}, "", "  "); err != nil {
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

// writeTree makes a folder of files, and syncs it.
func writeTree(root string, files map[string][]byte) error {
	dirs := make(map[string]bool)
	var paths []string
	for _, key := range slices.Sorted(maps.Keys(files)) {
		path := filepath.Join(root, key)
		if dir := filepath.Dir(path); !dirs[dir] {
			if err := os.MkdirAll(dir, 0o777); err != nil {
				return err
			}
			dirs[dir] = true
		}
		if err := writeFile(path, bytesOf(files[key])); err != nil {
			return err
		}
		paths = append(paths, path)
	}
	if err := inParallel(paths, syncFile); err != nil {
		return err
	}
	return inParallel(slices.Collect(maps.Keys(dirs)), syncDir)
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
		return err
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

// resolve follows a link, so that a store linked to another disk stays there.
func resolve(path string) string {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target
	}
	return filepath.Clean(path)
}

// beside returns an unused hidden name in the folder that holds path.
func beside(path, purpose string) string {
	return filepath.Join(filepath.Dir(path), ".qwave-"+purpose+"-"+uniqueWord())
}

func uniqueWord() string { return rand.Text()[:12] }

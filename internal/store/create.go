package store

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"github.com/qwave/qwave/internal/store/zarr"
)

// Create makes a store with its metadata and coordinates, unless another process
// does so first: the caller opens whichever won, and checks that it holds the
// job. The store is built beside its place and renamed, so nobody sees it half made.
//
// Its files go to the disk in the background. synced waits for that, and must
// have returned before any block is committed.
func Create(path string, header Header, spec Spec, layout Layout) (synced func() error, err error) {
	path = resolve(path)
	b := newBuilder(draftFolder(path), newManifest(header, spec, layout))
	err = os.MkdirAll(filepath.Dir(path), 0o777)
	if err == nil {
		err = os.Mkdir(b.path, 0o777)
	}
	if err == nil {
		unlock, _ := lockFolder(b.path)
		defer unlock()
		err = b.begin(context.Background(), spec)
	}
	if err == nil {
		if info, err := os.Stat(path); err == nil && info.IsDir() {
			os.Remove(path) // succeeds only for an empty folder, which would block the rename
		}
		err = os.Rename(b.path, path)
	}
	if err != nil {
		os.RemoveAll(b.path)
		switch found := Recognise(path); {
		case found == nil:
			return func() error { return nil }, nil
		case errors.Is(found, ErrAbsent) && errors.Is(err, fs.ErrExist):
			return nil, fmt.Errorf("the folder %s is in use and cannot become a store; name one inside it, such as %s",
				path, filepath.Join(path, "out.zarr"))
		}
		return nil, fmt.Errorf("cannot create %s: %w", path, cause(err))
	}
	b.path = path
	synced = sync.OnceValue(b.sync)
	go synced()
	return synced, nil
}

// A builder writes a store that nobody sees yet, so its files need no drafts.
type builder struct {
	*Store
	written, linked []string // paths within the store
}

func newBuilder(path string, m manifest) *builder {
	return &builder{Store: &Store{manifest: m, path: path, files: os.DirFS(path)}}
}

// begin fills the empty folder with all that a store has before its first result.
func (b *builder) begin(ctx context.Context, spec Spec) error {
	metadata, err := b.metadata()
	if err != nil {
		return err
	}
	// No call makes a parent, so a draft that was swept away cannot come back in part.
	dirs := []string{privateDir, sealsDir, unfinishedDir}
	for _, a := range b.Listed {
		dirs = append(dirs, a.Name)
	}
	for _, dir := range dirs {
		if err := os.Mkdir(b.file(dir), 0o777); err != nil {
			return err
		}
	}
	drafts := []*draft{unfinishedMarker()}
	for key, text := range metadata {
		drafts = append(drafts, fileDraft(key, text))
	}
	if err := b.write(drafts...); err != nil {
		return err
	}
	return b.writeCoordinates(ctx, spec, b.write)
}

func unfinishedMarker() *draft {
	return fileDraft(unfinishedKey, []byte("Some results of this store are yet to be computed.\n"))
}

// metadata returns the Zarr metadata and any manifests that can be written again, by key.
func (s *Store) metadata() (map[string][]byte, error) {
	files, err := s.zarrMetadata()
	if err != nil || !s.HasChecksums() {
		return files, err
	}
	files[manifestKey], err = encodeDocument(s.manifest)
	files[manifestCopyKey] = files[manifestKey]
	return files, err
}

func (b *builder) write(drafts ...*draft) error {
	for _, d := range drafts {
		if err := writeFile(b.file(d.key), d.write); err != nil {
			return err
		}
		b.written = append(b.written, d.key)
	}
	return nil
}

func (b *builder) sync() error {
	if err := inParallel(b.written, func(key string) error { return syncFile(b.file(key)) }); err != nil {
		return err
	}
	paths := []string{b.path}
	for _, key := range slices.Concat(b.written, b.linked) {
		paths = append(paths, b.file(key))
	}
	return syncParents(paths)
}

// writeCoordinates passes the chunks to write one at a time, and then their seal.
func (s *Store) writeCoordinates(ctx context.Context, spec Spec, write func(...*draft) error) error {
	sums := s.newSeal()
	for _, c := range spec.coordinates() {
		stored, _ := s.Array(c.Name)
		chunk, values := make([]byte, c.ChunkBytes()), make([]float64, c.Chunks[0])
		for index := range c.ChunkCount(0) {
			if ctx.Err() != nil {
				return context.Cause(ctx)
			}
			// Format 1 labels its times in another way, so what it has stays.
			if sums == nil && s.exists(c.Key(index)) {
				continue
			}
			for i := range values {
				values[i] = c.value(index*len(values) + i)
			}
			c.DType.Encode(chunk, values, 1)
			file := chunk
			if stored.Packed {
				file = zarr.Pack(chunk)
			}
			if err := write(sums.add(c.Key(index), file)); err != nil {
				return err
			}
		}
	}
	return write(s.sealDrafts(coordinatesUnit, sums)...)
}

// DiskUsage adds up the files of a store, as far as they can be listed.
func DiskUsage(path string) (total float64) {
	eachInfo(path, func(info fs.FileInfo) {
		if info.Mode().IsRegular() {
			total += float64(info.Size())
		}
	})
	return total
}

func eachInfo(dir string, visit func(fs.FileInfo)) {
	fs.WalkDir(os.DirFS(dir), ".", func(_ string, entry fs.DirEntry, err error) error {
		if err == nil {
			if info, err := entry.Info(); err == nil {
				visit(info)
			}
		}
		return nil
	})
}

// resolve follows links, even to where nothing is yet, so that a store linked to
// another disk is made there.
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

func uniqueWord() string { return rand.Text()[:12] }

// Package store keeps the results of a run in a Zarr directory, together with
// the private files that let the run continue. docs/store.md and CONTRIBUTING.md
// give the format.
//
// Members are stored in blocks and saved times in segments. Every file belongs
// to one block or to the whole store, and appears by an atomic rename, so that
// processes which work on different blocks need no locks.
package store

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"

	"github.com/qwave/qwave/internal/host/sharedfs"
	"github.com/qwave/qwave/internal/store/zarr"
)

// FormatVersion rises when older programs could no longer use a store.
const FormatVersion = 2

// Paths of the private files, which Zarr readers ignore.
const (
	privateDir      = ".qwave"
	manifestKey     = privateDir + "/manifest.json"
	manifestCopyKey = privateDir + "/manifest-copy.json"
	claimsDir       = privateDir + "/claims"
	sealsDir        = privateDir + "/seals"
	statesDir       = privateDir + "/states"
	notesDir        = privateDir + "/notes"

	launchesDir    = privateDir + "/launches"
	checkpointsDir = privateDir + "/checkpoints"
	partialsDir    = privateDir + "/statistics"
	unfinishedDir  = privateDir + "/unfinished"
	// Without unfinishedKey, a missing result is lost, not pending.
	unfinishedKey      = unfinishedDir + "/results"
	lostCoordinatesKey = unfinishedDir + "/coordinates"
	disinheritedKey    = unfinishedDir + "/statistics"
)

// transientDirs hold what only an unfinished run needs.
var transientDirs = []string{checkpointsDir, partialsDir, launchesDir, unfinishedDir}

// Errors of [Open] for a path that holds no store.
var (
	ErrAbsent  = errors.New("there is no store here")
	ErrForeign = errors.New("exists and is not a qwbench store")
)

// Store is an open store, complete or not. It holds no open files, and is safe
// for concurrent use.
type Store struct {
	manifest

	path  string
	files fs.FS
}

// Open reads the description of a store. It writes nothing.
func Open(path string) (*Store, error) {
	s, err := OpenDamaged(path)
	if errors.Is(err, ErrAbsent) || errors.Is(err, ErrForeign) {
		return nil, err
	}
	// A later format may have moved everything but its attributes.
	text, _ := fs.ReadFile(filesOf(path), zarr.Consolidated)
	group, _ := zarr.Parse[Attributes](text)
	if later := group.Attributes.checkFormat(path); later != nil {
		return nil, later
	}
	return s, err
}

// OpenDamaged is Open without trust in the Zarr metadata, where a manifest is whole.
func OpenDamaged(path string) (*Store, error) {
	if err := Recognise(path); err != nil {
		return nil, err
	}
	s := &Store{path: path, files: filesOf(path)}
	if err := s.readManifest(); err != nil {
		return nil, err
	}
	if err := s.checkFormat(path); err != nil {
		return nil, err
	}
	if err := s.checkManifest(); err != nil {
		return nil, err
	}
	return s, nil
}

func (a Attributes) checkFormat(path string) error {
	if a.FormatVersion <= FormatVersion {
		return nil
	}
	return fmt.Errorf("%s has store format %d, and this program reads up to %d: use qwbench %s or later",
		path, a.FormatVersion, FormatVersion, a.ProgramVersion)
}

// Recognise returns nil if path is one of our stores, even a damaged one. An
// empty folder counts as absent. Our attributes alone prove nothing, since
// xarray copies them into the data sets that users derive.
func Recognise(path string) error {
	info, err := sharedfs.Stat(path)
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%s: %w", path, ErrAbsent)
	} else if err != nil {
		return err
	}
	if info.IsDir() {
		entries, err := sharedfs.ReadDir(path)
		if errors.Is(err, fs.ErrNotExist) || err == nil && len(entries) == 0 {
			return fmt.Errorf("%s: %w", path, ErrAbsent)
		} else if err != nil {
			return err
		}
		has := func(key string) bool { return exists(sharedfs.Dir(path), key) }
		if has(manifestKey) || has(manifestCopyKey) || has(privateDir) && has(".zgroup") {
			return nil
		}
	}
	return fmt.Errorf("%s %w", path, ErrForeign)
}

// Path is the path by which the store was opened.
func (s *Store) Path() string { return s.path }

// ClaimsDir is the folder in which processes announce what they are working on.
func ClaimsDir(path string) string { return filepath.Join(path, claimsDir) }

func (s *Store) file(key string) string { return filepath.Join(s.path, key) }

func (s *Store) exists(key string) bool { return exists(s.files, key) }

func exists(files fs.FS, key string) bool {
	_, err := fs.Stat(files, key)
	return err == nil || errors.Is(err, fs.ErrPermission)
}

// Arrays lists the variables and coordinates, sorted by name.
func (s *Store) Arrays() []zarr.Array { return s.Listed }

// Array finds a variable or coordinate.
func (s *Store) Array(name string) (zarr.Array, bool) {
	i := slices.IndexFunc(s.Listed, func(a zarr.Array) bool { return a.Name == name })
	if i < 0 {
		return zarr.Array{}, false
	}
	return s.Listed[i], true
}

// observed lists the variables that a Block buffers.
func (s *Store) observed() []zarr.Array {
	return slices.DeleteFunc(slices.Clone(s.Listed), func(a zarr.Array) bool { return !isObserved(a) })
}

// chunkTimes is the number of saved times that a chunk of a per-member variable
// spans. That of a parameter spans them all.
func (s *Store) chunkTimes(a zarr.Array) int {
	if len(a.Chunks) == 1 {
		return s.Times
	}
	return a.Chunks[1]
}

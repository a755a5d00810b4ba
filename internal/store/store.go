// Package store keeps the results of a run in a Zarr directory, together with
// the private files that let the run continue. docs/store.md gives the format.
//
// Members are stored in blocks and saved times in segments. Every file belongs
// to one block or to the whole store, and appears by an atomic rename, so that
// processes which work on different blocks need no locks.
package store

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/qwave/qwave/internal/store/zarr"
)

// FormatVersion rises when older programs could no longer use a store.
const FormatVersion = 1

// Paths of the private files, which Zarr readers ignore.
const (
	privateDir     = ".qwave"
	manifestKey    = privateDir + "/manifest.json"
	claimsDir      = privateDir + "/claims"
	launchesDir    = privateDir + "/launches"
	checkpointsDir = privateDir + "/checkpoints"
	notesDir       = privateDir + "/notes"
	partialsDir    = privateDir + "/statistics"
)

// Errors of [Open] for a path that holds no store.
var (
	ErrAbsent  = errors.New("there is no store here")
	ErrForeign = errors.New("exists and is not a qwbench store")
)

// DamageError says that a file of a store is missing or holds the wrong thing.
type DamageError struct {
	Path   string // of the store
	Cause  error
	Remedy string // empty if only starting again helps
}

func (e *DamageError) Error() string {
	remedy := e.Remedy
	if remedy == "" {
		remedy = "restore it from a copy, or run the job again with --overwrite"
	}
	return fmt.Sprintf("%s is damaged: %v; %s", e.Path, e.Cause, remedy)
}

// Attributes are those of the store's root group.
type Attributes struct {
	Job             string `json:"job"` // resolved, as TOML
	ProgramVersion  string `json:"program_version"`
	FormatVersion   int    `json:"format_version"`
	NumericsVersion int    `json:"numerics_version"`
}

// manifest is what a run needs to know, beyond the Zarr metadata, to continue.
type manifest struct {
	Layout   Layout            `json:"layout"`
	Identity map[string]string `json:"identity"`
	Choices  map[string]string `json:"choices,omitempty"`
}

// Store is an open store, complete or not. It holds no open files, and is safe
// for concurrent use.
type Store struct {
	Attributes
	Layout
	Identity map[string]string // of the job
	Choices  map[string]string // see [Header]

	path   string
	files  fs.FS
	arrays []zarr.Array // sorted by name
}

// Open reads the metadata of a store. It writes nothing.
func Open(path string) (*Store, error) {
	if err := Recognise(path); err != nil {
		return nil, err
	}
	s := &Store{path: path, files: os.DirFS(path)}
	text, err := fs.ReadFile(s.files, zarr.Consolidated)
	if err != nil {
		return nil, s.diagnose(err, "")
	}
	group, err := zarr.Parse[Attributes](text)
	s.Attributes, s.arrays = group.Attributes, group.Arrays
	if s.FormatVersion > FormatVersion {
		return nil, fmt.Errorf("%s has store format %d, and this program reads up to %d: use qwbench %s or later",
			path, s.FormatVersion, FormatVersion, s.ProgramVersion)
	}
	if err != nil {
		return nil, s.damaged("%s: %w", zarr.Consolidated, err)
	}
	if text, err = fs.ReadFile(s.files, manifestKey); err != nil {
		return nil, s.diagnose(err, "")
	}
	var m manifest
	if err := json.Unmarshal(text, &m); err != nil {
		return nil, s.damaged("%s: %w", manifestKey, err)
	}
	s.Layout, s.Identity, s.Choices = m.Layout, m.Identity, m.Choices
	if err := s.checkMetadata(); err != nil {
		return nil, err
	}
	return s, nil
}

// Recognise returns nil if path is one of our stores, even a damaged one. An
// empty folder counts as absent. Our attributes alone prove nothing, since
// xarray copies them into the data sets that users derive.
func Recognise(path string) error {
	info, err := os.Stat(path)
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%s: %w", path, ErrAbsent)
	} else if err != nil {
		return err
	}
	if info.IsDir() {
		entries, err := os.ReadDir(path)
		if errors.Is(err, fs.ErrNotExist) || err == nil && len(entries) == 0 {
			return fmt.Errorf("%s: %w", path, ErrAbsent)
		} else if err != nil {
			return err
		}
		has := func(key string) bool {
			_, err := os.Stat(filepath.Join(path, key))
			return err == nil
		}
		if has(manifestKey) || has(privateDir) && has(".zgroup") {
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

// Arrays lists the variables and coordinates, sorted by name.
func (s *Store) Arrays() []zarr.Array { return s.arrays }

// Array finds a variable or coordinate.
func (s *Store) Array(name string) (zarr.Array, bool) {
	i := slices.IndexFunc(s.arrays, func(a zarr.Array) bool { return a.Name == name })
	if i < 0 {
		return zarr.Array{}, false
	}
	return s.arrays[i], true
}

func (s *Store) damaged(format string, args ...any) error {
	return &DamageError{Path: s.path, Cause: fmt.Errorf(format, args...)}
}

// diagnose tells damage from a failure to read a file that should be there.
func (s *Store) diagnose(err error, remedy string) error {
	_, badChunk := errors.AsType[*zarr.ChunkError](err)
	pathError, hasPath := errors.AsType[*fs.PathError](err)
	switch {
	case err == nil:
		return nil
	case hasPath && errors.Is(err, fs.ErrNotExist):
		return &DamageError{s.path, fmt.Errorf("%s is missing", pathError.Path), remedy}
	case badChunk || errors.Is(err, errBadRecord):
		return &DamageError{s.path, err, remedy}
	}
	return fmt.Errorf("%s: %w", s.path, err)
}

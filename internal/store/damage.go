package store

import (
	"errors"
	"fmt"
	"io/fs"

	"github.com/qwave/qwave/internal/store/zarr"
)

// DamageError says that a file of a store is missing or holds the wrong thing.
type DamageError struct {
	Path       string // of the store
	Cause      error
	Repairable bool
}

func (e *DamageError) Error() string {
	remedy := "restore it from a copy, or run the job again with --overwrite"
	if e.Repairable {
		remedy = fmt.Sprintf("run \"qwbench verify --repair %s\" and then the job again, which recomputes what was lost", e.Path)
	}
	return fmt.Sprintf("%s is damaged: %v; %s", e.Path, e.Cause, remedy)
}

// damaged reports damage that is beyond repair.
func (s *Store) damaged(format string, args ...any) error {
	return &DamageError{Path: s.path, Cause: fmt.Errorf(format, args...)}
}

// diagnose tells damage from a failure to read a file that should be there.
func (s *Store) diagnose(err error) error {
	if err == nil {
		return nil
	}
	if damage := asDamage(err); damage != nil {
		return &DamageError{Path: s.path, Cause: damage, Repairable: true}
	}
	return fmt.Errorf("%s: %w", s.path, err)
}

// beyondRepair is diagnose for a file that nothing can stand in for.
func (s *Store) beyondRepair(err error) error {
	if damage := asDamage(err); damage != nil {
		return s.damaged("%w", damage)
	}
	return s.diagnose(err)
}

// asDamage words an error that means damage, and returns nil for any other.
func asDamage(err error) error {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok && errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%s is missing", pathError.Path)
	}
	if _, badChunk := errors.AsType[*zarr.ChunkError](err); badChunk || errors.Is(err, errBadRecord) {
		return err
	}
	return nil
}

func badRecord(key string) error { return fmt.Errorf("%s %w", key, errBadRecord) }

package store

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/qwave/qwave/internal/model/naming"
)

// Repair makes a store sound, so that one run completes it. It writes metadata
// again, deletes other damaged files, and marks the work that made them as pending.
// No other process may be at work on the store. If it is cut short, verifying finds the rest.
func (s *Store) Repair(ctx context.Context, faults []Fault) error {
	metadata, err := s.metadata()
	if err != nil {
		return err
	}
	var rewritten []*draft
	var markers, damaged []string
	unmerged := false
	for _, f := range faults {
		os.MkdirAll(filepath.Dir(s.file(f.Key)), 0o777)
		if f.loss == lostMetadata {
			rewritten = append(rewritten, fileDraft(f.Key, metadata[f.Key]))
			continue
		}
		damaged = append(damaged, f.Key)
		switch {
		case f.loss == lostNote:
		case f.unit == coordinatesUnit:
			rewritten = append(rewritten, fileDraft(lostCoordinatesKey, nil))
		case f.unit == statisticsUnit:
			markers, unmerged = append(markers, mergedKey), true
		default:
			markers = append(markers, checkpointKey(int(f.unit)), statusKey(int(f.unit)))
		}
	}
	if len(markers) > 0 || slices.ContainsFunc(faults, func(f Fault) bool { return f.unit == coordinatesUnit }) {
		rewritten = append(rewritten, unfinishedMarker())
	}
	if err := s.put(rewritten...); err != nil {
		return err
	}
	for _, keys := range [][]string{markers, damaged} {
		if err := s.remove(keys); err != nil {
			return err
		}
	}
	if err := s.indexNotes(); err != nil || !unmerged {
		return err
	}
	if len(s.Inherited) > 0 {
		return s.disinherit()
	}
	// Merging again takes the partial statistics of every block, which may be long gone.
	done, err := s.listBlocks(naming.Status)
	if err != nil {
		return err
	}
	checkpointed, err := s.CheckpointedBlocks()
	if err != nil {
		return err
	}
	in := &inspection{Store: s, thorough: true}
	if in.checkWorkInProgress(ctx, done, checkpointed); in.err != nil || len(in.faults) == 0 {
		return in.err
	}
	return s.Repair(ctx, in.faults)
}

// disinherit starts every block again, since their statistics leave out what was inherited.
func (s *Store) disinherit() error {
	var markers []string
	for block := range s.Blocks() {
		markers = append(markers, checkpointKey(block), statusKey(block))
	}
	if err := s.remove(markers); err != nil {
		return err
	}
	return s.put(fileDraft(disinheritedKey, nil))
}

// remove deletes files durably.
func (s *Store) remove(keys []string) error {
	var paths []string
	for _, key := range keys {
		if err := os.Remove(s.file(key)); err == nil {
			paths = append(paths, s.file(key))
		} else if !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return syncParents(paths)
}

// LostCoordinates reports whether a repair has left coordinates for [Store.RestoreCoordinates].
func (s *Store) LostCoordinates() bool { return s.exists(lostCoordinatesKey) }

// RestoreCoordinates writes the coordinates again.
func (s *Store) RestoreCoordinates(ctx context.Context, spec Spec) error {
	if err := s.writeCoordinates(ctx, spec, s.put); err != nil {
		return err
	}
	return s.remove([]string{lostCoordinatesKey})
}

// Untidy reports whether [Store.Tidy] has anything to do.
func (s *Store) Untidy() bool {
	return slices.ContainsFunc(append([]string{buildingDir, trashDir}, transientDirs...), s.exists)
}

// Tidy deletes what only an unfinished run needs, and the drafts of killed
// processes. Call it when every block is done and any statistics are merged. What
// it cannot delete, as in a read-only copy, does no harm.
func (s *Store) Tidy() {
	dirs := []string{sealsDir, statesDir}
	for _, a := range s.Listed {
		dirs = append(dirs, a.Name)
	}
	for _, dir := range dirs {
		entries, _ := fs.ReadDir(s.files, dir)
		for _, entry := range entries {
			// A late shard may be writing the index of the notes.
			if name := entry.Name(); isDraft(name) && !isDraftOf(name, noteIndexKey) {
				os.Remove(s.file(dir + "/" + name))
			}
		}
	}
	if s.indexNotes() != nil {
		return
	}
	for _, dir := range append([]string{buildingDir, trashDir}, transientDirs...) {
		os.RemoveAll(s.file(dir))
	}
	s.indexNotes() // one may have come while the store still looked unfinished
}

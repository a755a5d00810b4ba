package store

import (
	"errors"
	"io/fs"
	"strings"
)

// A Note names a small value that a store keeps about its run, such as an
// estimate of the error. T must encode as JSON, so it can hold no NaN or infinity.
//
// Notes describe one job, so extending a store drops them. Repair drops a damaged
// one: whoever wrote it should write it again on finding it absent.
type Note[T any] string

func (n Note[T]) key() string { return notesDir + "/" + string(n) }

// Put writes the note, or replaces it, atomically and durably.
func (n Note[T]) Put(s *Store, value T) error {
	text, err := encodeDocument(value)
	if err != nil {
		return err
	}
	return s.put(fileDraft(n.key(), text))
}

// Get reads the note, if the store has it.
func (n Note[T]) Get(s *Store) (value T, found bool, err error) {
	value, err = readDocument[T](s.files, n.key())
	if errors.Is(err, fs.ErrNotExist) {
		return value, false, nil
	}
	return value, err == nil, s.diagnose(err, "")
}

// Part names one of several notes of a kind, so that each shard can write its own.
func (n Note[T]) Part(name string) Note[T] { return n + "." + Note[T](name) }

// Parts reads every [Note.Part], in the order of their names.
func (n Note[T]) Parts(s *Store) ([]T, error) {
	names, err := s.noteNames()
	if err != nil {
		return nil, s.diagnose(err, "")
	}
	var values []T
	for _, name := range names {
		if !strings.HasPrefix(name, string(n)+".") {
			continue
		}
		value, found, err := Note[T](name).Get(s)
		if err != nil {
			return nil, err
		}
		if found {
			values = append(values, value)
		}
	}
	return values, nil
}

func (s *Store) noteNames() ([]string, error) {
	entries, err := fs.ReadDir(s.files, notesDir)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	var names []string
	for _, entry := range entries {
		if !isDraft(entry.Name()) {
			names = append(names, entry.Name())
		}
	}
	return names, err
}

package store

import (
	"encoding/json"
	"errors"
	"io/fs"
	"slices"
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
	if err := s.put(fileDraft(n.key(), text)); err != nil || s.exists(unfinishedKey) {
		return err
	}
	return s.indexNotes()
}

// Get reads the note, if the store has it.
func (n Note[T]) Get(s *Store) (value T, found bool, err error) {
	value, err = readDocument[T](s.files, n.key())
	if errors.Is(err, fs.ErrNotExist) {
		return value, false, nil
	}
	return value, err == nil, s.diagnose(err)
}

// Part names one of several notes of a kind, so that each shard can write its own.
func (n Note[T]) Part(name string) Note[T] { return n + "." + Note[T](name) }

// Parts reads every [Note.Part], in the order of their names.
func (n Note[T]) Parts(s *Store) ([]T, error) {
	names, err := s.noteNames()
	if err != nil {
		return nil, s.diagnose(err)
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

// noteIndexKey lists the notes of a complete store, so that the loss of one shows.
const noteIndexKey = sealsDir + "/notes"

func (s *Store) indexNotes() error {
	names, err := s.noteNames()
	if err != nil || !s.HasChecksums() {
		return err
	}
	if len(names) == 0 {
		return s.remove([]string{noteIndexKey})
	}
	if indexed, _ := readDocument[[]string](s.files, noteIndexKey); slices.Equal(names, indexed) {
		return nil
	}
	text, err := encodeDocument(names)
	if err != nil {
		return err
	}
	return s.put(fileDraft(noteIndexKey, text))
}

func (in *inspection) checkNotes(complete bool) {
	names, err := in.noteNames()
	in.note(Fault{}, err)
	indexed, err := readDocument[[]string](in.files, noteIndexKey)
	if complete && len(names) > 0 || !errors.Is(err, fs.ErrNotExist) {
		in.note(Fault{Key: noteIndexKey, loss: lostNote}, err)
	}
	for _, name := range append(names, indexed...) {
		key := notesDir + "/" + name
		_, err := readDocument[json.RawMessage](in.files, key)
		in.note(Fault{Key: key, loss: lostNote}, err)
	}
}

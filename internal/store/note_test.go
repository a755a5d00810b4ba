package store

import (
	"errors"
	"os"
	"slices"
	"testing"
)

func TestNotes(t *testing.T) {
	const note Note[[]string] = "warnings"
	s := newStore(t)
	if _, found, err := note.Get(s); found || err != nil {
		t.Errorf("a new store: found %v, error %v", found, err)
	}
	check(t, errors.Join(note.Put(s, []string{"old"}), note.Put(s, []string{"κ < 0"})))
	check(t, errors.Join(note.Part("8").Put(s, []string{"b"}), note.Part("0").Put(s, []string{"a"})))
	if got, _, err := note.Get(s); err != nil || !slices.Equal(got, []string{"κ < 0"}) {
		t.Errorf("got %q, %v", got, err)
	}
	if got := slices.Concat(must(note.Parts(s))...); !slices.Equal(got, []string{"a", "b"}) {
		t.Errorf("the parts are %q", got)
	}
	text := must(os.ReadFile(s.file(note.key())))
	for i := range text {
		text[i] ^= 1
		check(t, os.WriteFile(s.file(note.key()), text, 0o666))
		if _, _, err := note.Get(s); !errors.As(err, new(*DamageError)) {
			t.Errorf("with byte %d altered: %v", i, err)
		}
		text[i] ^= 1
	}
}

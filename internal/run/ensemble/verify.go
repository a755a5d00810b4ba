package ensemble

import (
	"context"

	"github.com/qwave/qwave/internal/store"
)

// Verdict is what reading all of a store has shown.
type Verdict struct {
	Faults       []store.Fault
	HasChecksums bool // without them, altered data go unnoticed
}

// Verify examines a store, which may be in use. It writes nothing.
func Verify(ctx context.Context, path string) (Verdict, error) {
	_, verdict, err := verify(ctx, path)
	return verdict, err
}

func verify(ctx context.Context, path string) (*store.Store, Verdict, error) {
	s, err := store.OpenDamaged(path)
	if err != nil {
		if _, clearer := store.Open(path); clearer != nil { // it may be of a later format
			err = clearer
		}
		return nil, Verdict{}, Refusal{err}
	}
	faults, err := s.Verify(ctx)
	return s, Verdict{faults, s.HasChecksums()}, err
}

// Repair is Verify, after which it leaves the store sound, for a run to complete.
func Repair(ctx context.Context, path string) (Verdict, error) {
	// A sound store is not written to, and so may be read-only or in use.
	verdict, err := Verify(ctx, path)
	if err != nil || len(verdict.Faults) == 0 {
		return verdict, err
	}
	err = alone(ctx, path, func() error {
		s, found, err := verify(ctx, path)
		if verdict = found; err != nil {
			return err
		}
		return s.Repair(ctx, verdict.Faults)
	})
	return verdict, err
}

package ensemble

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/qwave/qwave/internal/run/claim"
	"github.com/qwave/qwave/internal/solver"
	"github.com/qwave/qwave/internal/store"
)

// checkOverwrite refuses what must not be replaced, and notes what will stay.
func (p *Plan) checkOverwrite() error {
	if err := store.Recognise(p.path); err != nil {
		return err
	}
	holders, err := claim.Live(store.ClaimsDir(p.path))
	if err != nil {
		return err
	}
	if len(holders) > 0 {
		return fmt.Errorf("%s is being written by process %d on %s; stop it before you overwrite the store",
			p.path, holders[0].PID, holders[0].Host)
	}
	foreign, err := store.ForeignEntries(p.path, p.spec, p.layout)
	if len(foreign) > 0 {
		const mostNamed = 5
		if len(foreign) > mostNamed {
			foreign = append(foreign[:mostNamed], fmt.Sprintf("and %d more", len(foreign)-mostNamed))
		}
		p.notes = append(p.notes, fmt.Sprintf("--overwrite leaves in %s what qwbench did not write: %s", p.path, strings.Join(foreign, ", ")))
	}
	return err
}

func (p *Plan) header() store.Header {
	text, ends := p.job.TOML(), p.job.Time.EarlierEnds
	if len(ends) > 0 {
		text += fmt.Sprintf("\n# Extended from runs that ended at %v, which are saved times too.\n", ends)
	}
	return store.Header{
		Job: text, KeepsState: p.keepsState, EarlierEnds: ends, Identity: p.job.Identity(), Choices: choicesOf(p.job.Choice),
		ProgramVersion: p.options.ProgramVersion, NumericsVersion: solver.NumericsVersion,
	}
}

// readyStore leaves the plan with a store that holds its job and can be written.
func (p *Plan) readyStore(ctx context.Context) (err error) {
	p.synced = func() error { return nil }
	switch {
	case p.earlier != nil:
		err = p.extend(ctx)
	case p.store == nil:
		err = p.create(ctx)
	case p.store.Replacing():
		err = alone(ctx, p.path, func() error { return nil })
		if _, busy := errors.AsType[Refusal](err); busy {
			err = nil // another shard has finished it, and gone to work
		}
	default:
		p.store.SweepDrafts()
		return nil
	}
	if err != nil {
		return err
	}
	if err := p.open(false); err != nil {
		return Refusal{err}
	}
	p.store.SweepDrafts()
	return nil
}

// create makes the store, unless another shard does so first.
func (p *Plan) create(ctx context.Context) error {
	found := p.awaitStore(ctx)
	switch {
	case !found:
		synced, err := store.Create(p.path, p.header(), p.spec, p.layout)
		if err == nil {
			p.synced = synced
		}
		return err
	case !p.options.Overwrite:
		return nil
	case ctx.Err() != nil:
		return context.Cause(ctx)
	}
	if err := p.checkOverwrite(); err != nil {
		return Refusal{err}
	}
	return alone(ctx, p.path, func() error { return store.Replace(ctx, p.path, p.header(), p.spec, p.layout) })
}

const moment = 20 * time.Millisecond

// headStart is what a shard gives those before it to make the store, so that a
// thousand do not each build one and throw it away.
func (p *Plan) headStart() time.Duration {
	const (
		mostMoments = 100
		perMember   = 50 * time.Nanosecond // to write the member coordinate
	)
	index := p.options.Share.Index
	if index == 0 {
		return 0
	}
	return time.Duration(min(index, mostMoments))*moment + time.Duration(p.spec.Members)*perMember
}

// awaitStore reports whether a store is there, after the head start.
func (p *Plan) awaitStore(ctx context.Context) bool {
	deadline := time.Now().Add(p.headStart())
	for errors.Is(store.Recognise(p.path), store.ErrAbsent) {
		if ctx.Err() != nil || !time.Now().Before(deadline) {
			return false
		}
		time.Sleep(max(moment, time.Until(deadline)/16))
	}
	return true
}

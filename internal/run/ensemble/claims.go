package ensemble

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/qwave/qwave/internal/run/claim"
	"github.com/qwave/qwave/internal/store"
)

// The kinds of claim on a store.
const (
	blocksClaim = "blocks"
	mergeClaim  = "merge" // covers tidying up too
)

// allBlocks ends the range that a process claims to have a store to itself.
const allBlocks = math.MaxInt32

// claimBlocks waits for a process that has the whole store to itself, since that
// is only preparing it for the shards. Any other holder gets a Refusal.
func claimBlocks(ctx context.Context, path string, first, end int) (*claim.Claim, error) {
	return claimAfter(ctx, path, blocksClaim, first, end, isAlone)
}

func isAlone(h claim.Holder) bool { return h.End == allBlocks }

// claimAfter takes a claim, and waits for the holders that are worth it.
func claimAfter(ctx context.Context, path, kind string, first, end int, worth func(claim.Holder) bool) (*claim.Claim, error) {
	for pause := 20 * time.Millisecond; ; pause = min(2*pause, 5*time.Second) {
		held, err := claim.Take(ctx, store.ClaimsDir(path), kind, first, end)
		taken, isTaken := errors.AsType[*claim.HeldError](err)
		if !isTaken {
			return held, err
		}
		if !worth(taken.Holder) {
			return nil, Refusal{fmt.Errorf("%s: %w; wait for it, or stop it first", path, err)}
		}
		select {
		case <-ctx.Done():
			return nil, context.Cause(ctx)
		case <-time.After(pause):
		}
	}
}

// alone does work on a store while no other process can.
func alone(ctx context.Context, path string, work func() error) error {
	return aloneAfter(ctx, path, isAlone, work)
}

// aloneAfter waits for the holders of blocks that are worth it.
func aloneAfter(ctx context.Context, path string, worth func(claim.Holder) bool, work func() error) error {
	blocks, err := claimAfter(ctx, path, blocksClaim, 0, allBlocks, worth)
	if err != nil {
		return err
	}
	defer blocks.Release()
	merge, err := claimAfter(ctx, path, mergeClaim, 0, 1, func(claim.Holder) bool { return true })
	if err != nil {
		return err
	}
	defer merge.Release()
	if err := store.FinishReplacement(path); err != nil {
		return err
	}
	return work()
}

func (p *Plan) checkClaim(c *claim.Claim) error {
	held, err := c.Held()
	if err == nil && !held {
		return fmt.Errorf("%s was removed, or another process took the work over while this one was suspended", p.path)
	}
	return err
}

// Package claim lets processes that share only a file system keep out of each
// other's work. It needs exclusive creation of files, and no locks.
//
// A claim is a file named kind.first-end.generation that describes its holder.
// A process writes its file and then lists the folder, so of two rivals at
// least one sees the other and withdraws. A dead holder's file is not reused,
// since two successors could then each delete the other's: they compete for
// the next generation, and the winner clears up.
package claim

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"sync"
	"time"
)

// timing paces the heartbeat, by which a holder on another host is judged.
type timing struct {
	beat  time.Duration // a holder touches its file this often
	lease time.Duration // and is dead after this long a silence
}

var standard = timing{beat: 5 * time.Second, lease: 30 * time.Second}

// maxAttempts bounds the rounds that Take may lose to simultaneous rivals.
const maxAttempts = 100

// HeldError reports that a live process has claimed some of the range.
type HeldError struct{ Holder Holder }

func (e *HeldError) Error() string {
	return fmt.Sprintf("process %d on %s is already doing this work", e.Holder.PID, e.Holder.Host)
}

// Claim is a range held by this process.
type Claim struct {
	path    string
	content []byte
	stop    context.CancelFunc
	beating sync.WaitGroup
}

// Take claims first ≤ i < end among the claims of one kind, a word without
// dots, in the folder dir, which it creates. If a live process holds any of
// the range, the error is a *HeldError.
//
// A holder on this host is judged at once. For one elsewhere Take waits until
// its next heartbeat, its release or the end of its lease, or until ctx is done.
func Take(ctx context.Context, dir, kind string, first, end int) (*Claim, error) {
	return standard.take(ctx, dir, name{kind: kind, first: first, end: end}, self())
}

func (t timing) take(ctx context.Context, dir string, want name, me process) (*Claim, error) {
	if parsed, ok := parseName(want.String()); !ok || parsed != want {
		return nil, fmt.Errorf("%q is not a valid claim", want)
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	for attempt := 1; attempt <= maxAttempts; attempt++ {
		outlasted, err := t.outlastRivals(ctx, dir, want)
		if err != nil {
			return nil, err
		}
		mine := want
		for _, rival := range outlasted {
			mine.generation = max(mine.generation, rival.generation+1)
		}
		c, err := t.contend(dir, mine, me, outlasted)
		if c != nil || err != nil {
			return c, err
		}
		if err := sleep(ctx, rand.N(time.Duration(attempt)*5*time.Millisecond)); err != nil {
			return nil, err
		}
	}
	return nil, fmt.Errorf("claiming %s: too many processes are competing for it", filepath.Join(dir, want.String()))
}

// outlastRivals returns the claims that overlap want, once all are known to be dead.
func (t timing) outlastRivals(ctx context.Context, dir string, want name) ([]record, error) {
	rivals, err := list(dir, want.overlaps)
	if err != nil {
		return nil, err
	}
	// A heartbeat dated in the future would never age, so silence is timed here too.
	deadline := time.Now().Add(t.lease)
	for _, rival := range rivals {
		verdict := t.judge(rival)
		for verdict == unproven && time.Now().Before(deadline) {
			if err := sleep(ctx, t.beat/10); err != nil {
				return nil, err
			}
			latest, err := load(dir, rival.name)
			switch {
			case err != nil && unlessGone(err) == nil:
				verdict = dead
			case err != nil:
				return nil, err
			case latest.process == rival.process && !latest.beat.Equal(rival.beat):
				verdict = alive
			default:
				verdict = t.judge(rival)
			}
		}
		if verdict == alive {
			return nil, &HeldError{rival.holder()}
		}
	}
	return rivals, nil
}

// contend writes the claim, and keeps it unless a rival has appeared since the
// dead were counted. It returns nil, nil after losing.
func (t timing) contend(dir string, mine name, me process, outlasted []record) (*Claim, error) {
	me.Nonce = rand.Uint64()
	content, err := json.Marshal(me)
	if err != nil {
		return nil, err
	}
	c := &Claim{path: filepath.Join(dir, mine.String()), content: content}
	if err := c.create(); errors.Is(err, fs.ErrExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	present, err := list(dir, mine.overlaps)
	if err != nil || !t.unopposed(me, present, outlasted) {
		return nil, errors.Join(err, c.remove())
	}
	// A rival may have cleared the file away while it was still empty.
	if held, err := c.Held(); !held {
		return nil, err
	}
	for _, r := range present {
		if r.name != mine {
			// Only tidying: a dead claim that stays blocks nobody.
			_ = os.Remove(filepath.Join(dir, r.name.String()))
		}
	}
	ctx, stop := context.WithCancel(context.Background())
	c.stop = stop
	c.beating.Go(func() { c.keepAlive(ctx, t.beat) })
	return c, nil
}

func (t timing) unopposed(me process, present, outlasted []record) bool {
	for _, r := range present {
		if r.process != me && !r.unchangedIn(outlasted) && t.judge(r) != dead {
			return false
		}
	}
	return true
}

func (c *Claim) create() error {
	file, err := os.OpenFile(c.path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	_, err = file.Write(c.content)
	if closeErr := file.Close(); err == nil {
		err = closeErr
	}
	if err != nil {
		_ = os.Remove(c.path) // an incomplete file counts as dead anyway
		return err
	}
	// Writing dated the file by the server's clock, which may be far from the nodes'.
	c.beat()
	return nil
}

// beat leaves errors to the next one: a file server may be away for a moment.
func (c *Claim) beat() { _ = os.Chtimes(c.path, time.Time{}, time.Now()) }

// Held reports whether the claim still stands. It does not once its file has
// been deleted, or this process was suspended for so long that another host
// took over. The holder should then stop.
func (c *Claim) Held() (bool, error) {
	content, err := os.ReadFile(c.path)
	return err == nil && bytes.Equal(content, c.content), unlessGone(err)
}

func (c *Claim) remove() error {
	if held, err := c.Held(); !held {
		return err
	}
	return unlessGone(os.Remove(c.path))
}

func (c *Claim) keepAlive(ctx context.Context, beat time.Duration) {
	for sleep(ctx, beat) == nil {
		if held, _ := c.Held(); held {
			c.beat()
		}
	}
}

// Release gives the range up. Calling it again does nothing.
func (c *Claim) Release() error {
	c.stop()
	c.beating.Wait()
	return c.remove()
}

func sleep(ctx context.Context, d time.Duration) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(d):
		return nil
	}
}

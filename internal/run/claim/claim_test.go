package claim

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
)

// TestMain lets the test binary act as a holder that can be killed.
func TestMain(m *testing.M) {
	if dir := os.Getenv("CLAIM_TEST_HOLD"); dir != "" {
		_, err := Take(context.Background(), dir, "run", 0, 10)
		fmt.Println(err)
		io.Copy(io.Discard, os.Stdin)
		return
	}
	os.Exit(m.Run())
}

var elsewhere = process{Host: "node17", PID: 42, Table: "another kernel"}

func take(t *testing.T, dir, kind string, first, end int) *Claim {
	t.Helper()
	c, err := Take(t.Context(), dir, kind, first, end)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { c.Release() })
	return c
}

func expectHeld(t *testing.T, dir string, first, end, pid int) {
	t.Helper()
	_, err := Take(t.Context(), dir, "run", first, end)
	if held, ok := errors.AsType[*HeldError](err); !ok || held.Holder.PID != pid {
		t.Fatalf("claiming %d-%d: got %v, want it held by %d", first, end, err, pid)
	}
}

func expectFiles(t *testing.T, dir string, want ...string) {
	t.Helper()
	got, _ := filepath.Glob(filepath.Join(dir, "*"))
	for i := range got {
		got[i] = filepath.Base(got[i])
	}
	if !slices.Equal(got, want) {
		t.Errorf("the folder holds %q, want %q", got, want)
	}
}

// plant writes the claim of a process that does not beat.
func plant(t *testing.T, dir, file string, p process, beat time.Time) {
	t.Helper()
	content, _ := json.Marshal(p)
	path := filepath.Join(dir, file)
	if err := errors.Join(os.WriteFile(path, content, 0o666), os.Chtimes(path, beat, beat)); err != nil {
		t.Fatal(err)
	}
}

func TestOnlyOverlapsOfOneKindConflict(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "claims")
	if live, err := Live(dir); live != nil || err != nil {
		t.Fatalf("a missing folder lists %v, %v", live, err)
	}
	middle := take(t, dir, "run", 10, 20)
	take(t, dir, "run", 2, 10)
	take(t, dir, "merge", 0, 100)
	for _, r := range [][2]int{{10, 20}, {19, 30}, {12, 13}, {0, 100}} {
		expectHeld(t, dir, r[0], r[1], os.Getpid())
	}
	host, _ := os.Hostname()
	want := []Holder{{"merge", 0, 100, host, os.Getpid()}, {"run", 2, 10, host, os.Getpid()}, {"run", 10, 20, host, os.Getpid()}}
	if live, err := Live(dir); !slices.Equal(live, want) || err != nil {
		t.Errorf("got %v, %v, want %v", live, err, want)
	}
	if err := middle.Release(); err != nil {
		t.Fatal(err)
	}
	take(t, dir, "run", 10, 20)
	if err := middle.Release(); err != nil {
		t.Fatal(err)
	}
	expectFiles(t, dir, "merge.0-100.0", "run.10-20.0", "run.2-10.0")
}

func TestInvalidClaims(t *testing.T) {
	for _, n := range []name{{"run", 5, 5, 0}, {"run", -1, 5, 0}, {"../run", 0, 5, 0}} {
		if _, err := Take(t.Context(), t.TempDir(), n.kind, n.first, n.end); err == nil {
			t.Errorf("took %v", n)
		}
	}
}

func TestKilledHolderDoesNotBlock(t *testing.T) {
	if testing.Short() {
		t.Skip("starts a process")
	}
	dir := t.TempDir()
	holder := exec.Command(os.Args[0])
	holder.Env = append(os.Environ(), "CLAIM_TEST_HOLD="+dir)
	holder.StdinPipe()
	output, _ := holder.StdoutPipe()
	if err := holder.Start(); err != nil {
		t.Fatal(err)
	}
	defer holder.Wait()
	defer holder.Process.Kill()
	if line, _ := bufio.NewReader(output).ReadString('\n'); line != "<nil>\n" {
		t.Fatalf("the holder says %q", line)
	}
	expectHeld(t, dir, 5, 15, holder.Process.Pid)

	// Nobody waits for it yet, so it stays a zombie.
	holder.Process.Kill()
	for live, _ := Live(dir); len(live) > 0; live, _ = Live(dir) {
		time.Sleep(time.Millisecond)
	}
	take(t, dir, "run", 5, 15)
	expectFiles(t, dir, "run.5-15.1")
}

// In a synctest bubble, time passes only while everything sleeps.
func TestHowLongTheDeadDelayASuccessor(t *testing.T) {
	reusedPID := self()
	reusedPID.Start += "0"
	for name, c := range map[string]struct {
		holder    process
		age, want time.Duration
	}{
		"incomplete file":        {process{}, 0, 0},
		"PID in use again":       {reusedPID, 0, 0},
		"long silent":            {elsewhere, time.Hour, 0},
		"just fallen silent":     {elsewhere, 10 * time.Second, standard.lease - 10*time.Second},
		"clock an hour too fast": {elsewhere, -time.Hour, standard.lease},
	} {
		synctest.Test(t, func(t *testing.T) {
			dir, start := t.TempDir(), time.Now()
			plant(t, dir, "run.0-10.3", c.holder, start.Add(-c.age))
			take(t, dir, "run", 0, 10)
			if waited := time.Since(start); waited < c.want || waited > c.want+standard.beat/10 {
				t.Errorf("%s: waited %v, want %v", name, waited, c.want)
			}
			expectFiles(t, dir, "run.0-10.4")
		})
	}
}

func TestHolderOnAnotherHost(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		dir := t.TempDir()
		remote, err := standard.take(t.Context(), dir, name{"run", 0, 10, 0}, elsewhere)
		if err != nil {
			t.Fatal(err)
		}
		time.Sleep(10*standard.lease + time.Second)
		expectHeld(t, dir, 0, 10, elsewhere.PID)

		impatient, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		if _, err := Take(impatient, dir, "run", 0, 10); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("got %v after cancelling", err)
		}

		time.AfterFunc(time.Second, func() { remote.Release() })
		take(t, dir, "run", 0, 10)
	})
}

func TestOustedHolderKnowsItAndSparesItsSuccessor(t *testing.T) {
	dir := t.TempDir()
	c := take(t, dir, "run", 0, 10)
	if held, err := c.Held(); !held || err != nil {
		t.Errorf("at first Held gives %v, %v", held, err)
	}
	plant(t, dir, "run.0-10.0", elsewhere, time.Now())
	if held, err := c.Held(); held || err != nil {
		t.Errorf("after the takeover Held gives %v, %v", held, err)
	}
	if err := c.Release(); err != nil {
		t.Error(err)
	}
	expectFiles(t, dir, "run.0-10.0")
}

func TestOneOf32SimultaneousRivalsWins(t *testing.T) {
	rounds := 30
	if testing.Short() {
		rounds = 2
	}
	for round := range rounds {
		dir := t.TempDir()
		plant(t, dir, "run.0-100.0", elsewhere, time.Now().Add(-time.Hour))
		var winners atomic.Int32
		var rivals sync.WaitGroup
		start := make(chan struct{})
		for i := range 32 {
			rivals.Go(func() {
				<-start
				// Even rounds compete for one name, odd ones for overlapping ranges.
				c, err := Take(t.Context(), dir, "run", round%2*i, 50)
				if err == nil {
					winners.Add(1)
					t.Cleanup(func() { c.Release() })
				} else if _, held := errors.AsType[*HeldError](err); !held {
					t.Error(err)
				}
			})
		}
		close(start)
		rivals.Wait()
		if winners.Load() != 1 {
			t.Fatalf("round %d has %d winners", round, winners.Load())
		}
	}
}

func TestNeighboursShareOutADeadClaim(t *testing.T) {
	dir := t.TempDir()
	plant(t, dir, "run.0-32.0", elsewhere, time.Now().Add(-time.Hour))
	var shards sync.WaitGroup
	for i := range 32 {
		shards.Go(func() {
			c, err := Take(t.Context(), dir, "run", i, i+1)
			if err != nil {
				t.Error(err)
				return
			}
			t.Cleanup(func() { c.Release() })
		})
	}
	shards.Wait()
	if live, err := Live(dir); len(live) != 32 || err != nil {
		t.Errorf("%d claims are live, %v", len(live), err)
	}
}

// In the bubble the clock stands in 2000, so the file system's is far off, as a server's may be.
func TestFirstHeartbeatIsOnTheHoldersClock(t *testing.T) {
	dir := t.TempDir()
	synctest.Test(t, func(t *testing.T) {
		c, err := Take(t.Context(), dir, "run", 0, 10)
		if err != nil {
			t.Fatal(err)
		}
		defer c.Release()
		if info, err := os.Stat(c.path); err != nil || !info.ModTime().Equal(time.Now()) {
			t.Errorf("the claim is %v, %v", info, err)
		}
	})
}

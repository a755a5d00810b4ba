//go:build unix

package main

import (
	"bytes"
	"io/fs"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/qwave/qwave/internal/run/ensemble"
)

// trial runs the ensemble example, with settings of its own, in a new folder.
type trial struct {
	*testing.T
	dir  string
	args []string
}

func newTrial(t *testing.T, sets ...string) trial {
	if testing.Short() {
		t.Skip("runs for seconds")
	}
	t.Parallel()
	jobFile, _ := filepath.Abs("../../examples/ensemble.toml")
	args := []string{"run", jobFile, "--set", `output.fields=["u"]`, "--set", "space.modes=16"}
	for _, set := range sets {
		args = append(args, "--set", set)
	}
	return trial{t, t.TempDir(), args}
}

// process is a running qwbench.
type process struct {
	*exec.Cmd
	output bytes.Buffer
	ended  chan struct{}
}

func (t trial) start(program string, args ...string) *process {
	p := &process{Cmd: exec.Command(program, args...), ended: make(chan struct{})}
	p.Dir, p.Stdout, p.Stderr = t.dir, &p.output, &p.output
	if err := p.Start(); err != nil {
		t.Fatal(err)
	}
	go func() {
		p.Wait()
		close(p.ended)
	}()
	t.Cleanup(p.kill)
	return p
}

func (t trial) run(flags ...string) *process {
	return t.start("qwbench", slices.Concat(t.args, flags)...)
}

func (p *process) kill() {
	p.Process.Kill()
	<-p.ended
}

func (t trial) expect(p *process, status int, message string) {
	t.Helper()
	<-p.ended
	if p.ProcessState.ExitCode() != status || !strings.Contains(p.output.String(), message) {
		t.Fatalf("%v; want status %d and %q in:\n%s", p.ProcessState, status, message, &p.output)
	}
}

func (t trial) status() ensemble.Status {
	status, _ := ensemble.ReadStatus(filepath.Join(t.dir, "ensemble.zarr"))
	return status
}

// await waits until the store is in some state, and reports false if the process ends first.
func (t trial) await(p *process, reached func(ensemble.Status) bool) bool {
	for !reached(t.status()) {
		select {
		case <-p.ended:
			return false
		case <-time.After(10 * time.Millisecond):
		}
	}
	return true
}

// expectUnbrokenBits finishes the run, and compares it with one that nothing disturbed.
func (t trial) expectUnbrokenBits() {
	t.Helper()
	t.expect(t.run(), 0, "finished")
	t.expect(t.run("-o", "unbroken.zarr"), 0, "finished")
	got, want := os.DirFS(filepath.Join(t.dir, "ensemble.zarr")), os.DirFS(filepath.Join(t.dir, "unbroken.zarr"))
	gotKeys, _ := fs.Glob(got, "*/*")
	wantKeys, _ := fs.Glob(want, "*/*")
	if !slices.Equal(gotKeys, wantKeys) || len(wantKeys) == 0 {
		t.Fatalf("the store holds %v, want %v", gotKeys, wantKeys)
	}
	for _, key := range wantKeys {
		gotData, _ := fs.ReadFile(got, key)
		if wantData, _ := fs.ReadFile(want, key); !bytes.Equal(gotData, wantData) {
			t.Fatalf("%s differs", key)
		}
	}
}

// The runs that are to be disturbed use the portable backend, which is slow
// enough to be caught at work, and gives the same bits.
var slowly = []string{"--backend", "portable", "--workers", "1"}

func TestKilledAgainAndAgain(test *testing.T) {
	t := newTrial(test, "ensemble.members=1003", "time.end=25")
	random := rand.New(rand.NewPCG(1, 2))
	for round := range 8 {
		p := t.run(slowly...)
		// Every other kill falls just after a commit has begun to show.
		if done := t.status().Tally.Done(); round%2 == 1 {
			t.await(p, func(s ensemble.Status) bool { return s.Tally.Done() > done })
		} else {
			time.Sleep(time.Duration(random.Float64() * float64(round) * 0.1 * float64(time.Second)))
		}
		p.kill()
	}
	if t.status().Tally.Done() == 0 {
		t.Error("the killed runs kept nothing")
	}
	t.expectUnbrokenBits()
}

func TestLongMemberIsCheckpointedInMidFlight(test *testing.T) {
	t := newTrial(test, "ensemble.members=3", "time.end=8000", "output.every=3000")
	p := t.run(slowly...)
	if !t.await(p, func(s ensemble.Status) bool { return s.Checkpointed == 3 }) {
		t.Fatalf("the run ended without a checkpoint:\n%s", &p.output)
	}
	p.kill()
	t.expectUnbrokenBits()
}

func TestSignalsStopTheRunAndRivalsAreRefused(test *testing.T) {
	t := newTrial(test, "ensemble.members=3", "time.end=1e9", "output.every=1e9")
	for _, signal := range []syscall.Signal{syscall.SIGTERM, syscall.SIGUSR1, syscall.SIGINT} {
		p := t.run(slowly...)
		t.await(p, func(s ensemble.Status) bool { return len(s.Running) == 1 })
		t.expect(t.run(), exitBadInput, "already doing this work")
		t.expect(t.run("--overwrite"), exitBadInput, "is being written")
		p.Process.Signal(signal)
		t.expect(p, exitStopped, "stopped by "+stopSignals[signal])
	}
	if status := t.status(); status.Checkpointed != 3 || len(status.Running) > 0 {
		t.Errorf("status %+v", status)
	}
}

func TestRunContinuesAfterTheDiskRefusesAWrite(test *testing.T) {
	t := newTrial(test, "ensemble.members=200", "time.end=10")
	t.expect(t.run("--shard", "0/3"), 0, "finished")
	limited := append([]string{"-c", `ulimit -f 8 && exec qwbench "$@"`, "sh"}, t.args...)
	t.expect(t.start("sh", limited...), exitFailed, "file too large")
	t.expectUnbrokenBits()
}

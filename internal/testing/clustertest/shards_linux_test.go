package clustertest

import (
	"os"
	"strings"
	"syscall"
	"testing"
)

func Test32ShardsAtOnce(t *testing.T) {
	w := newWorkspace(t)
	// The job as it stands leaves half the shards without work. This makes 31 blocks of one tile.
	const manyBlocks = "--set ensemble.members=248"
	for _, flags := range []string{"", "", manyBlocks, manyBlocks, manyBlocks} {
		w.check(os.RemoveAll(w.path("job.zarr")))
		var shards []*process
		for index := range 32 {
			shards = append(shards, w.start("until [ -e go ]; do sleep 0.02; done; exec qwbench run job.toml --shard %d/32 %s", index, flags))
		}
		w.run("touch go")
		var log string
		for _, shard := range shards {
			log += shard.exits(0)
		}
		w.run("rm go")
		w.expectShares(log, 32)
		if lines := strings.Count(log, "\n"); lines > 2*32 {
			t.Errorf("32 shards logged %d lines:\n%s", lines, log)
		}
		w.expectReference("job.zarr", flags)
	}
}

func TestSharesAreEvenAndMayRunInAnyOrder(t *testing.T) {
	w := newWorkspace(t)
	done := 0
	for _, index := range []int{2, 0, 3, 1} {
		w.run("qwbench run job.toml --shard %d/4", index)
		tally := w.tally()
		share := tally.Finished + tally.Failed - done
		// Shares are whole blocks, of which there are at least 16.
		if even := tally.Members / 4; max(share-even, even-share) > tally.Members/16 {
			t.Errorf("share %d/4 has %d of %d members", index, share, tally.Members)
		}
		done += share
	}
	w.expectReference("job.zarr", "")
}

func TestStatusPrintsTheCommandsThatFinish(t *testing.T) {
	w := newWorkspace(t)
	const flags = "--set 'equation.kappa=1 / 11'"
	w.run("for i in 0 2 4; do qwbench run job.toml --shard $i/5 %s; done", flags)
	w.expectUnfinished()
	status := w.run("qwbench status job.zarr")
	_, commands, found := strings.Cut(status, "To finish:")
	if !found || !strings.Contains(status, "shards 1,3 of 5") {
		t.Fatalf("want the missing shards and their commands in:\n%s", status)
	}
	w.run("%s", commands)
	w.expectReference("job.zarr", flags)
}

func TestOverlappingShardIsRefusedUntilTheHolderDies(t *testing.T) {
	w := newWorkspace(t)
	holder := w.start("exec qwbench run job.toml --shard 0/2 %s", slowRun)
	pid := w.freezeFirstShard()
	if output := w.start("qwbench run job.toml --shard 1/3 %s", longJob).exits(2); !strings.Contains(output, "already doing this work") {
		t.Errorf("the refusal says: %s", output)
	}
	w.start("qwbench run job.toml --shard 1/2 --overwrite %s", longJob).exits(2)
	w.check(syscall.Kill(pid, syscall.SIGKILL))
	holder.exits(-1)
	w.expectUnfinished()
	w.run("for i in 0 1 2; do qwbench run job.toml --shard $i/3 %s; done", longJob)
	w.expectReference("job.zarr", longJob)
}

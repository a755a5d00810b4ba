package clustertest

import (
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"

	"github.com/qwave/qwave/internal/testing/testenv"
)

// mountTwoNodes shows the folder "server" as "a" and as "b". Like NFS clients,
// each remembers what it did not find.
func mountTwoNodes(w workspace) {
	testenv.Tool(w, "bindfs")
	w.run("mkdir server a b")
	for _, node := range []string{"a", "b"} {
		mount := exec.Command("bindfs", "-o", "negative_timeout=300", w.path("server"), w.path(node))
		if output, err := mount.CombinedOutput(); err != nil || os.Geteuid() != 0 {
			testenv.Missing(w, "bindfs needs root and FUSE: "+string(output))
		}
		w.Cleanup(func() { syscall.Unmount(w.path(node), syscall.MNT_DETACH) })
	}
}

func TestNodesThatCacheAbsences(t *testing.T) {
	w := newWorkspace(t)
	mountTwoNodes(w)
	// The user looks for the store too early, and so does a shard for the merge.
	w.run("! ls b/job.zarr && qwbench run job.toml -o a/job.zarr --shard 0/3 && ! ls b/job.zarr")
	if log := w.run("qwbench run job.toml -o b/job.zarr --shard 1/3"); !strings.Contains(log, "members remain") {
		t.Errorf("the shard does not say that members remain:\n%s", log)
	}
	w.run("qwbench verify b/job.zarr && qwbench plot b/job.zarr -o early.svg")
	w.run("qwbench run job.toml -o a/job.zarr --shard 2/3")
	if log := w.run("qwbench run job.toml -o b/job.zarr --shard 1/3"); strings.Contains(log, "merged") || !strings.Contains(log, "all shards are done") {
		t.Errorf("the second node says:\n%s", log)
	}
	if log := w.run("qwbench verify b/job.zarr"); !strings.Contains(log, "sound, and complete") {
		t.Errorf("the second node says:\n%s", log)
	}
	w.expectReference("server/job.zarr", "")
}

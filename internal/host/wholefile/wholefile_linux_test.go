package wholefile

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func expectContent(t *testing.T, path, want string) {
	t.Helper()
	if got, err := os.ReadFile(path); string(got) != want {
		t.Errorf("%s holds %q, %v; want %q", path, got, err, want)
	}
}

func TestFailedWriteLeavesTheEarlierFile(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "errors.csv")
	var limit syscall.Rlimit
	if err := errors.Join(Write(path, []byte("earlier")), syscall.Getrlimit(syscall.RLIMIT_FSIZE, &limit),
		syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: 1 << 20, Max: limit.Max})); err != nil {
		t.Fatal(err)
	}
	err := Write(path, make([]byte, 2<<20))
	syscall.Setrlimit(syscall.RLIMIT_FSIZE, &limit)
	if !errors.Is(err, syscall.EFBIG) || !strings.Contains(err.Error(), path) {
		t.Errorf("got %v", err)
	}
	expectContent(t, path, "earlier")
	if left, _ := os.ReadDir(dir); len(left) != 1 {
		t.Errorf("the folder holds %v", left)
	}
}

func TestLinksAndPermissionsStay(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := errors.Join(os.Symlink("real", "link"), Write("link", []byte("first")), os.Chmod("real", 0o640), Write("link", []byte("second"))); err != nil {
		t.Fatal(err)
	}
	expectContent(t, "real", "second")
	if info, err := os.Stat("real"); err != nil || info.Mode().Perm() != 0o640 {
		t.Errorf("got %v, %v", info, err)
	}
}

func TestPipeIsWrittenInPlace(t *testing.T) {
	path := filepath.Join(t.TempDir(), "pipe")
	if err := syscall.Mkfifo(path, 0o600); err != nil {
		t.Fatal(err)
	}
	written := make(chan error)
	go func() { written <- Write(path, []byte("through")) }()
	expectContent(t, path, "through")
	if err := <-written; err != nil {
		t.Error(err)
	}
}

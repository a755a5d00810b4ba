package releasetest

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/qwave/qwave/internal/testing/testenv"
)

const (
	module = "github.com/qwave/qwave"
	root   = "../../.."
	tag    = "v0.99.0" // of the snapshot
)

// A shell is a directory and additions to the environment, in which to run commands.
type shell struct {
	t   *testing.T
	dir string
	env []string
}

// newShell starts in an empty directory. It has the build settings of
// scripts/release, so that all tests here compile each dependency once.
func newShell(t *testing.T) shell {
	t.Helper()
	if testing.Short() {
		t.Skip("builds the whole program")
	}
	if runtime.GOOS != "linux" {
		t.Skip("needs bash and GNU tools")
	}
	testenv.Tool(t, "git")
	testenv.Tool(t, "bash")
	return shell{t, t.TempDir(), []string{
		"GOFLAGS=-trimpath -buildvcs=false -modcacherw", "CGO_ENABLED=0", "GOWORK=off",
		"GIT_CONFIG_GLOBAL=" + os.DevNull, "GIT_CONFIG_NOSYSTEM=1", "GIT_ALLOW_PROTOCOL=file",
	}}
}

func (s shell) in(dir string) shell {
	s.dir = dir
	return s
}

func (s shell) with(env ...string) shell {
	s.env = slices.Concat(s.env, env)
	return s
}

// run returns the standard output of a command that must succeed.
func (s shell) run(name string, args ...string) string {
	s.t.Helper()
	var stdout, stderr strings.Builder
	cmd := exec.CommandContext(s.t.Context(), name, args...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = s.dir, &stdout, &stderr
	cmd.Env = append(cmd.Environ(), s.env...)
	if err := cmd.Run(); err != nil {
		s.t.Fatalf("%s %s: %v\n%s%s", name, strings.Join(args, " "), err, &stdout, &stderr)
	}
	return strings.TrimSpace(stdout.String())
}

func (s shell) write(name, text string) {
	s.t.Helper()
	if err := os.WriteFile(filepath.Join(s.dir, name), []byte(text), 0o666); err != nil {
		s.t.Fatal(err)
	}
}

// snapshot commits the work tree, with its uncommitted changes, to a new
// repository, tags it and returns its URL.
func (s shell) snapshot() string {
	s.t.Helper()
	repository := s.t.TempDir()
	s.run("git", "init", "--quiet", "--bare", repository)
	git := s.in(root).with("GIT_DIR="+repository, "GIT_WORK_TREE=.", "GIT_INDEX_FILE="+filepath.Join(repository, "index"))
	git.run("git", "add", "--all")
	git.run("git", "-c", "user.name=test", "-c", "user.email=test@localhost", "commit", "--quiet", "--message=Snapshot")
	git.run("git", "tag", tag)
	dependOn(strings.Split(git.run("git", "ls-files"), "\n"))
	return "file://" + repository
}

// clone returns a shell in a fresh clone of the work tree.
func (s shell) clone() shell {
	s.t.Helper()
	s.run("git", "clone", "--quiet", s.snapshot(), "qwave")
	return s.in(filepath.Join(s.dir, "qwave"))
}

// dependOn makes go test forget its cached result when one of the files
// changes. It tracks only the files that the test's own process touches.
func dependOn(files []string) {
	for _, file := range files {
		if !filepath.IsAbs(file) {
			file = filepath.Join(root, file)
		}
		os.Stat(file)
	}
}

func readFile(t *testing.T, path ...string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(text), "\r\n", "\n")
}

package clustertest

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/qwave/qwave/internal/store"
)

const (
	// binVariable hands the folder of the built command to the tests inside Slurm.
	binVariable = "QWAVE_CLUSTERTEST_BIN"
	// patience only ends a test that hangs.
	patience = 3 * time.Minute
)

var (
	repository, _ = filepath.Abs("../../..")
	scratch       string // lasts as long as the process
)

func TestMain(m *testing.M) {
	var err error
	if scratch, err = os.MkdirTemp("", "clustertest"); err != nil {
		panic(err)
	}
	defer os.RemoveAll(scratch)
	m.Run()
}

// install puts qwbench on the PATH, and returns its folder.
var install = sync.OnceValues(func() (string, error) {
	if bin := os.Getenv(binVariable); bin != "" {
		return bin, nil
	}
	const command = "../../../cmd/qwbench"
	if output, err := exec.Command("go", "build", "-o", scratch, command).CombinedOutput(); err != nil {
		return "", fmt.Errorf("%w\n%s", err, output)
	}
	// go test caches a result until something that the test has read changes.
	sources, err := exec.Command("go", "list", "-deps", "-f", "{{if not .Standard}}{{.Dir}}{{end}}", command).Output()
	for _, dir := range append(strings.Split(string(sources), "\n"), "../../../scripts", "../../../scripts/slurm", "testdata") {
		os.ReadDir(dir)
	}
	return scratch, errors.Join(err, os.Setenv("PATH", scratch+":"+os.Getenv("PATH")))
})

// workspace is a folder in which "job.toml" runs into "job.zarr".
type workspace struct {
	*testing.T
	dir string
}

func newWorkspace(t *testing.T) workspace {
	t.Helper()
	if testing.Short() {
		t.Skip("builds and runs the command")
	}
	w := workspace{t, t.TempDir()}
	_, err := install()
	w.check(err)
	w.check(os.CopyFS(w.dir, os.DirFS("testdata")))
	return w
}

func (w workspace) check(err error) {
	w.Helper()
	if err != nil {
		w.Fatal(err)
	}
}

func (w workspace) path(name string) string { return filepath.Join(w.dir, name) }

// process is a shell command that has been started.
type process struct {
	workspace
	line   string
	cmd    *exec.Cmd
	output bytes.Buffer
}

func (w workspace) start(format string, args ...any) *process {
	w.Helper()
	ctx, cancel := context.WithTimeout(w.Context(), patience)
	w.Cleanup(cancel)
	p := &process{workspace: w, line: fmt.Sprintf(format, args...)}
	p.cmd = exec.CommandContext(ctx, "bash", "-ec", p.line)
	p.cmd.Dir, p.cmd.Stdout, p.cmd.Stderr, p.cmd.WaitDelay = w.dir, &p.output, &p.output, time.Second
	w.check(p.cmd.Start())
	return p
}

// exits waits for the status, and returns all output.
func (p *process) exits(status int) string {
	p.Helper()
	err := p.cmd.Wait()
	if p.cmd.ProcessState.ExitCode() != status {
		p.Fatalf("%s: %v, want status %d\n%s%s", p.line, err, status, &p.output, p.batchLogs())
	}
	return p.output.String()
}

// run runs a shell command that must succeed.
func (w workspace) run(format string, args ...any) string {
	w.Helper()
	return w.start(format, args...).exits(0)
}

func (w workspace) batchLogs() string {
	var logs []byte
	names, _ := filepath.Glob(w.path("slurm-*.out"))
	for _, name := range names {
		log, _ := os.ReadFile(name)
		logs = append(logs, log...)
	}
	return string(logs)
}

func (w workspace) await(what string, done func() bool) {
	w.Helper()
	for deadline := time.Now().Add(patience); !done(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			w.Fatalf("gave up waiting for %s\n%s", what, w.batchLogs())
		}
	}
}

// tally is the part of status --json that scripts can count on.
type tally struct{ Members, Finished, Failed, Pending int }

func (w workspace) tally() (t tally) {
	w.Helper()
	w.check(json.Unmarshal([]byte(w.run("qwbench status job.zarr --json")), &t))
	return t
}

var sharePattern = regexp.MustCompile(`(?i)\b(?:shard|share) (\d+/\d+)\b`)

// expectShares checks that a log names each of count shares, and no other.
func (w workspace) expectShares(log string, count int) {
	w.Helper()
	var got, want []string
	for _, match := range sharePattern.FindAllStringSubmatch(log, -1) {
		got = append(got, match[1])
	}
	for index := range count {
		want = append(want, fmt.Sprintf("%d/%d", index, count))
	}
	slices.Sort(got)
	slices.Sort(want)
	if !slices.Equal(slices.Compact(got), want) {
		w.Errorf("want the shares %v in:\n%s", want, log)
	}
}

// references holds the files of one-process runs, by their flags.
var references = struct {
	sync.Mutex
	files map[string]map[string]string
}{files: map[string]map[string]string{}}

func (w workspace) reference(flags string) map[string]string {
	w.Helper()
	references.Lock()
	defer references.Unlock()
	if references.files[flags] == nil {
		w.run("qwbench run job.toml -o reference.zarr --overwrite --workers 1 %s", flags)
		s, err := store.Open(w.path("reference.zarr"))
		w.check(err)
		alive, err := s.Read("alive")
		w.check(err)
		if last := alive[len(alive)-1]; last != float64(s.Members-2) {
			w.Fatalf("the reference ends with %v of %d members alive, want all but two", last, s.Members)
		}
		references.files[flags] = w.files("reference.zarr")
	}
	return references.files[flags]
}

func (w workspace) files(name string) map[string]string {
	w.Helper()
	tree, files := os.DirFS(w.path(name)), map[string]string{}
	w.check(fs.WalkDir(tree, ".", func(path string, entry fs.DirEntry, err error) error {
		// Each share keeps its own warnings, so those and their index depend on the shares.
		if err != nil || entry.IsDir() || strings.HasPrefix(path, ".qwave/notes/warnings.") || path == ".qwave/seals/notes" {
			return err
		}
		content, err := fs.ReadFile(tree, path)
		files[path] = string(content)
		return err
	}))
	return files
}

// expectReference checks that a store has the same files as a one-process run
// with these flags. That covers every bit of every variable, and any litter.
func (w workspace) expectReference(name, flags string) {
	w.Helper()
	want, got := w.reference(flags), w.files(name)
	var faults []string
	for path, content := range want {
		if found, ok := got[path]; !ok {
			faults = append(faults, path+" is missing")
		} else if found != content {
			faults = append(faults, path+" differs")
		}
		delete(got, path)
	}
	for path := range got {
		faults = append(faults, path+" is left over")
	}
	hidden, _ := filepath.Glob(w.path(".?*"))
	for _, path := range hidden {
		faults = append(faults, path+" is left over")
	}
	if slices.Sort(faults); len(faults) > 0 {
		w.Fatalf("%s has %d faults: %s", name, len(faults), strings.Join(faults[:min(8, len(faults))], ", "))
	}
}

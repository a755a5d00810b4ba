package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"github.com/qwave/qwave/internal/input/builtin"
)

// refusal is a job that run must turn down with a message.
type refusal struct {
	message, job string
	flags        []string
}

func listedRefusals(t *testing.T) []refusal {
	text, err := os.ReadFile("testdata/refusals.txt")
	if err != nil {
		t.Fatal(err)
	}
	var refusals []refusal
	for _, paragraph := range strings.Split(strings.TrimSpace(string(text)), "\n\n")[1:] {
		lines := strings.Split(paragraph, "\n")
		r := refusal{message: lines[0]}
		for _, line := range lines[1:] {
			if assignment, ok := strings.CutPrefix(line, "--set "); ok {
				r.flags = append(r.flags, "--set", assignment)
			} else {
				r.job += line + "\n"
			}
		}
		refusals = append(refusals, r)
	}
	return refusals
}

// oversizedRefusals are too long, or too odd, to list in a text file.
func oversizedRefusals() []refusal {
	return []refusal{
		{message: "beyond the limit of 8 MiB", job: strings.Repeat("#", 8<<20+1)},
		{message: "beyond the limit of 5000", job: strings.Repeat("a.", 6000) + "a = 1"},
		{message: "beyond the limit of 500000 values", job: "w = [" + strings.Repeat("1,", 600_000) + "]"},
		{message: "nested", job: "w = " + strings.Repeat("[", 1<<20)},
		{message: "job.toml", job: "\x93NUMPY\x01\x00v\x00{'descr': '<f8'}"},
		{message: "the limit is 10000", flags: []string{"--set", "equation.g=u" + strings.Repeat("+u", 5000)}},
		{message: "nested more than 100 deep", flags: []string{"--set", "equation.g=" + strings.Repeat("(", 200)}},
		{message: "beyond the limit of 64 characters", flags: []string{"--set", "parameters." + strings.Repeat("w", 65) + "=1"}},
	}
}

// limitedCommand runs qwbench in 4 GiB of address space, where that can be
// set. The race detector needs far more.
func limitedCommand(args ...string) *exec.Cmd {
	info, _ := debug.ReadBuildInfo()
	if runtime.GOOS != "linux" || slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		return exec.Command("qwbench", args...)
	}
	return exec.Command("sh", append([]string{"-c", `ulimit -v 4194304 && exec qwbench "$@"`, "sh"}, args...)...)
}

func TestBadJobsAreRefusedAndLeaveNothing(t *testing.T) {
	if testing.Short() {
		t.Skip("starts a process for each of many cases")
	}
	t.Parallel()
	for _, r := range append(listedRefusals(t), oversizedRefusals()...) {
		if r.job == "" {
			r.job, _ = builtin.Text("paper")
		}
		dir := t.TempDir()
		if err := os.WriteFile(filepath.Join(dir, "job.toml"), []byte(r.job), 0o666); err != nil {
			t.Fatal(err)
		}
		var message strings.Builder
		command := limitedCommand(append([]string{"run", "job.toml"}, r.flags...)...)
		command.Dir, command.Stderr = dir, &message
		output, err := command.Output()
		if command.ProcessState.ExitCode() != exitBadInput || len(output) > 0 ||
			!strings.Contains(message.String(), r.message) || strings.Contains(message.String(), "goroutine") {
			t.Errorf("want status 2 and %q; got %v, %q and\n%.1000s", r.message, err, output, &message)
		}
		if left, err := os.ReadDir(dir); err != nil || len(left) != 1 {
			t.Errorf("%q left %v (%v)", r.message, left, err)
		}
	}
}

package main

import (
	"io"
	"os"
	"runtime"
	"strings"
	"testing"
)

func TestProfileNamesTheFileItWrote(t *testing.T) {
	for _, name := range []string{"TMPDIR", "TMP"} {
		t.Setenv(name, t.TempDir())
	}
	for kind := range profileKinds {
		var message strings.Builder
		stop, err := startProfile(kind, &message)
		if err != nil {
			t.Fatal(err)
		}
		stop()
		words := strings.Fields(message.String())
		info, err := os.Stat(strings.Trim(words[len(words)-1], "'"))
		if err != nil || info.Size() == 0 || !strings.Contains(message.String(), "go tool ") {
			t.Errorf("%s: printed %q; the file is missing or empty (%v)", kind, &message, err)
		}
	}
}

func TestShellQuote(t *testing.T) {
	for word, want := range map[string]string{
		"/tmp/a-1/cpu.pprof": "/tmp/a-1/cpu.pprof",
		"":                   "''",
		"my run.zarr":        "'my run.zarr'",
		"step=2*pi":          "'step=2*pi'",
		"it's":               `'it'\''s'`,
	} {
		if got := shellQuote(word); got != want {
			t.Errorf("shellQuote(%q) = %s, want %s", word, got, want)
		}
	}
}

func TestMemoryProfileSamplesAllocations(t *testing.T) {
	t.Setenv("TMPDIR", t.TempDir())
	stop, err := startProfile("mem", io.Discard)
	if err != nil {
		t.Fatal(err)
	}
	defer stop()
	if runtime.MemProfileRate == 0 {
		t.Error("sampling is off")
	}
}

package main

import (
	"errors"
	"os/exec"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/qwave/qwave/internal/testing/testenv"
)

// TestMain lets tests run the test binary as "qwbench", found on the PATH.
func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"qwbench": main})
}

// TestScript runs testdata/script/*.txtar. Besides testscript's own commands:
//
//	exits STATUS PROGRAM ARG...  like exec, and requires that exit status
//	needs-python MODULE...       sets $PYTHON, or skips outside CI
//	needs-current-readers        sets $READERS, the folder of conda-forge's python and ncdump, or skips outside CI
//	needs-tool PROGRAM           skips outside CI if it is not installed
func TestScript(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata/script",
		RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			env.Setenv("GORACE", "atexit_sleep_ms=0") // the default is a second per process
			env.Values[scriptTest{}] = env.T()
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"exits": exits,
			"needs-python": func(ts *testscript.TestScript, _ bool, modules []string) {
				ts.Setenv("PYTHON", testenv.Python(ts.Value(scriptTest{}).(testing.TB), modules...))
			},
			"needs-current-readers": func(ts *testscript.TestScript, _ bool, _ []string) {
				ts.Setenv("READERS", testenv.CurrentReaders(ts.Value(scriptTest{}).(testing.TB)))
			},
			"needs-tool": func(ts *testscript.TestScript, _ bool, programs []string) {
				for _, program := range programs {
					testenv.Tool(ts.Value(scriptTest{}).(testing.TB), program)
				}
			},
		},
	})
}

// scriptTest is the key under which a script keeps its own subtest.
type scriptTest struct{}

func exits(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 2 {
		ts.Fatalf("usage: exits STATUS PROGRAM ARG...")
	}
	want, err := strconv.Atoi(args[0])
	ts.Check(err)
	got := 0
	err = ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		got = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if got != want {
		ts.Fatalf("exit status %d, want %d", got, want)
	}
}

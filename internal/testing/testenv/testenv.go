// Package testenv finds the outside tools that some tests compare against.
package testenv

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// Missing skips the test, or fails it in CI, which installs every tool.
func Missing(t testing.TB, reason string) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatalf("%s, and CI must not skip", reason)
	}
	t.Skip(reason)
}

// Tool returns the path of a program on the PATH.
func Tool(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		Missing(t, name+" is not installed")
	}
	return path
}

// Python returns the path of the system's Python, which must have the modules.
func Python(t testing.TB, modules ...string) string {
	t.Helper()
	const python = "/usr/bin/python3"
	const probe = "import importlib.util, sys; sys.exit(not all(map(importlib.util.find_spec, sys.argv[1:])))"
	if exec.Command(python, append([]string{"-c", probe}, modules...)...).Run() != nil {
		Missing(t, "needs "+python+" with "+strings.Join(modules, ", "))
	}
	return python
}

// CurrentReaders returns the folder of the programs that scripts/install-readers
// installs: a Python with current xarray, zarr and netCDF4, and ncdump.
func CurrentReaders(t testing.TB) string {
	t.Helper()
	home, _ := os.UserHomeDir()
	bin := filepath.Join(home, ".cache/qwave/readers/bin")
	if _, err := os.Stat(filepath.Join(bin, "ncdump")); err != nil {
		Missing(t, "needs the readers that scripts/install-readers installs")
	}
	return bin
}

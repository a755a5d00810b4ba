package releasetest

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
	"testing"
)

// layers lists the groups of packages from the top. A package may import its own
// group and those below.
var layers = []string{
	"cmd", "bench", "integrator",
	"internal/analysis", "internal/run", "internal/store", "internal/input", "examples",
	"internal/solver", "internal/model", "fft", "internal/spectral", "kernel", "internal/simd", "internal/host",
}

// testSupport is for tests alone, and may use any layer.
const testSupport = "internal/testing"

func within(dir, group string) bool { return dir == group || strings.HasPrefix(dir, group+"/") }

func layerOf(dir string) int {
	return slices.IndexFunc(layers, func(group string) bool { return within(dir, group) })
}

// importsOf returns the packages of this module that a file imports, on any system.
func importsOf(t *testing.T, file string) (dirs []string) {
	parsed, err := parser.ParseFile(token.NewFileSet(), path.Join(root, file), nil, parser.ImportsOnly)
	if err != nil {
		t.Fatal(err)
	}
	for _, spec := range parsed.Imports {
		if dir, ours := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), module+"/"); ours {
			dirs = append(dirs, dir)
		}
	}
	return dirs
}

func TestImportsPointDownTheLayers(t *testing.T) {
	seen := map[int]bool{}
	err := fs.WalkDir(os.DirFS(root), ".", func(file string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && (entry.Name() == "testdata" || file == testSupport || file != "." && entry.Name()[0] == '.'):
			return fs.SkipDir
		case path.Ext(file) != ".go" || strings.HasSuffix(file, "_test.go"):
			return nil
		}
		own := layerOf(file)
		if seen[own] = true; own < 0 {
			t.Errorf("%s is in no layer", file)
		}
		for _, dir := range importsOf(t, file) {
			// The benchmark checks its transforms against the exact ones.
			if layerOf(dir) < own && !(layers[own] == "bench" && dir == testSupport+"/exactdft") {
				t.Errorf("%s imports %s, which is not below %s", file, dir, layers[own])
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	for i, group := range layers {
		if !seen[i] {
			t.Errorf("the layer %s has no code", group)
		}
	}
}

func TestInternalHasFewFolders(t *testing.T) {
	const most = 11
	if groups, err := os.ReadDir(path.Join(root, "internal")); err != nil || len(groups) > most {
		t.Errorf("internal/ has %d entries, and may have %d (%v)", len(groups), most, err)
	}
}

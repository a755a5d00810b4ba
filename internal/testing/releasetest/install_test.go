package releasetest

import (
	"debug/elf"
	"fmt"
	"image/png"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

func TestInstallFromGitURL(t *testing.T) {
	t.Parallel()
	sh := newShell(t).fetchingSnapshot()
	sh.with("GOBIN="+sh.dir).run("go", "install", module+"/cmd/qwbench@latest")
	// The archive's build of the same code runs the other examples.
	checkInstalled(t, filepath.Join(sh.dir, "qwbench"), func(example string) bool { return example == "paper" })
}

func TestInstallFromArchive(t *testing.T) {
	t.Parallel()
	sh := newShell(t)
	sh.clone().with("DIST="+sh.dir).run("scripts/release", tag, runtime.GOOS+"/"+runtime.GOARCH)
	name := fmt.Sprintf("qwbench_%s_%s_%s", tag, runtime.GOOS, runtime.GOARCH)
	if got, want := sh.run("env", "LC_ALL=C", "sha256sum", "--check", "qwbench_"+tag+"_checksums.txt"), name+".tar.gz: OK"; got != want {
		t.Errorf("sha256sum printed %q, want %q", got, want)
	}
	sh.run("tar", "-xzf", name+".tar.gz")
	for _, file := range []string{"README.md", "docs/install.md", "examples/paper.toml", "licenses/gonum.org/v1/gonum/LICENSE"} {
		if readFile(t, sh.dir, name, file) == "" {
			t.Errorf("%s in the archive is empty", file)
		}
	}

	qwbench := filepath.Join(sh.dir, name, "qwbench")
	binary, err := elf.Open(qwbench)
	if err != nil {
		t.Fatal(err)
	}
	defer binary.Close()
	if binary.Section(".interp") != nil {
		t.Error("the binary is not static")
	}
	checkInstalled(t, qwbench, func(string) bool { return true })
}

func TestOutsideModule(t *testing.T) {
	t.Parallel()
	sh := newShell(t).fetchingSnapshot()
	sh.write("main.go", readFile(t, "testdata/outside/main.go"))
	sh.run("go", "mod", "init", "example.com/outside")
	sh.run("go", "get", module+"@"+tag, ".")
	if got, want := sh.run("go", "run", "."), strings.TrimSpace(readFile(t, "testdata/outside/output.txt")); got != want {
		t.Errorf("the program printed\n%s\nwant\n%s", got, want)
	}
}

// fetchingSnapshot makes the go command fetch our module from a local git URL,
// as docs/install.md shows. The module cache is a new one, which keeps the
// made-up tag out of the user's; dependencies are copied from theirs.
func (s shell) fetchingSnapshot() shell {
	s.t.Helper()
	downloads := filepath.Join(s.run("go", "env", "GOMODCACHE"), "cache", "download")
	return s.with(
		"GIT_CONFIG_COUNT=1",
		"GIT_CONFIG_KEY_0=url."+s.snapshot()+".insteadOf",
		"GIT_CONFIG_VALUE_0=https://"+module,
		"GOPRIVATE="+filepath.Dir(module), "GONOPROXY="+filepath.Dir(module), "GOSUMDB=off",
		"GOPROXY=file://"+downloads+","+s.run("go", "env", "GOPROXY"),
		"GOMODCACHE="+s.t.TempDir(),
	)
}

// checkInstalled uses the program far from any checkout. It prints every example, and runs those that are chosen.
func checkInstalled(t *testing.T, qwbench string, chosen func(example string) bool) {
	sh := newShell(t)
	if got, want := sh.run(qwbench, "--version"), "qwbench "+tag; got != want {
		t.Errorf("--version printed %q, want %q", got, want)
	}
	for _, name := range []string{"bash", "zsh", "fish", "powershell"} {
		if !strings.Contains(sh.run(qwbench, "completion", name), "qwbench") {
			t.Errorf("the completions for %s do not name the program", name)
		}
	}

	files, err := filepath.Glob(filepath.Join(root, "examples", "*.toml"))
	if err != nil || len(files) == 0 {
		t.Fatalf("found no examples: %v", err)
	}
	listing := sh.run(qwbench, "example")
	for _, file := range files {
		name := strings.TrimSuffix(filepath.Base(file), ".toml")
		t.Run(name, func(t *testing.T) {
			if !strings.Contains(listing, name) {
				t.Errorf("not listed in\n%s", listing)
			}
			sh := newShell(t)
			job := sh.run(qwbench, "example", name)
			if job != strings.TrimSpace(readFile(t, file)) {
				t.Errorf("the built-in example differs from %s", file)
			}
			if !chosen(name) {
				return
			}
			sh.write(name+".toml", job)
			sh.run(qwbench, "run", name+".toml")
			sh.run(qwbench, "plot", name+".zarr", "-o", "plot.png")
			checkPicture(t, filepath.Join(sh.dir, "plot.png"))
		})
	}
}

// checkPicture wants a PNG file with colour in it: empty axes are black on white.
func checkPicture(t *testing.T, path string) {
	t.Helper()
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	picture, err := png.Decode(file)
	if err != nil {
		t.Fatal(err)
	}
	for y := range picture.Bounds().Dy() {
		for x := range picture.Bounds().Dx() {
			if r, g, b, _ := picture.At(x, y).RGBA(); r != g || g != b {
				return
			}
		}
	}
	t.Error("the plot shows no data")
}

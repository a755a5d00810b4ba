package releasetest

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/qwave/qwave/internal/testing/testenv"
)

var (
	fencedBlock = regexp.MustCompile("(?ms)^```(\\w*)\n(.*?)^```$")
	jobFileName = regexp.MustCompile(`^# (\S+\.toml)\b`)
	testCommand = regexp.MustCompile(`(?m)^go test .*$`)
	link        = regexp.MustCompile(`\]\(([^):\s]+)\)`)
	heading     = regexp.MustCompile(`(?m)^#+ (.*)$`)
	notInAnchor = regexp.MustCompile(`[^\pL\pN _-]`)
)

func TestReadmeCommands(t *testing.T) {
	t.Parallel()
	checkout := newShell(t).clone()
	follow(checkout, checkout, "README.md")
}

func TestTutorialCommands(t *testing.T) {
	t.Parallel()
	follow(newShell(t), newShell(t).clone(), "docs/tutorial.md")
}

// follow does what a reader of the page would, with qwbench installed from
// checkout. It runs the sh and python blocks, and saves each toml block that
// starts with a file name. Commands that must not run are fenced as console.
func follow(sh, checkout shell, page string) {
	t := sh.t
	bin := t.TempDir()
	checkout.with("GOBIN="+bin).run("go", "install", "./cmd/qwbench")
	text := readFile(t, root, page)
	if strings.Contains(text, "import xarray") {
		if err := os.Symlink(testenv.Python(t, "xarray", "zarr"), filepath.Join(bin, "python3")); err != nil {
			t.Fatal(err)
		}
	}
	sh = sh.with("GOBIN="+bin, "PATH="+bin+string(filepath.ListSeparator)+os.Getenv("PATH"))

	// One script, since a block may depend on the directory or variables of the one before.
	var script, python strings.Builder
	for _, block := range fencedBlock.FindAllStringSubmatch(text, -1) {
		switch language, body := block[1], block[2]; language {
		case "sh":
			// The tests would call themselves; TestCIRunsTheReadmesTests covers that line.
			script.WriteString(testCommand.ReplaceAllString(body, ""))
		case "toml":
			if name := jobFileName.FindStringSubmatch(body); name != nil {
				script.WriteString("cat >" + name[1] + " <<'END'\n" + body + "END\n")
			}
		case "python":
			python.WriteString(body)
		}
	}
	if !strings.Contains(script.String(), "qwbench run") {
		t.Fatalf("no sh block in %s runs a job", page)
	}
	sh.run("bash", "-euxo", "pipefail", "-c", script.String())
	if python.Len() > 0 {
		sh.run("bash", "-c", `python3 -c "$0"`, python.String())
	}
}

func TestCIRunsTheReadmesTests(t *testing.T) {
	command, _, _ := strings.Cut(testCommand.FindString(readFile(t, root, "README.md")), "#")
	if command = strings.TrimSpace(command); command == "" {
		t.Fatal("the README shows no go test command")
	}
	if !strings.Contains(readFile(t, root, ".ci/run"), "\n"+command+" ||") {
		t.Errorf(".ci/run does not run %q", command)
	}
}

func TestLinksInTheManual(t *testing.T) {
	readme := filepath.Join(root, "README.md")
	pages, err := filepath.Glob(filepath.Join(root, "docs", "*.md"))
	if err != nil {
		t.Fatal(err)
	}
	for _, page := range pages {
		if name := "docs/" + filepath.Base(page); !strings.Contains(readFile(t, readme), "]("+name) {
			t.Errorf("the README does not link to %s", name)
		}
	}
	for _, page := range append(pages, readme, filepath.Join(root, "CONTRIBUTING.md")) {
		for _, match := range link.FindAllStringSubmatch(prose(t, page), -1) {
			file, anchor, _ := strings.Cut(match[1], "#")
			target := page
			if file != "" {
				target = filepath.Join(filepath.Dir(page), file)
			}
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s links to %s, which does not exist", page, file)
			} else if anchor != "" && !slices.Contains(anchors(t, target), anchor) {
				t.Errorf("%s links to %s, but there is no such heading", page, match[1])
			}
		}
	}
}

func prose(t *testing.T, page string) string {
	return fencedBlock.ReplaceAllString(readFile(t, page), "")
}

// anchors names the headings of a page as Markdown viewers do.
func anchors(t *testing.T, page string) []string {
	var names []string
	for _, match := range heading.FindAllStringSubmatch(prose(t, page), -1) {
		names = append(names, strings.ReplaceAll(notInAnchor.ReplaceAllString(strings.ToLower(match[1]), ""), " ", "-"))
	}
	return names
}

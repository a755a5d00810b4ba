package fieldfile

import (
	"bytes"
	"encoding/json"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/qwave/qwave/internal/testing/testenv"
)

// TestFilesAsPythonSavesThem reads what testdata/save.py writes, with the outcomes that it lists.
func TestFilesAsPythonSavesThem(t *testing.T) {
	if testing.Short() {
		t.Skip("calls Python")
	}
	dir := t.TempDir()
	var log bytes.Buffer
	python := exec.Command(testenv.Python(t, "numpy", "pandas"), filepath.Join("testdata", "save.py"), dir)
	python.Stderr = &log
	listed, err := python.Output()
	var cases []struct {
		File, Warning string
		Shape, Modes  []int
		Options       Options
		Tolerance     float64
	}
	if err != nil || json.Unmarshal(listed, &cases) != nil || len(cases) == 0 {
		t.Fatalf("%v\n%s", err, &log)
	}
	for _, c := range cases {
		t.Run(c.File, func(t *testing.T) {
			q := request(len(c.Shape) - 1)
			if q.Options = c.Options; c.Modes != nil {
				q.Modes = c.Modes
			}
			outcome{c.Shape, c.Warning}.check(t, filepath.Join(dir, c.File), q, c.Tolerance)
		})
	}
}

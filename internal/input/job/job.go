// Package job reads job files: TOML that states a problem and names its input
// files. Every error names the file, the line or key, and the cause.
package job

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/qwave/qwave/internal/input/textenc"
	"github.com/qwave/qwave/internal/model/problem"
)

// maxSize leaves room for lists with some hundred thousand values.
const maxSize = 8 << 20

// Job is a checked problem whose input files are open.
type Job struct {
	*problem.Resolved
	inputs []*inputFile
	from   from
}

// Load reads the job file at path, and applies each KEY=VALUE of sets.
func Load(path string, sets []string) (*Job, error) { return LoadWith(path, sets, nil) }

// LoadWith is Load for a job that may have initial.from.
func LoadWith(path string, sets []string, open SourceOpener) (*Job, error) {
	text, err := readHead(path, maxSize+1)
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err
	}
	if err != nil {
		return nil, fmt.Errorf("%s: cannot read the job file: %w", path, err)
	}
	return parseWith(path, text, filepath.Dir(path), sets, open)
}

func readHead(path string, size int64) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return io.ReadAll(io.LimitReader(f, size))
}

// Parse is Load for a text in memory. Messages call it name, and its input
// files are relative to dir.
func Parse(name string, text []byte, dir string, sets []string) (*Job, error) {
	return parseWith(name, text, dir, sets, nil)
}

func parseWith(name string, text []byte, dir string, sets []string, open SourceOpener) (*Job, error) {
	if len(text) > maxSize {
		return nil, fmt.Errorf("%s: the job file is beyond the limit of %d MiB", name, maxSize>>20)
	}
	decoded, err := textenc.Decode(text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	d, err := parseDocument(name, decoded)
	if err != nil {
		return nil, err
	}
	for _, assignment := range sets {
		if err := d.apply(assignment); err != nil {
			return nil, err
		}
	}
	j := &Job{}
	if err := j.resolve(d, dir, open); err != nil {
		return nil, errors.Join(d.locate(err), j.Close())
	}
	return j, nil
}

func (j *Job) resolve(d *document, dir string, open SourceOpener) (err error) {
	var p problem.Problem
	if p, j.inputs, err = decode(d.root); err != nil {
		return err
	}
	if err := j.openSource(d.root, &p, dir, open); err != nil {
		return err
	}
	if p.Source != nil {
		return j.resolveFromSource(p)
	}
	// Opening a file reads all of it, so look for every other fault first.
	if j.Resolved, err = problem.Resolve(p); err != nil || len(j.inputs) == 0 {
		return err
	}
	for _, in := range j.inputs {
		if err := in.open(dir, j.Resolved); err != nil {
			return err
		}
		initialData(&p, in.key).Samples = in.file
	}
	j.Resolved, err = problem.Resolve(p)
	return j.withReadings(err)
}

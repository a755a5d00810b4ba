package job

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/qwave/qwave/internal/model/problem"
)

// A Source is a store at one of its saved times, as initial.from names it.
type Source interface {
	problem.Source
	Time() float64
	// Supply gives a problem its initial data, or says why it cannot. The problem has
	// been resolved without them.
	Supply(p *problem.Problem, r *problem.Resolved) error
	// Digest identifies what was supplied.
	Digest() string
	Notes() []string
	Warnings() []string
}

// A SourceOpener opens a store at a time, or at its last if that is nil. Stores are
// no business of this package, so the caller brings it.
type SourceOpener func(path string, time *float64) (Source, error)

var sourceKeys = []string{"from", "from_time"}

// from is what [initial] says of a source.
type from struct {
	path     string // as written
	resolved string
	source   Source
}

// openSource gives the problem its source, if it names one, and the default of time.start.
func (j *Job) openSource(entries map[string]any, p *problem.Problem, dir string, open SourceOpener) (err error) {
	root := table{entries: entries, err: &err}
	initial := root.tableOf("initial", initialKeys(p.Unknowns()))
	if len(p.System) == 0 {
		initial = root.table("initial")
	}
	if slices.ContainsFunc(p.System, func(u problem.Unknown) bool { return slices.Contains(sourceKeys, u.Name) }) {
		return nil // the keys are those of a field
	}
	path, time := get(initial, "from", word), optional(initial, "from_time", number)
	switch {
	case err != nil || !initial.has("from") && time == nil:
		return err
	case !initial.has("from"):
		initial.fail("from_time", errors.New("needs initial.from, the store to start from"))
	case path == "":
		initial.fail("from", errors.New("is empty; give the path of a store"))
	case open == nil:
		initial.fail("from", errors.New("is not available in this command"))
	}
	for _, name := range initial.names() {
		if !slices.Contains(sourceKeys, name) {
			initial.fail(name, fmt.Errorf("cannot be used with initial.from, which gives every field; remove it (on the command line, --set initial.%s={})", name))
		}
	}
	if err != nil {
		return err
	}
	j.from = from{path: path, resolved: path}
	if !filepath.IsAbs(path) {
		j.from.resolved = filepath.Join(dir, path)
	}
	if j.from.source, err = open(j.from.resolved, time); err != nil {
		return sourceError(err)
	}
	if p.Source = j.from.source; !root.table("time").has("start") {
		p.Time.Start = j.from.source.Time()
	}
	return nil
}

func (j *Job) resolveFromSource(p problem.Problem) (err error) {
	if j.Resolved, err = problem.Resolve(p); err != nil {
		return err
	}
	if err := j.from.source.Supply(&p, j.Resolved); err != nil {
		return sourceError(err)
	}
	j.Resolved, err = problem.Resolve(p)
	return err
}

// sourceError blames initial.from, unless the error has a key.
func sourceError(err error) error {
	if _, keyed := errors.AsType[*problem.KeyError](err); keyed || err == nil {
		return err
	}
	return &problem.KeyError{Key: problem.SourceKey, Err: err}
}

func (f from) settings() []setting {
	if f.source == nil {
		return nil
	}
	return []setting{
		{"initial", "from", quote(f.path), digestPrefix + f.source.Digest()},
		{"initial", "from_time", formatNumber(f.source.Time()), ""},
	}
}

// SourcePath is the store that the job starts from, or empty.
func (j *Job) SourcePath() string { return j.from.resolved }

// ParseRecorded reads a text of [Job.TOML] without its initial data, which may be long gone.
func ParseRecorded(text string) (*Job, error) {
	d, err := parseDocument("its job", text)
	if err != nil {
		return nil, err
	}
	delete(d.root, "initial")
	j := &Job{}
	return j, j.resolve(d, "", nil)
}

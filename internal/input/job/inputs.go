package job

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/qwave/qwave/internal/input/fieldfile"
	"github.com/qwave/qwave/internal/model/naming"
	"github.com/qwave/qwave/internal/model/problem"
)

const fileSuffix = "_file"

// fileKeys are those of a table such as u_file.
var fileKeys = []string{"path", "endpoint", "members", "axes", "variable", "index"}

// inputFile is the value of a key such as u_file.
type inputFile struct {
	key, field string
	path       string // as written
	options    fieldfile.Options
	file       *fieldfile.File // nil until it is opened
}

func fileKeyOf(field string) string { return join("initial", field+fileSuffix) }

// decodeInput reads a path, or a table with one. The path is empty if the key is absent.
func decodeInput(initial table, field string) *inputFile {
	in, name := &inputFile{key: fileKeyOf(field), field: field}, field+fileSuffix
	if !initial.hasTable(name) {
		in.path = get(initial, name, word)
		return in
	}
	t, boolean := initial.tableOf(name, fileKeys), typed[bool]("true or false")
	t.require("path", `"u0.npy"`)
	in.path = get(t, "path", word)
	in.options = fieldfile.Options{
		Endpoint: get(t, "endpoint", perAxis(boolean)),
		Members:  strings.ToLower(get(t, "members", typed[string](`"rows" or "columns"; their number is ensemble.members`))),
		Axes:     strings.ToLower(get(t, "axes", word)),
		Variable: get(t, "variable", nameOrNumber),
		Index:    optional(t, "index", boolean),
	}
	return in
}

func nameOrNumber(value any) (string, error) {
	if number, ok := value.(int64); ok {
		return strconv.FormatInt(number, 10), nil
	}
	return word(value)
}

// spellingsOf lists what a file may call one of a job's fields or rates.
func spellingsOf(name string) []string {
	if name == naming.U.Rate() {
		return []string{name, "u_t", "dudt", "du_dt", "du/dt"}
	}
	return []string{name}
}

// open reads the file through, for a problem that is resolved but for its files.
func (in *inputFile) open(dir string, r *problem.Resolved) (err error) {
	if key, err := in.options.Check(len(r.Space.Modes)); err != nil {
		return &problem.KeyError{Key: join(in.key, key), Err: err}
	}
	request := fieldfile.Request{
		Options: in.options, Modes: r.Space.Modes, Origin: r.Space.Origin, Length: r.Space.Length,
		Names: spellingsOf(in.field), EnsembleSize: r.Stated.Ensemble.Members,
	}
	for _, f := range r.Fields {
		for _, name := range []string{f.Names.U, f.Names.Ut} {
			if name != in.field {
				request.Others = append(request.Others, spellingsOf(name)...)
			}
		}
	}
	path := in.path
	if !filepath.IsAbs(path) {
		path = filepath.Join(dir, path)
	}
	if in.file, err = fieldfile.Open(path, request); err != nil {
		return &problem.KeyError{Key: in.key, Err: err}
	}
	return nil
}

func (in *inputFile) setting() setting {
	o, parts := in.options, []string{"path = " + quote(in.path)}
	if o.Endpoint != nil {
		parts = append(parts, "endpoint = "+formatAxes(o.Endpoint, strconv.FormatBool))
	}
	for _, entry := range [][2]string{{"members", o.Members}, {"axes", o.Axes}, {"variable", o.Variable}} {
		if entry[1] != "" {
			parts = append(parts, entry[0]+" = "+quote(entry[1]))
		}
	}
	if o.Index != nil {
		parts = append(parts, "index = "+strconv.FormatBool(*o.Index))
	}
	s := setting{table: "initial", name: in.field + fileSuffix, value: quote(in.path)}
	if len(parts) > 1 {
		s.value = "{ " + strings.Join(parts, ", ") + " }"
	}
	s.meaning = strings.TrimSpace(in.file.Digest() + " " + in.file.Manner())
	return s
}

// Notes describes where the run departs from what was stated, and how each input file is read.
func (j *Job) Notes() []string { return append(j.FileNotes(), j.Resolved.Notes()...) }

// Warnings describes what may spoil the run, each with its remedy.
func (j *Job) Warnings() []string { return append(j.FileWarnings(), j.Resolved.Warnings()...) }

// FileNotes says how each input file is read.
func (j *Job) FileNotes() (notes []string) {
	if j.from.source != nil {
		return slices.Clone(j.from.source.Notes())
	}
	for _, in := range j.inputs {
		notes = append(notes, in.key+": "+in.file.Note())
	}
	return notes
}

// FileWarnings says where an input file may have been meant in another way.
func (j *Job) FileWarnings() (warnings []string) {
	if j.from.source != nil {
		return slices.Clone(j.from.source.Warnings())
	}
	for _, in := range j.inputs {
		for _, warning := range in.file.Warnings() {
			warnings = append(warnings, in.key+": "+warning)
		}
	}
	return warnings
}

// withReadings adds to an error that the files have caused, since it may come from how they were read.
func (j *Job) withReadings(err error) error {
	fault, ok := errors.AsType[*problem.KeyError](err)
	if !ok {
		return err
	}
	return &problem.KeyError{Key: fault.Key, Err: fmt.Errorf("%w\n  %s", fault.Err, strings.Join(slices.Concat(j.FileNotes(), j.FileWarnings()), "\n  "))}
}

// Close closes the input files.
func (j *Job) Close() (err error) {
	for _, in := range j.inputs {
		if in.file != nil {
			err = errors.Join(err, in.file.Close())
		}
	}
	return err
}

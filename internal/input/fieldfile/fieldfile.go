// Package fieldfile reads initial data from .npy and .npz files and delimited text.
//
// Open passes over a file once, to check every value and to hash it. After
// that, members are read from the disk as they are needed.
package fieldfile

import (
	"bufio"
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
)

// Limits, all far above real use.
const (
	maxPoints    = 1 << 28 // in one field
	maxNpyBytes  = 1 << 44
	maxTextBytes = 1 << 36
	maxLineBytes = 1 << 26
	// maxLoadedBytes bounds what must be held in memory, since it cannot be read member by member.
	maxLoadedBytes = 1 << 30
)

const bufferBytes = 64 << 10

// File is an open file of fields on a uniform periodic grid.
type File struct {
	contents
	path   string
	closer io.Closer
}

// contents is what the first pass finds.
type contents struct {
	layout
	reader         memberReader
	digest, manner string
	note           string
	warnings       []string
}

// Open checks a file of fields, for options that have passed Check. The format is
// told by the content, not by the name. Errors name the file, the place and the cause.
func Open(path string, q Request) (*File, error) {
	for _, marker := range []string{".zgroup", "zarr.json"} {
		if _, err := os.Stat(filepath.Join(path, marker)); err == nil {
			return nil, locate(path, zarr.refusal(path, q))
		}
	}
	// Opening a named pipe would block, so the kind of file is checked first.
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s: not a regular file", path)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, locate(path, err)
	}
	var found contents
	info, err := file.Stat()
	if err == nil {
		found, err = survey(path, unchangedFile{file, info}, info.Size(), q)
	}
	if err != nil {
		file.Close()
		return nil, locate(path, err)
	}
	return &File{contents: found, path: path, closer: file}, nil
}

// Shape is the number of points along each axis.
func (f *File) Shape() []int { return slices.Clone(f.shape) }

// Members is the number of fields in the file. A single one serves every member.
func (f *File) Members() int { return f.members }

// Digest is "sha256:" and the hash of the file's bytes.
func (f *File) Digest() string { return f.digest }

// Manner differs between any two ways to read the same bytes. It is empty for the plain one. Stores keep it.
func (f *File) Manner() string { return f.manner }

// Note says how the file is read: the members, the points, and where the grid ends.
func (f *File) Note() string { return f.path + " is read as " + f.note }

// Warnings says where another reading is likelier, and how to ask for it.
func (f *File) Warnings() (warnings []string) {
	for _, warning := range f.warnings {
		warnings = append(warnings, f.path+": "+warning)
	}
	return warnings
}

// Read fills dst with a member's values in C order. It is safe for concurrent
// use, and fails if the file has been modified since Open.
func (f *File) Read(member int, dst []float64) error {
	if f.members == 1 {
		member = 0
	}
	if member < 0 || member >= f.members {
		return fmt.Errorf("%s: there is no member %d among its %d", f.path, member, f.members)
	}
	if len(dst) != f.points() {
		return fmt.Errorf("%s: a field has %d values, not %d", f.path, f.points(), len(dst))
	}
	if err := f.reader.read(member, dst); err != nil {
		return locate(f.path, err)
	}
	return nil
}

// Close closes the file.
func (f *File) Close() error { return f.closer.Close() }

func survey(path string, source io.ReaderAt, size int64, q Request) (contents, error) {
	hash := sha256.New()
	stream := bufio.NewReaderSize(io.TeeReader(io.NewSectionReader(source, 0, size), hash), bufferBytes)
	head, err := stream.Peek(int(min(size, 512)))
	if err != nil {
		return contents{}, err
	}
	var a array
	if bytes.HasPrefix(head, []byte(npyMagic)) {
		a, err = surveyNpy(source, stream, size)
	} else if bytes.HasPrefix(head, []byte(zipMagic)) {
		if a, err = surveyNpz(source, size, q); err == nil {
			_, err = io.Copy(io.Discard, stream)
		}
	} else if format, foreign := recognise(path, source, head); foreign {
		err = format.refusal(path, q)
	} else {
		binary := isBinary(head)
		if a, err = surveyText(source, stream, head, size, q); err != nil && binary {
			err = rawBinary.refusal(path, q)
		}
	}
	if err != nil {
		return contents{}, err
	}
	found, err := interpret(a, q)
	found.digest = fmt.Sprintf("sha256:%x", hash.Sum(nil))
	return found, err
}

var errChanged = errors.New("the file changed while it was in use")

// unchangedFile fails its reads once the file has been written to, since the
// digest would no longer describe what they return.
type unchangedFile struct {
	file   *os.File
	opened fs.FileInfo
}

func (u unchangedFile) ReadAt(p []byte, offset int64) (int, error) {
	n, readErr := u.file.ReadAt(p, offset)
	now, err := u.file.Stat()
	if err != nil {
		return 0, err
	}
	if now.Size() != u.opened.Size() || !now.ModTime().Equal(u.opened.ModTime()) {
		return 0, errChanged
	}
	return n, readErr
}

// lineError is a fault on one line of a text file.
type lineError struct {
	line  int
	cause error
}

func (e *lineError) Error() string { return fmt.Sprintf("line %d: %v", e.line, e.cause) }
func (e *lineError) Unwrap() error { return e.cause }

func errorAt(line int, format string, args ...any) error {
	return &lineError{line, fmt.Errorf(format, args...)}
}

// locate names the file in an error, once.
func locate(path string, err error) error {
	if pathErr, ok := err.(*fs.PathError); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("%s: %w", path, err)
}

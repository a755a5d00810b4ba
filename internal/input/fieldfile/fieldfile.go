// Package fieldfile reads initial data from .npy files and delimited text.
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
	"slices"
)

// Limits, all far above real use.
const (
	maxPoints    = 1 << 28 // in one field
	maxNpyBytes  = 1 << 44
	maxTextBytes = 1 << 36
	maxLineBytes = 1 << 26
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
	digest string
	reader memberReader
}

type memberReader interface {
	read(member int, dst []float64) error
}

// Open checks a file of fields in 1 to 3 dimensions. The format is told by the
// content, not by the name. Errors name the file, the place and the cause.
func Open(path string, dims int) (*File, error) {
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
		found, err = survey(unchangedFile{file, info}, info.Size(), dims)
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

// foreignFormats are files that users may well try, by their first bytes.
var foreignFormats = []struct{ magic, advice string }{
	{"PK\x03\x04", "a zip archive, such as .npz or .xlsx; save one array as .npy, or the sheet as CSV"},
	{"\xd0\xcf\x11\xe0", "an Excel workbook; save the sheet as CSV"},
	{"\x1f\x8b", "compressed; unpack it with gunzip"},
	{"MATLAB 5.0 MAT", "a MAT-file; export the array with writematrix"},
	{"MATLAB 7.3 MAT", "a MAT-file; export the array with writematrix"},
	{"\x89HDF", "an HDF5 or netCDF file; save the array as .npy"},
}

func survey(source io.ReaderAt, size int64, dims int) (contents, error) {
	if dims < 1 || dims > 3 {
		return contents{}, fmt.Errorf("fields have 1 to 3 dimensions, not %d", dims)
	}
	hash := sha256.New()
	stream := bufio.NewReaderSize(io.TeeReader(io.NewSectionReader(source, 0, size), hash), bufferBytes)
	head, err := stream.Peek(int(min(size, 512)))
	if err != nil {
		return contents{}, err
	}
	for _, format := range foreignFormats {
		if bytes.HasPrefix(head, []byte(format.magic)) {
			return contents{}, errors.New("the file is " + format.advice)
		}
	}
	var found contents
	if bytes.HasPrefix(head, []byte(npyMagic)) {
		found, err = surveyNpy(source, stream, size, dims)
	} else {
		found, err = surveyText(source, stream, head, size, dims)
	}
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

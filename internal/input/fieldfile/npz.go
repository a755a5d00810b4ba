package fieldfile

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/qwave/qwave/internal/input/sampled"
)

const zipMagic = "PK\x03\x04"

// surveyNpz picks the field's array from a .npz file, with any coordinates beside it.
func surveyNpz(source io.ReaderAt, size int64, q Request) (array, error) {
	archive, err := zip.NewReader(source, size)
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // no entry is written anywhere
		return array{}, fmt.Errorf("the file starts as a zip archive, such as .npz, but is damaged or cut off: %w", err)
	}
	entries := map[string]*zip.File{}
	for _, entry := range archive.File {
		if name, ok := strings.CutSuffix(entry.Name, ".npy"); ok {
			entries[name] = entry
		} else if strings.HasPrefix(entry.Name, "xl/") {
			return array{}, workbook.refusal("", q)
		}
	}
	name, err := chooseArray(slices.Sorted(maps.Keys(entries)), q)
	if err != nil {
		return array{}, err
	}
	a, err := surveyEntry(source, entries[name])
	if err != nil {
		return a, fmt.Errorf("array %s: %w", quote(name), err)
	}
	a.name, a.coordinates = name, make([][]float64, q.dims())
	for axis := range a.coordinates {
		letter := sampled.Letters[axis : axis+1]
		if entries[letter] == nil || letter == name {
			continue
		}
		// Anything but a sound vector is some other quantity.
		if c, err := surveyEntry(source, entries[letter]); err == nil && len(c.axes) == 1 && c.axes[0] <= slices.Max(a.axes) {
			a.coordinates[axis] = make([]float64, c.axes[0])
			if err := c.reader(layout{1, c.axes}).read(0, a.coordinates[axis]); err != nil {
				return a, err
			}
		}
	}
	return a, nil
}

func chooseArray(names []string, q Request) (string, error) {
	if len(names) == 0 {
		return "", errors.New("the file is a zip archive without .npy arrays; unpack it, or save the sheet as CSV")
	}
	if i := q.findName(names); i >= 0 {
		return names[i], nil
	}
	if q.Variable != "" {
		return "", fmt.Errorf("there is no array %s; it holds %s", quote(q.Variable), listNames(names))
	}
	if fields := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return len(name) == 1 && strings.Contains(sampled.Letters, name) }); len(fields) == 1 {
		return fields[0], nil
	}
	return "", fmt.Errorf("it holds the arrays %s; choose one, as in { path = …, variable = %s }", listNames(names), quote(names[0]))
}

// surveyEntry reads a stored array in place. A compressed one cannot seek, and is unpacked into memory.
func surveyEntry(source io.ReaderAt, entry *zip.File) (array, error) {
	stream, err := entry.Open()
	if err != nil {
		return array{}, err
	}
	defer stream.Close()
	if entry.Method == zip.Store {
		offset, err := entry.DataOffset()
		if err != nil {
			return array{}, err
		}
		size := int64(min(entry.UncompressedSize64, maxNpyBytes))
		a, err := surveyNpy(io.NewSectionReader(source, offset, size), stream, size)
		if err == nil {
			_, err = io.Copy(io.Discard, stream) // the end of the stream checks its CRC
		}
		return a, err
	}
	if entry.UncompressedSize64 > maxLoadedBytes {
		return array{}, fmt.Errorf("a compressed array may have at most %d GiB; save it with numpy.savez or numpy.save", maxLoadedBytes>>30)
	}
	data, err := io.ReadAll(stream)
	if err != nil {
		return array{}, err
	}
	return surveyNpy(bytes.NewReader(data), bytes.NewReader(data), int64(len(data)))
}

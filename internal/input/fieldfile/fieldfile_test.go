package fieldfile

import (
	"archive/zip"
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// Property tests are repeatable; -rapid.seed tries other cases.
func init() { flag.Set("rapid.seed", "1") }

var bothFormats = []string{plainRows + "# the end\n", npy("'<f8'", "False", "(2, 3)", ramp(6)...)}

func TestDigestCoversEveryByte(t *testing.T) {
	for _, content := range bothFormats {
		want := fmt.Sprintf("sha256:%x", sha256.Sum256([]byte(content)))
		if got := open(t, save(t, content), 1).Digest(); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestReadRefusesAChangedFile(t *testing.T) {
	for _, content := range bothFormats {
		path := save(t, content)
		f := open(t, path, 1)
		if err := os.WriteFile(path, []byte(content+"\n"), 0o666); err != nil {
			t.Fatal(err)
		}
		if err := f.Read(1, make([]float64, 3)); !errors.Is(err, errChanged) {
			t.Errorf("got %v", err)
		}
	}
}

func TestBadArguments(t *testing.T) {
	f := open(t, save(t, plainRows), 1)
	if f.Read(2, make([]float64, 3)) == nil || f.Read(-1, make([]float64, 3)) == nil || f.Read(0, nil) == nil {
		t.Error("Read accepted a missing member or a short slice")
	}
	dir := t.TempDir()
	if _, err := Open(dir, request(1)); err == nil || !strings.Contains(err.Error(), "not a regular file") {
		t.Errorf("a folder: got %v", err)
	}
	if _, err := Open(filepath.Join(dir, "absent"), request(1)); !errors.Is(err, fs.ErrNotExist) || strings.Count(err.Error(), "absent") != 1 {
		t.Errorf("a missing file: got %v", err)
	}
}

// endlessDigits is a file of any size without a line ending.
type endlessDigits struct{}

func (endlessDigits) ReadAt(p []byte, _ int64) (int, error) {
	for i := range p {
		p[i] = '1'
	}
	return len(p), nil
}

func TestTextLimits(t *testing.T) {
	if testing.Short() {
		t.Skip("reads a line of the greatest length")
	}
	for size, want := range map[int64]string{maxTextBytes + 1: "at most 64 GiB", maxTextBytes: "line 1: the line is longer"} {
		if _, err := survey("", endlessDigits{}, size, request(1)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%d bytes: got %v, want %q", size, err, want)
		}
	}
}

type countingReader struct {
	io.ReaderAt
	bytes int
}

func (c *countingReader) ReadAt(p []byte, offset int64) (int, error) {
	c.bytes += len(p)
	return c.ReaderAt.ReadAt(p, offset)
}

func TestOneMemberCostsASmallRead(t *testing.T) {
	const members = 20000
	for _, content := range []string{
		strings.Repeat("0.25 0.50 0.75 1.00\n", members),
		npy("'<f8'", "False", formatShape([]int{members, 4}), ramp(4*members)...),
	} {
		source := &countingReader{ReaderAt: strings.NewReader(content)}
		found, err := survey("", source, int64(len(content)), request(1))
		if err != nil {
			t.Fatal(err)
		}
		source.bytes = 0
		if err := found.reader.read(members/2, make([]float64, 4)); err != nil || source.bytes > bufferBytes {
			t.Errorf("read %d of %d bytes, %v", source.bytes, len(content), err)
		}
	}
}

// readAll returns every value of a file in memory, or the error that refused it.
func readAll(t interface{ Fatalf(string, ...any) }, content string, q Request) ([]float64, error) {
	found, err := survey("", strings.NewReader(content), int64(len(content)), q)
	if err != nil {
		return nil, err
	}
	if len(found.shape) != q.dims() || found.members < 1 || found.points() < 1 || found.members*found.points() > len(content) && !strings.HasPrefix(content, zipMagic) {
		t.Fatalf("%d bytes gave %d members of shape %v", len(content), found.members, found.shape)
	}
	values := make([]float64, found.members*found.points())
	for member := range found.members {
		if err := found.reader.read(member, values[member*found.points():][:found.points()]); err != nil {
			t.Fatalf("the file was accepted, but member %d fails: %v", member, err)
		}
	}
	return values, nil
}

func TestRandomTablesAreNeverMisread(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rows, columns := rapid.IntRange(1, 5).Draw(t, "rows"), rapid.IntRange(1, 5).Draw(t, "columns")
		want := rapid.SliceOfN(rapid.Float64(), rows*columns, rows*columns).Draw(t, "values")
		style := rapid.SampledFrom([][2]string{{" ", "."}, {"\t", "."}, {", ", "."}, {";", ","}, {"\t", ","}}).Draw(t, "style")
		format := rapid.SampledFrom([]byte("eEfg")).Draw(t, "format")
		text := rapid.SampledFrom([]string{"", "\ufeff", "# note\n", "Initial data\r\n\r\n"}).Draw(t, "start")
		for row := range slices.Chunk(want, columns) {
			var cells []string
			for _, v := range row {
				cells = append(cells, strings.Replace(strconv.FormatFloat(v, format, -1, 64), ".", style[1], 1))
			}
			text += strings.Join(cells, style[0]) + "\n"
		}
		got, err := readAll(t, text, request(1))
		if err != nil && !strings.Contains(err.Error(), "ambiguous") || err == nil && !slices.Equal(got, want) {
			t.Fatalf("%q gave %v, %v", text, got, err)
		}
	})
}

// fuzzContents checks that whatever is accepted can be read, and is finite.
func fuzzContents(f *testing.F, refusals []refusal) {
	for _, c := range refusals {
		f.Add(c.content, uint8(c.dims-1))
	}
	f.Fuzz(func(t *testing.T, content string, choice uint8) {
		q := request(1 + int(choice%4%3))
		q.Members, q.Variable = []string{"", Rows, Columns}[choice>>2%4%3], []string{"", "2"}[choice>>4%2]
		q.Index, q.Endpoint = []*bool{nil, new(true)}[choice>>5%2], [][]bool{nil, {true}}[choice>>6%2]
		if choice>>7 == 1 {
			q.Axes = "zyx"[3-q.dims():]
		}
		values, _ := readAll(t, content, q)
		if slices.ContainsFunc(values, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }) {
			t.Fatalf("accepted %v", values)
		}
	})
}

func FuzzText(f *testing.F) {
	for _, content := range spellings {
		f.Add(content, uint8(0))
	}
	for _, c := range tables {
		f.Add(c.content, uint8(0))
	}
	fuzzContents(f, textRefusals)
}

func FuzzNpy(f *testing.F) {
	f.Add(npy("'<f8'", "False", "(2, 3)", ramp(6)...), uint8(0))
	f.Add(npy("'>i2'", "True", "(2, 2, 3, 2)", ramp(6)...), uint8(2))
	f.Add(npz(zip.Store, "u", npy("'<f8'", "False", "(4,)", ramp(4)...), "x", npy("'<f8'", "False", "(4,)", ramp(4)...)), uint8(0))
	fuzzContents(f, npyRefusals)
}

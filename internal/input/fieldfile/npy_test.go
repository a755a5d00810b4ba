package fieldfile

import (
	"archive/zip"
	"encoding/binary"
	"fmt"
	"math"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/qwave/qwave/internal/testing/testenv"
)

// npy builds a version 1 file of little-endian doubles under any header.
func npy(descr, fortran, shape string, values ...float64) string {
	header := fmt.Sprintf("{'descr': %s, 'fortran_order': %s, 'shape': %s, }\n", descr, fortran, shape)
	file := binary.LittleEndian.AppendUint16([]byte(npyMagic+"\x01\x00"), uint16(len(header)))
	file, _ = binary.Append(append(file, header...), binary.LittleEndian, values)
	return string(file)
}

// zipped builds an archive from names and contents in turn.
func zipped(method uint16, entries ...string) string {
	var file strings.Builder
	archive := zip.NewWriter(&file)
	for entry := range slices.Chunk(entries, 2) {
		w, _ := archive.CreateHeader(&zip.FileHeader{Name: entry[0], Method: method})
		w.Write([]byte(entry[1]))
	}
	archive.Close()
	return file.String()
}

func npz(method uint16, entries ...string) string {
	for i := 0; i < len(entries); i += 2 {
		entries[i] += ".npy"
	}
	return zipped(method, entries...)
}

const writeWithNumPy = `
import numpy as np
for code in "f2 f4 f8 i1 i2 i4 i8 u1 u2 u4 u8".split():
    for name, mark in (("little", "<"), ("big", ">")):
        shift = 0 if code[0] == "u" else 60
        a = (np.arange(120) - shift).astype(mark + code).reshape(2, 3, 4, 5)
        for order in "CF":
            np.save(f"{code}-{name}-{order}.npy", np.asarray(a, order=order))
for major in (2, 3):
    with open(f"version{major}.npy", "wb") as f:
        np.lib.format.write_array(f, np.arange(6.0).reshape(2, 3), version=(major, 0))
np.save("bool.npy", np.array([True, False, True]))
halves = np.arange(65536, dtype="u2").view("f2")
np.save("halves.npy", halves[np.isfinite(halves)])
np.save("widened.npy", halves[np.isfinite(halves)].astype("f8"))
np.savetxt("widened.txt", halves[np.isfinite(halves)].astype("f8"), header="every half float")
`

func TestFilesWrittenByNumPy(t *testing.T) {
	if testing.Short() {
		t.Skip("calls Python")
	}
	dir := t.TempDir()
	python := exec.Command(testenv.Python(t, "numpy"), "-c", writeWithNumPy)
	python.Dir = dir
	if output, err := python.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	typed, _ := filepath.Glob(filepath.Join(dir, "*-[CF].npy"))
	if len(typed) != 44 {
		t.Fatalf("NumPy wrote %d files, want 44", len(typed))
	}
	for _, path := range typed {
		t.Run(filepath.Base(path), func(t *testing.T) {
			want := ramp(120)
			for i := range want {
				if filepath.Base(path)[0] != 'u' {
					want[i] -= 60
				}
			}
			expect(t, open(t, path, 3), []int{2, 3, 4, 5}, want)
		})
	}
	in := func(name string, dims int) *File { return open(t, filepath.Join(dir, name), dims) }
	expect(t, in("version2.npy", 1), []int{2, 3}, ramp(6))
	expect(t, in("version3.npy", 2), []int{1, 2, 3}, ramp(6))
	expect(t, in("bool.npy", 1), []int{1, 3}, []float64{1, 0, 1})
	widened := make([]float64, 65536-2048)
	if err := in("widened.npy", 1).Read(0, widened); err != nil {
		t.Fatal(err)
	}
	expect(t, in("halves.npy", 1), []int{1, len(widened)}, widened)
	expect(t, in("widened.txt", 1), []int{1, len(widened)}, widened)
}

func TestColumnIsOneField(t *testing.T) {
	expect(t, open(t, save(t, npy("'<f8'", "True", "(3L, 1L)", 0, 1, 2)), 1), []int{1, 3}, ramp(3))
}

// The shapes make blocks that are read point by point, across gaps, and singly.
func TestLargeArraysInBothOrders(t *testing.T) {
	for _, axes := range [][2]int{{9000, 3}, {5, 30000}, {2, 132000}} {
		members, points := axes[0], axes[1]
		if testing.Short() && points > 30000 {
			continue
		}
		want := ramp(members * points)
		transposed := make([]float64, len(want))
		for i, v := range want {
			transposed[i%points*members+i/points] = v
		}
		for fortran, values := range map[string][]float64{"False": want, "True": transposed} {
			f := open(t, save(t, npy("'<f8'", fortran, formatShape(axes[:]), values...)), 1)
			if !testing.Short() {
				expect(t, f, axes[:], want)
			}
			expectRampConcurrently(t, f)
		}
	}
}

var npyRefusals = []refusal{
	{"cut header", npy("'<f8'", "False", "(2,)")[:30], 1, "", "cut off inside"},
	{"cut values", npy("'<f8'", "False", "(2, 3)", 1, 2, 3, 4), 1, "", "cut off: the shape (2, 3)"},
	{"two arrays", strings.Repeat(npy("'<f8'", "False", "(2,)", 1, 2), 2), 1, "", "follow the array"},
	{"future version", npyMagic + "\x09\x00\x00\x00", 1, "", "version 9"},
	{"huge header", npyMagic + "\x02\x00\xff\xff\xff\xff", 1, "", "damaged"},
	{"no order", npy("'<f8'", "Maybe", "(2,)", 1, 2), 1, "", "damaged"},
	{"negative size", npy("'<f8'", "False", "(-2,)", 1, 2), 1, "", "damaged"},
	{"complex", npy("'<c16'", "False", "(1,)", 1, 2), 1, "", "complex"},
	{"objects", npy("'|O'", "False", "(1,)", 1), 1, "", `"|O"`},
	{"records", npy("[('u', '<f8')]", "False", "(1,)", 1), 1, "", "records"},
	{"scalar", npy("'<f8'", "False", "()", 1), 1, "", "a single number"},
	{"too many axes", npy("'<f8'", "False", "(1, 1, 1)", 1), 1, "", "needs the axes (x) or (member, x)"},
	{"too few axes", npy("'<f8'", "False", "(2,)", 1, 2), 2, "", "needs the axes (x, y)"},
	{"no members", npy("'<f8'", "False", "(0, 4)"), 1, "", "no values"},
	{"huge field", npy("'<f8'", "False", "(4294967296, 4294967296)"), 2, "", "at most 16 TiB"},
	{"huge array", npy("'<f8'", "False", "(4611686018427387904, 4)"), 1, "", "at most 16 TiB"},
	{"unnamed arrays", npz(zip.Store, "arr_0", "", "arr_1", ""), 1, "", `variable = "arr_0"`},
	{"nan in an archive", npz(zip.Deflate, "u", npy("'<f8'", "False", "(1,)", math.NaN())), 1, `array "u"`, "is NaN"},
	{"flipped bit in an archive", strings.Replace(npz(zip.Store, "u", npy("'<f8'", "False", "(1,)", 1)), "\xf0\x3f", "\xf1\x3f", 1), 1, `array "u"`, "checksum"},
	{"nan", npy("'<f8'", "False", "(2, 3)", 0, 0, 0, math.NaN(), 0, 0), 1, "", "index (1, 0) is NaN"},
	{"infinity", npy("'<f8'", "True", "(2, 3)", 0, 0, 0, math.Inf(-1), 0, 0), 1, "", "index (1, 1) is -Inf"},
}

func TestNpyRefusals(t *testing.T) { expectRefusals(t, npyRefusals) }

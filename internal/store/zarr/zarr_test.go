package zarr

import (
	"bytes"
	"errors"
	"flag"
	"io/fs"
	"math"
	"os"
	"os/exec"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"pgregory.net/rapid"

	"github.com/qwave/qwave/internal/testing/testenv"
)

// Property tests are repeatable; -rapid.seed tries other cases.
func init() { flag.Set("rapid.seed", "1") }

type attributes struct {
	Title string `json:"title"`
}

// each visits every index of a shape in C order.
func each(shape []int, visit func(index []int)) {
	if len(shape) == 0 {
		visit(nil)
		return
	}
	for i := range shape[0] {
		each(shape[1:], func(rest []int) { visit(append([]int{i}, rest...)) })
	}
}

// label gives each element a number whose digits are its index, and its negative
// as the imaginary part.
func label(a Array, index []int) []float64 {
	value := 0.0
	for _, i := range index {
		value = 10*value + float64(i)
	}
	return []float64{value, -value}[:a.DType.parts()]
}

// labelled returns the files of a group whose elements hold their labels.
func labelled(t rapid.TB, arrays ...Array) fstest.MapFS {
	metadata, err := Group[attributes]{attributes{"κ < 𝜋"}, arrays}.Files()
	if err != nil {
		t.Fatal(err)
	}
	files := fstest.MapFS{}
	for key, data := range metadata {
		files[key] = &fstest.MapFile{Data: data}
	}
	for _, a := range arrays {
		var counts []int
		for axis := range a.Shape {
			counts = append(counts, a.ChunkCount(axis))
		}
		each(counts, func(chunkIndex []int) {
			var values []float64
			each(a.Chunks, func(index []int) {
				for axis := range index {
					index[axis] += chunkIndex[axis] * a.Chunks[axis]
				}
				values = append(values, label(a, index)...)
			})
			chunk := make([]byte, a.ChunkBytes())
			a.DType.Encode(chunk, values, 1)
			if a.Packed {
				chunk = Pack(chunk)
			}
			files[a.Key(chunkIndex...)] = &fstest.MapFile{Data: chunk}
		})
	}
	return files
}

func TestAnyBoxReadsBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a := Array{Name: "a", DType: rapid.SampledFrom([]DType{Float32, Float64, Complex64, Complex128, Int64}).Draw(t, "dtype")}
		a.Packed = a.DType == Int64 && rapid.IntRange(0, 9).Draw(t, "packed") == 9
		var start, count []int
		for axis := range rapid.IntRange(1, 3).Draw(t, "rank") {
			n := rapid.IntRange(1, 5).Draw(t, "length")
			a.Dims, a.Shape = append(a.Dims, "xyz"[axis:axis+1]), append(a.Shape, n)
			a.Chunks = append(a.Chunks, rapid.IntRange(1, n).Draw(t, "chunk"))
			start = append(start, rapid.IntRange(0, n-1).Draw(t, "start"))
			count = append(count, rapid.IntRange(1, n-start[axis]).Draw(t, "count"))
		}
		files := labelled(t, a)
		group, err := Parse[attributes](files[Consolidated].Data)
		if err != nil || !reflect.DeepEqual(group.Arrays, []Array{a}) {
			t.Fatalf("metadata came back as %+v, %v", group, err)
		}
		var want []float64
		each(count, func(index []int) {
			for axis := range index {
				index[axis] += start[axis]
			}
			want = append(want, label(a, index)...)
		})
		got, err := a.ReadBox(start, count, func(index []int) ([]byte, error) { return a.ReadChunk(files, index...) })
		if err != nil || !slices.Equal(got, want) {
			t.Fatalf("got %v, %v; want %v", got, err, want)
		}
	})
}

func TestZarrPythonReadsEveryType(t *testing.T) {
	if testing.Short() {
		t.Skip("starts Python")
	}
	python := testenv.Python(t, "zarr")
	var arrays []Array
	for _, dtype := range []DType{Float32, Float64, Complex64, Complex128, Int64} {
		arrays = append(arrays, Array{
			Name: string(dtype[1:]), DType: dtype, Packed: dtype == Int64,
			Dims: []string{"x", "y"}, Shape: []int{5, 3}, Chunks: []int{2, 2},
		})
	}
	files := labelled(t, arrays...)
	delete(files, "c16/2.1")
	dir := t.TempDir()
	if err := os.CopyFS(dir, files); err != nil {
		t.Fatal(err)
	}
	const script = `
import sys, numpy as np, zarr
labels = 10.0*np.arange(5)[:, None] + np.arange(3)
for group in zarr.open_consolidated(sys.argv[1], mode="r"), zarr.open_group(sys.argv[1], mode="r"):
    assert group.attrs["title"] == "\u03ba < \U0001d70b"
    for name in "f4", "f8", "i8", "c8", "c16":
        want = labels*(1 - 1j) if name[0] == "c" else labels
        if name == "c16":
            want[4, 2] = np.nan
        assert group[name].dtype == name
        np.testing.assert_array_equal(group[name][:], want)
`
	if output, err := exec.Command(python, "-c", script, dir).CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
}

func TestEveryNaNIsStoredAlike(t *testing.T) {
	for _, dtype := range []DType{Float32, Float64} {
		got, want := make([]byte, 3*dtype.Size()), make([]byte, 3*dtype.Size())
		dtype.Encode(got, []float64{math.NaN(), -math.NaN(), math.Float64frombits(0xFFFF << 48)}, 1)
		dtype.Clear(want)
		values := make([]float64, 3)
		if dtype.Decode(values, want); !bytes.Equal(got, want) || !math.IsNaN(values[2]) {
			t.Errorf("%s: % x and % x", dtype, got, want)
		}
	}
}

func TestBadChunks(t *testing.T) {
	for _, packed := range []bool{false, true} {
		a := Array{Name: "a", DType: Int64, Packed: packed, Dims: []string{"x"}, Shape: []int{8}, Chunks: []int{4}}
		files := labelled(t, a)
		files["a/0"].Data = files["a/0"].Data[:9]
		delete(files, "a/1")
		if _, err := a.ReadChunk(files, 0); !errors.As(err, new(*ChunkError)) {
			t.Errorf("packed %v, cut off: %v", packed, err)
		}
		if _, err := a.ReadChunk(files, 1); !errors.Is(err, fs.ErrNotExist) {
			t.Errorf("packed %v, missing: %v", packed, err)
		}
	}
}

func TestBadMetadata(t *testing.T) {
	a := Array{Name: "a", DType: Float64, Dims: []string{"x"}, Shape: []int{77}, Chunks: []int{11}}
	text := string(labelled(t, a)[Consolidated].Data)
	for _, edit := range [][2]string{
		{"11", "0"}, {"11", "78"}, {"77", "-1"}, {"77", "7, 7"}, {"<f8", ">f8"}, {`"C"`, `"F"`}, {`"NaN"`, "0"},
		{`"compressor": null`, `"compressor": {"id": "blosc"}`}, {`"a/`, `"../`}, {`"a/`, `"/`}, {"a/.zattrs", "b"},
	} {
		if _, err := Parse[attributes]([]byte(strings.ReplaceAll(text, edit[0], edit[1]))); err == nil {
			t.Errorf("no error with %s for %s", edit[1], edit[0])
		}
	}
}

func FuzzParse(f *testing.F) {
	files := labelled(f, Array{Name: "a", DType: Complex64, Dims: []string{"x", "y"}, Shape: []int{5, 3}, Chunks: []int{2, 3}})
	f.Add(files[Consolidated].Data)
	f.Fuzz(func(t *testing.T, text []byte) {
		group, err := Parse[attributes](text)
		if err != nil {
			return
		}
		for _, a := range group.Arrays {
			ones := slices.Repeat([]int{1}, len(a.Shape))
			box, err := a.ReadBox(make([]int, len(ones)), ones, func(index []int) ([]byte, error) { return a.ReadChunk(files, index...) })
			if err == nil && len(box) != a.DType.parts() {
				t.Errorf("one element of %+v is %v", a, box)
			}
		}
	})
}

package fieldfile

import (
	"archive/zip"
	"fmt"
	"math/rand/v2"
	"strings"
	"sync"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

func utf16(text string, order unicode.Endianness, bom unicode.BOMPolicy) string {
	encoded, _ := unicode.UTF16(order, bom).NewEncoder().String(text)
	return encoded
}

const plainRows = "0.5 -1.25 0.001\n2 30 -0.04\n"

// spellings all hold the table of plainRows.
var spellings = map[string]string{
	"spaces":               plainRows,
	"no final newline":     "0.5 -1.25 0.001\n2 30 -0.04",
	"numpy":                "5.000e-01 -1.250e+00 1.000e-03\n2.000e+00 3.000e+01 -4.000e-02\n",
	"matlab ascii":         "   5.0000000e-01  -1.2500000e+00   1.0000000e-03\r\n   2.0000000e+00   3.0000000e+01  -4.0000000e-02\r\n",
	"matlab tabs":          "  5.0e-01\t -1.25e+00\t  1.0e-03\t\n  2.0e+00\t  3.0e+01\t -4.0e-02\t\n",
	"octave":               "# Created by Octave\n# name: u\n# rows: 2\n# columns: 3\n 0.5 -1.25 0.001\n 2 30 -0.04\n\n\n",
	"fortran":              " 0.5D+00 -.125d1 1.0D-3\n 2. +3.0Q1 -0.4-001\n",
	"commas":               "0.5,-1.25,0.001\n2,30,-0.04\n",
	"commas and spaces":    "0.5, -1.25, 0.001\n2 , 30 , -0.04\n",
	"trailing commas":      "0.5,-1.25,0.001,\n2,30,-0.04,,\n,,,\n",
	"empty first column":   ",0.5,-1.25,0.001\n,2,30,-0.04\n",
	"quoted":               "\"0.5\",\"-1.25\",\"0.001\"\n\"2\",\"30\",\"-0.04\"\n",
	"quoted commas":        "\"0,5\",\"-1,25\",\"0,001\"\n2,30,\"-0,04\"\n",
	"semicolons":           "0,5;-1,25;1,0E-03\r\n;;\r\n2;30;-0,04\r\n",
	"semicolons, points":   "0.5;-1.25;0.001\n2;30;-0.04\n",
	"tabs, decimal commas": "0,5\t-1,25\t0,001\n2\t30\t-0,04\n",
	"excel hint":           "sep=;\n0,5;-1,25;0,001\n2;30;-0,04\n",
	"utf-8 mark":           "\ufeff" + plainRows,
	"utf-16":               utf16("Größe\tb\tc\r\n0.5\t-1.25\t0.001\r\n2\t30\t-0.04\r\n", unicode.LittleEndian, unicode.UseBOM),
	"utf-16 unmarked":      utf16(plainRows, unicode.BigEndian, unicode.IgnoreBOM),
	"latin-1 title":        "Anfangswerte f\xfcr u\n" + plainRows,
	"old mac":              "0.5 -1.25 0.001\r2 30 -0.04\r",
	"dos end mark":         plainRows + "\x1a",
	"typeset":              "0.5\u00a0\u22121.25 0.001\n2 30 \u22120.04\n",
	"comments":             "# a\n% b\n! c\n// d\n0.5 -1.25 0.001 # first; 1,2\n\n  # 7 8 9\n2 30 -0.04 ! second\n",
	"quoted comment":       "\"# by A, B\",,\n0.5,-1.25,0.001\n2,30,-0.04\n",
	"title and header":     "Run 12 of the wave study, 2024\n\np0,p1,p2\n0.5,-1.25,0.001\n2,30,-0.04\n",
	"short title":          "Run 12\n" + plainRows,
	"title from a digit":   "1D wave\n" + plainRows,
	"date":                 "2024-05-01 12:00\n" + plainRows,
	"ruled header":         "a b c\n--- --- ---\n" + plainRows,
	"pandas":               ",0,1,2\n0,0.5,-1.25,0.001\n1,2,30,-0.04\n",
	"pandas with tabs":     "\t0\t1\t2\n0\t0.5\t-1.25\t0.001\n1\t2\t30\t-0.04\n",
	"r":                    "\"\",\"V1\",\"V2\",\"V3\"\n\"1\",0.5,-1.25,0.001\n\"2\",2,30,-0.04\n",
	"member column":        "member;a;b;c\n1;0,5;-1,25;0,001\n2;2;30;-0,04\n",
	"member and numbers":   "member,0,1,2\n0,0.5,-1.25,0.001\n1,2,30,-0.04\n",
	"stated shape":         "# shape: (2, 3)\n" + plainRows,
	"stacked columns":      "# shape = 3\n0.5\n-1.25\n0.001\n\n2\n30\n-0.04\n",
}

func TestEverySpellingReadsAlike(t *testing.T) {
	for name, content := range spellings {
		t.Run(name, func(t *testing.T) {
			expect(t, open(t, save(t, content), 1), []int{2, 3}, []float64{0.5, -1.25, 0.001, 2, 30, -0.04})
		})
	}
}

func TestSingleFieldServesEveryMember(t *testing.T) {
	for name, content := range map[string]string{
		"row":                 "1 0.5 -0.25\n",
		"column":              "1\n0.5\n-0.25\n",
		"headed column":       "u\r\n1\r\n0.5\r\n-0.25\r\n\r\n",
		"double spacing":      "u\r\r\n1\r\r\n0.5\r\r\n-0.25\r\r\n",
		"parted by a comment": "Title\n\n1\n0.5\n\n# more\n-0.25\n",
		"titled column":       "u at t = 0.5\n1\n0.5\n-0.25\n",
		"decimal commas":      "1,0\n0,5\n-0,25\n",
		"quoted commas":       "1\n\"0,5\"\n\"-0,25\"\n",
		"closing semicolons":  "1;\n0,5;\n-0,25;\n",
		"pandas series":       ",0\n0,1\n1,0.5\n2,-0.25\n",
	} {
		t.Run(name, func(t *testing.T) {
			f := open(t, save(t, content), 1)
			expect(t, f, []int{1, 3}, []float64{1, 0.5, -0.25})
			got := make([]float64, 3)
			if err := f.Read(999, got); err != nil || got[2] != -0.25 {
				t.Errorf("member 999 is %v, %v", got, err)
			}
		})
	}
}

func TestTextInMoreDimensions(t *testing.T) {
	for _, c := range []struct {
		content string
		axes    []int
	}{
		{"0 1 2\n3 4 5\n", []int{1, 2, 3}},
		{"# shape: 2 3\n0 1 2 3 4 5\n6 7 8 9 10 11\n", []int{2, 2, 3}},
		{"% Shape: 2x3\n0 1 2\n3 4 5\n\n6 7 8\n9 10 11\n", []int{2, 2, 3}},
		{"# shape: 2 2 3\n0 1 2\n3 4 5\n6 7 8\n9 10 11\n", []int{1, 2, 2, 3}},
		{"# shape: (2, 1, 2, 2)\n0,1,2,3\n4,5,6,7\n", []int{2, 1, 2, 2}},
	} {
		expect(t, open(t, save(t, c.content), len(c.axes)-1), c.axes, ramp(12))
	}
}

var textRefusals = []refusal{
	{"empty", "", 1, "", "no numbers"},
	{"only comments", "# nothing\n\n", 1, "", "no numbers"},
	{"only words", "a,b\nc,d\n", 1, "line 2", "expected a row of numbers"},
	{"ragged", "1 2 3\n4 5\n6 7 8\n", 1, "line 2", "ragged: 2 values here, but 3 on line 1"},
	{"long row", "# c\n1 2 3\n\n4 5 6 7\n", 1, "line 4", "4 values here, but 3 on line 2"},
	{"cut row", "1 2 3\n4 5", 1, "line 2", "cut off"},
	{"cut number", "1.0000e-01 2.0000e-01\n3.0000e-01 4.0000e-0", 1, "line 2", "cut off"},
	{"cut before the mark", "1.000000 2.000000 3.000000 41", 1, "line 1", "cut off"},
	{"cut exponent", "1 2 3\n4 5 6e", 1, "line 2: column 3", `"6e" is not a number`},
	{"cut character", utf16(plainRows, unicode.LittleEndian, unicode.UseBOM)[:41], 1, "line 2", "cut off"},
	{"cut members", "# shape: 3 3\n1 2 3\n4 5 6\n", 1, "line 3", "cut off"},
	{"cut field", "# shape: 2 2\n1 2\n3 4\n5 6\n", 2, "line 4", "cut off"},
	{"zeroed tail", plainRows + "\x00\x00\x00", 1, "line 3", "NUL"},
	{"empty cell", "1,2,3\n4,,6\n", 1, "line 2: column 2", "empty"},
	{"empty cell between tabs", "1\t\t3\n4\t5\t\n", 1, "line 1: column 2", "empty"},
	{"empty first cell", ",2,3\n4,5,6\n", 1, "line 1: column 1", "empty"},
	{"blank line in a column", "u\n1\n2\n\n3\n", 1, "line 4", "the cell is empty"},
	{"empty cells in a column", "1;\n;\n2;\n3;\n", 1, "line 2", "the cell is empty"},
	{"gap in double spacing", "1\n\n2\n\n\n\n3\n", 1, "line 5", "the cell is empty"},
	{"first value missing", "u\n\n1\n2\n", 1, "line 2", "the cell is empty"},
	{"last NaN of pandas", "u\n1.0\n2.0\n\"\"\n", 1, "line 4", "the cell is empty"},
	{"empty row of named columns", "u,ut\n1.0,2.0\n,\n3.0,4.0\n5.0,6.0\n", 1, "line 3", "a point is missing"},
	{"last cell of the field's column", "ut,u\n1.0,2.0\n3.0,\n", 1, "line 3: column 2", "empty"},
	{"cut after the field's column", "u,ut\n1.0,2.0\n3.0", 1, "line 3", "cut off"},
	{"no column of the field", "v,ut\n1.5,2\n3,4\n", 1, "line 1", `choose one of "v", "ut" with variable`},
	{"coordinates of another box", "u,x\n1,0\n2,0.5\n1,1\n0,1.5\n", 1, "line 1", "set space.length = 2, or 1.5"},
	{"uneven coordinates", "x,u\n0,1\n0.5,2\n2,1\n4.712,0\n", 1, "line 1", "equal steps"},
	{"times", "t,a,b\n0,1,2\n0.5,2,3\n", 1, "line 1", `headed "t"`},
	{"nan", "1 2 3\n4 NaN 6\n", 1, "line 2: column 2", "not a finite number"},
	{"nan first", "nan nan nan\n4 5 6\n", 1, "line 1: column 1", "not a finite number"},
	{"missing first", "NA\n1\n2\n", 1, "line 1: column 1", "not a finite number"},
	{"spreadsheet error", "1,2,3\n#DIV/0!,5,6\n", 1, "line 2: column 1", "not a finite number"},
	{"windows infinity", "1 2 1.#INF\n", 1, "line 1: column 3", "not a number"},
	{"fortran overflow", "*****\n1\n2\n", 1, "line 1", "damaged row"},
	{"overflow", "1 2 1e999\n", 1, "line 1: column 3", "too large"},
	{"percentage", "1 2 50%\n", 1, "line 1: column 3", "not a number"},
	{"hexadecimal", "1 2 0x1p3\n", 1, "line 1: column 3", "not a number"},
	{"complex", "(1+2j) (3+4j)\n", 1, "line 1: column 1", "not a number"},
	{"damaged first row", "O.5 1 2\n3 4 5\n", 1, "line 1: column 1", `"O.5" is not a number`},
	{"damaged first value", "0.5x\n1\n2\n", 1, "line 1: column 1", "not a number"},
	{"damaged first pair", "abc 1\n3 4\n", 1, "line 1", "header or a damaged row"},
	{"footer", plainRows + "the end\n", 1, "line 3", "start it with #"},
	{"changing separator", "1;2;3\n4,5,6\n", 1, "line 2", "same separators as line 1"},
	{"comma or pair", "1,5\n2,25\n", 1, "line 1", "ambiguous"},
	{"comma or thousands", "1,234\t5\n2,500\t6\n", 1, "line 1", "separate thousands"},
	{"point or thousands", "7;1.234\n8;2.500\n", 1, "line 1", "separate thousands"},
	{"mixed marks", "0,5;1\n1.234;2\n", 1, "line 2", "marks are mixed"},
	{"both marks", "1.234,5;1\n", 1, "line 1: column 1", "thousands separators"},
	{"column numbers", "0,1,2\n0.5,0.25,1\n", 1, "line 1", "numbers the columns"},
	{"indented column numbers", ",0,1,2\n,0.5,0.25,1\n", 1, "line 1", "header or a damaged row"},
	{"word before the first value", "u\nabout 0.7\n1\n2\n", 1, "line 2", "header or a damaged row"},
	{"letter for a digit", "O.5\n1\n2\n", 1, "line 1", "header or a damaged row"},
	{"wide digits", "u\n０．７\n1\n2\n", 1, "line 2: column 1", "not a number"},
	{"empty last column", "a,b,c,d\n1,2,3,\n4,5,6,\n", 1, "line 2: column 4", "gives it a heading"},
	{"headed coordinates", "x,u\n0,1\n0.5,2\n", 1, "line 1", `headed "x"`},
	{"commented coordinates", "# x u\n0 1\n0.5 2\n", 1, "line 1", `headed "x"`},
	{"bare coordinates", "0 1\n0.5 0\n1 -1\n1.5 0\n", 1, "line 1", "first column is x"},
	{"missing member", "member,a,b\n0,1,2\n2,3,4\n", 1, "line 3", "expected 1"},
	{"flat 2-D field", "1 2 3 4\n", 2, "line 1", "# shape: NX NY\""},
	{"3-D without a shape", "1 2\n3 4\n", 3, "line 1", "# shape: NX NY NZ"},
	{"transposed", "# shape: 2 3\n1 2\n3 4\n5 6\n", 2, "line 2", "do not fit the shape (2, 3)"},
	{"shape of another job", "# shape: 4\n1 2 3 4\n", 2, "line 1", "needs the axes (x, y)"},
	{"huge shape", "# shape: 99999999 99999999\n1 2\n", 2, "line 1", "at most"},
	{"cut archive", "PK\x03\x04....", 1, "", "zip archive"},
	{"workbook", zipped(zip.Store, "xl/workbook.xml", ""), 1, "", "Excel workbook"},
	{"classic netcdf", "CDF\x01\x00\x00", 1, "the file is a NetCDF file", "xarray.open_dataset("},
	{"netcdf-4", hdf5Magic + "\x00_NCProperties", 1, "the file is a NetCDF-4 file", "xarray.open_dataset("},
	{"hdf5", hdf5Magic, 1, "the file is an HDF5 file", "h5py.File("},
	{"hdf5 with a user block", strings.Repeat("\x00", 512) + hdf5Magic, 1, "the file is an HDF5 file", "['u'][()]"},
	{"matlab", "MATLAB 5.0 MAT-file", 1, "the file is a MATLAB file", "scipy.io.loadmat("},
	{"matlab 7.3", "MATLAB 7.3 MAT-file", 1, "the file is a MATLAB file", "[()].T"},
	{"bare doubles", strings.Repeat("\x18\x2d\x44\x54\xfb\x21\x09\x40\x00", 9), 1, "the file is binary", "numpy.fromfile("},
}

func TestTextRefusals(t *testing.T) { expectRefusals(t, textRefusals) }

func TestLongTableInAnyOrder(t *testing.T) {
	const members, points = 1500, 7
	var text strings.Builder
	for member := range members {
		for i := range points {
			fmt.Fprintf(&text, "%d.0;", member*points+i)
		}
		text.WriteString([]string{"\r\n", "\r\n;;\r\n", "\n# note\n"}[member%3])
	}
	for _, content := range []string{text.String(), utf16(text.String(), unicode.BigEndian, unicode.UseBOM)} {
		f := open(t, save(t, content), 1)
		expect(t, f, []int{members, points}, ramp(members*points))
		expectRampConcurrently(t, f)
	}
}

// expectRampConcurrently reads random members of the array 0, 1, 2, … from several goroutines.
func expectRampConcurrently(t *testing.T, f *File) {
	var readers sync.WaitGroup
	for seed := range uint64(4) {
		readers.Go(func() {
			random, got := rand.New(rand.NewPCG(seed, 0)), make([]float64, f.points())
			for range 20 {
				member := random.IntN(f.Members())
				err := f.Read(member, got)
				if last := len(got) - 1; err != nil || got[last] != float64(member*len(got)+last) {
					t.Errorf("member %d ends with %v, %v", member, got[last], err)
				}
			}
		})
	}
	readers.Wait()
}

func BenchmarkText(b *testing.B) {
	for name, content := range map[string]string{"column": sheet(100_000, "U\n"), "row": row(100_000, "U"), "two columns": "u,ut\n" + sheet(50_000, "U,V\n")} {
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(len(content)))
			for b.Loop() {
				if _, err := readAll(b, content, request(1)); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

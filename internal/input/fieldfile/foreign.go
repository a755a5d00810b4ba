package fieldfile

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"path/filepath"
	"regexp"
	"strings"
)

// foreignFormat is one that users may well try. Its advice has FILE for the file, STEM for its bare name, and NAME for the field.
type foreignFormat struct{ what, advice string }

func converted(what, module, array string) foreignFormat {
	return foreignFormat{what, "convert it with\n    python -c \"import " + strings.TrimSuffix("numpy, "+module, ", ") + "; numpy.save('STEM_NAME.npy', " + array + ")\""}
}

var (
	netCDF    = converted("a NetCDF file", "xarray", "xarray.open_dataset('FILE')['NAME'].values")
	hdf5      = converted("an HDF5 file", "h5py", "h5py.File('FILE')['NAME'][()]")
	matlab    = converted("a MATLAB file", "scipy.io", "scipy.io.loadmat('FILE')['NAME']")
	matlab73  = converted("a MATLAB file of version 7.3", "h5py", "h5py.File('FILE')['NAME'][()].T")
	zarr      = converted("a Zarr store (for one of qwave's own, use initial.from)", "xarray", "xarray.open_zarr('FILE')['NAME'].values")
	rawBinary = foreignFormat{"binary, and not .npy or .npz", "if it holds bare doubles, " + converted("", "", "numpy.fromfile('FILE')").advice}
	workbook  = foreignFormat{"an Excel workbook", "save the sheet as CSV"}
	pickle    = foreignFormat{"a Python pickle", "save the array with numpy.save"}
)

const hdf5Magic = "\x89HDF\r\n\x1a\n"

var signatures = []struct {
	magic string
	foreignFormat
}{
	{"CDF\x01", netCDF}, {"CDF\x02", netCDF}, {"CDF\x05", netCDF},
	{"MATLAB 5.0 MAT", matlab}, {"MATLAB 7.3 MAT", matlab73},
	{"Octave-1-", foreignFormat{"a binary file of Octave", "save the array with csvwrite"}},
	{"\x0e\x03\x13\x01", foreignFormat{"an HDF4 file", "save the array with numpy.save"}},
	{"PAR1", converted("a Parquet file", "pandas", "pandas.read_parquet('FILE')['NAME']")},
	{"ARROW1", converted("a Feather file", "pandas", "pandas.read_feather('FILE')['NAME']")},
	{"\xd0\xcf\x11\xe0", workbook},
	{"\x80\x02", pickle}, {"\x80\x03", pickle}, {"\x80\x04\x95", pickle}, {"\x80\x05\x95", pickle},
	{"\x1f\x8b", foreignFormat{"compressed", "unpack it with gunzip"}},
	{"BZh91AY", foreignFormat{"compressed", "unpack it with bunzip2"}},
	{"\xfd7zXZ", foreignFormat{"compressed", "unpack it with unxz"}},
	{"\x28\xb5\x2f\xfd", foreignFormat{"compressed", "unpack it with unzstd"}},
}

// recognise names the format of a file that cannot be read.
func recognise(path string, source io.ReaderAt, head []byte) (foreignFormat, bool) {
	for _, s := range signatures {
		if bytes.HasPrefix(head, []byte(s.magic)) {
			return s.foreignFormat, true
		}
	}
	extension := strings.ToLower(filepath.Ext(path))
	// HDF5 may follow a block of the writer's own. NetCDF-4 is HDF5 with some attributes.
	for _, offset := range []int64{0, 512, 1024, 2048} {
		start := make([]byte, 8<<10)
		if source.ReadAt(start, offset); bytes.HasPrefix(start, []byte(hdf5Magic)) {
			if strings.HasPrefix(extension, ".nc") || bytes.Contains(start, []byte("_NCProperties")) {
				return foreignFormat{"a NetCDF-4 file, which is HDF5", netCDF.advice}, true
			}
			return hdf5, true
		}
	}
	if extension == ".mat" && bytes.Contains(head, []byte{0, 0, 0}) { // version 4 has no signature
		return matlab, true
	}
	return foreignFormat{}, false
}

// plainText can stand inside both kinds of quotes in any shell.
var plainText = regexp.MustCompile(`^[\pL\d_ ./:+,=@()-]+$`)

func (f foreignFormat) refusal(path string, q Request) error {
	plain := func(text, placeholder string) string {
		if plainText.MatchString(text) {
			return text
		}
		return placeholder
	}
	name := cmp.Or(append([]string{q.Variable}, q.Names...)...)
	advice := strings.NewReplacer("FILE", plain(filepath.ToSlash(path), "FILE"), "STEM", plain(strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)), "converted"), "NAME", plain(name, "NAME")).Replace(f.advice)
	return errors.New("the file is " + f.what + "; " + advice)
}

// isBinary tells numbers in binary from text in any encoding, by their many control characters.
func isBinary(head []byte) bool {
	controls := 0
	for _, b := range head {
		if 0 < b && b < '\t' || '\r' < b && b < ' ' {
			controls++
		}
	}
	return controls > max(4, len(head)/50)
}

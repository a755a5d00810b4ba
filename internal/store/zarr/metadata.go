package zarr

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// Consolidated is the file that repeats all metadata of a group.
const Consolidated = ".zmetadata"

type consolidated struct {
	Metadata map[string]json.RawMessage `json:"metadata"`
	Format   int                        `json:"zarr_consolidated_format"`
}

type arrayHeader struct {
	Format     int             `json:"zarr_format"`
	Shape      []int           `json:"shape"`
	Chunks     []int           `json:"chunks"`
	DType      DType           `json:"dtype"`
	Order      string          `json:"order"`
	Fill       json.RawMessage `json:"fill_value"`
	Compressor *codec          `json:"compressor"`
	Filters    []codec         `json:"filters"`
}

type codec struct {
	ID    string `json:"id"`
	Level int    `json:"level,omitempty"`
	DType DType  `json:"dtype,omitempty"`
}

type arrayAttributes struct {
	Dims     []string `json:"_ARRAY_DIMENSIONS"`
	LongName string   `json:"long_name,omitempty"`
}

func (a Array) header() arrayHeader {
	h := arrayHeader{Format: 2, Shape: a.Shape, Chunks: a.Chunks, DType: a.DType, Order: "C"}
	// xarray masks the fill value, so it must be one that is never data.
	switch a.DType {
	case Int64:
		h.Fill = json.RawMessage(`null`)
	case Complex64, Complex128:
		h.Fill = json.RawMessage(`["NaN","NaN"]`)
	default:
		h.Fill = json.RawMessage(`"NaN"`)
	}
	if a.Packed {
		h.Compressor = &codec{ID: "zlib", Level: 1}
		h.Filters = []codec{{ID: "delta", DType: a.DType}}
	}
	return h
}

// Group is a set of arrays, with attributes that encode as a JSON object.
type Group[Attributes any] struct {
	Attributes Attributes
	Arrays     []Array
}

// Files returns every metadata file of the group, by its path within it.
func (g Group[Attributes]) Files() (map[string][]byte, error) {
	attributes, err := encodeJSON(g.Attributes)
	if err != nil {
		return nil, err
	}
	documents := map[string]json.RawMessage{".zgroup": []byte(`{"zarr_format": 2}`), ".zattrs": attributes}
	for _, a := range g.Arrays {
		if err := a.Validate(); err != nil {
			return nil, fmt.Errorf("array %q: %w", a.Name, err)
		}
		if documents[a.Name+"/.zarray"] != nil {
			return nil, fmt.Errorf("two arrays are named %q", a.Name)
		}
		if documents[a.Name+"/.zarray"], err = encodeJSON(a.header()); err != nil {
			return nil, err
		}
		if documents[a.Name+"/.zattrs"], err = encodeJSON(arrayAttributes{a.Dims, a.Description}); err != nil {
			return nil, err
		}
	}
	files := make(map[string][]byte)
	for key, document := range documents {
		files[key] = document
	}
	files[Consolidated], err = encodeJSON(consolidated{documents, 1})
	return files, err
}

// encodeJSON writes ASCII only, since zarr-python 2 reads nothing else, and no
// final newline, so that any cut shows.
func encodeJSON[T any](value T) ([]byte, error) {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	if err := encoder.Encode(value); err != nil {
		return nil, err
	}
	ascii := make([]byte, 0, text.Len())
	for _, r := range strings.TrimSpace(text.String()) {
		if r < utf8.RuneSelf {
			ascii = append(ascii, byte(r))
			continue
		}
		for _, unit := range utf16.AppendRune(nil, r) {
			ascii = fmt.Appendf(ascii, `\u%04x`, unit)
		}
	}
	return ascii, nil
}

// Parse reads consolidated metadata. The arrays come sorted by name. The
// attributes are filled in as far as possible even when there is an error.
func Parse[Attributes any](text []byte) (Group[Attributes], error) {
	var g Group[Attributes]
	var all consolidated
	if err := json.Unmarshal(text, &all); err != nil {
		return g, err
	}
	if err := json.Unmarshal(all.Metadata[".zattrs"], &g.Attributes); err != nil {
		return g, fmt.Errorf("attributes: %w", err)
	}
	for _, key := range slices.Sorted(maps.Keys(all.Metadata)) {
		name, isArray := strings.CutSuffix(key, "/.zarray")
		if !isArray {
			continue
		}
		a, err := parseArray(name, all.Metadata[key], all.Metadata[name+"/.zattrs"])
		if err != nil {
			return g, fmt.Errorf("array %q: %w", name, err)
		}
		g.Arrays = append(g.Arrays, a)
	}
	return g, nil
}

func parseArray(name string, headerText, attributesText []byte) (Array, error) {
	var h arrayHeader
	var attributes arrayAttributes
	if err := cmp.Or(json.Unmarshal(headerText, &h), json.Unmarshal(attributesText, &attributes)); err != nil {
		return Array{}, err
	}
	a := Array{
		Name: name, Description: attributes.LongName, Dims: attributes.Dims,
		Shape: h.Shape, Chunks: h.Chunks, DType: h.DType, Packed: h.Compressor != nil,
	}
	if err := a.Validate(); err != nil {
		return Array{}, err
	}
	// Whatever differs from the header that we would write, we would misread.
	got, _ := json.Marshal(h)
	want, _ := json.Marshal(a.header())
	if !bytes.Equal(got, want) {
		return Array{}, errors.New("unsupported format, order, fill value or compression")
	}
	return a, nil
}

// Package zarr encodes and decodes the part of Zarr format 2 that our stores
// use: one group of little-endian arrays in C order, with consolidated metadata
// and the dimension names that xarray needs. It writes no files; when and how
// safely they reach the disk is the caller's business.
package zarr

import (
	"errors"
	"fmt"
	"path/filepath"
	"strconv"
	"strings"
)

// maxChunkBytes keeps sizes read from damaged metadata from overflowing.
const maxChunkBytes = 1 << 44

// Array describes one array of a group.
type Array struct {
	Name        string   `json:"name"`
	Description string   `json:"description,omitempty"`
	Dims        []string `json:"dims"`
	Shape       []int    `json:"shape"`
	Chunks      []int    `json:"chunks"`
	DType       DType    `json:"dtype"`
	// Packed stores the differences of an Int64 array, compressed with zlib, as
	// store format 1 does with its members. Not every Zarr reader can handle that.
	Packed bool `json:"packed,omitempty"`
}

// ChunkBytes is the size of a chunk in memory. Edge chunks are padded to it.
func (a Array) ChunkBytes() int {
	size := a.DType.Size()
	for _, n := range a.Chunks {
		size *= n
	}
	return size
}

// ChunkCount is the number of chunks along an axis.
func (a Array) ChunkCount(axis int) int {
	return (a.Shape[axis]-1)/a.Chunks[axis] + 1
}

// Key is the path of a chunk within the group. Omitted indices are zero.
func (a Array) Key(index ...int) string {
	parts := make([]string, len(a.Shape))
	for axis := range parts {
		parts[axis] = "0"
		if axis < len(index) {
			parts[axis] = strconv.Itoa(index[axis])
		}
	}
	return a.Name + "/" + strings.Join(parts, ".")
}

// Validate says what is wrong with an array, if anything.
func (a Array) Validate() error {
	switch {
	case !filepath.IsLocal(a.Name) || strings.ContainsAny(a.Name, `/\`) || a.Name[0] == '.':
		return errors.New("the name is not that of a plain folder")
	case a.DType.Size() == 0:
		return fmt.Errorf("unknown dtype %q", a.DType)
	case a.Packed && a.DType != Int64:
		return errors.New("only integers are compressed")
	case len(a.Shape) == 0 || len(a.Chunks) != len(a.Shape) || len(a.Dims) != len(a.Shape):
		return errors.New("shape, chunks and dimensions differ in number")
	}
	size := a.DType.Size()
	for axis, n := range a.Chunks {
		if n < 1 || n > a.Shape[axis] || n > maxChunkBytes/size {
			return fmt.Errorf("chunks %v do not suit the shape %v", a.Chunks, a.Shape)
		}
		size *= n
	}
	return nil
}

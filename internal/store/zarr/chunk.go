package zarr

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
)

// ChunkError says that the file of a chunk holds something else.
type ChunkError struct {
	Key    string
	Reason string
}

func (e *ChunkError) Error() string { return e.Key + " " + e.Reason }

// Pack returns the file for a chunk of a Packed array, and overwrites the chunk.
func Pack(chunk []byte) []byte {
	var previous uint64
	for rest := chunk; len(rest) >= 8; rest = rest[8:] {
		value := binary.LittleEndian.Uint64(rest)
		binary.LittleEndian.PutUint64(rest, value-previous)
		previous = value
	}
	// The level is valid and the buffer takes anything, so nothing here can fail.
	var file bytes.Buffer
	w, _ := zlib.NewWriterLevel(&file, zlib.BestSpeed)
	w.Write(chunk)
	w.Close()
	return file.Bytes()
}

func unpack(file []byte, size int) ([]byte, error) {
	r, err := zlib.NewReader(bytes.NewReader(file))
	if err != nil {
		return nil, err
	}
	chunk, err := io.ReadAll(io.LimitReader(r, int64(size)+1))
	var sum uint64
	for rest := chunk; len(rest) >= 8; rest = rest[8:] {
		sum += binary.LittleEndian.Uint64(rest)
		binary.LittleEndian.PutUint64(rest, sum)
	}
	return chunk, err
}

// CheckChunk verifies that a chunk exists and, unless packed, has its full size.
func (a Array) CheckChunk(group fs.FS, index ...int) error {
	info, err := fs.Stat(group, a.Key(index...))
	if err != nil || a.Packed {
		return err
	}
	return a.checkSize(info.Size(), index)
}

func (a Array) checkSize(size int64, index []int) error {
	if size != int64(a.ChunkBytes()) {
		return &ChunkError{a.Key(index...), fmt.Sprintf("holds %d bytes instead of %d", size, a.ChunkBytes())}
	}
	return nil
}

// ReadChunkEnd returns up to n last bytes of a chunk that is not packed, after
// checking its size.
func (a Array) ReadChunkEnd(group fs.FS, n int, index ...int) ([]byte, error) {
	return a.readFile(group, n, index)
}

// readFile returns up to n last bytes of the file of a chunk.
func (a Array) readFile(group fs.FS, n int, index []int) ([]byte, error) {
	file, err := group.Open(a.Key(index...))
	if err != nil {
		return nil, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err == nil && !a.Packed {
		err = a.checkSize(info.Size(), index)
	}
	if err != nil {
		return nil, err
	}
	data := make([]byte, min(int64(n), info.Size()))
	if skipped := info.Size() - int64(len(data)); skipped > 0 {
		seeker, ok := file.(io.Seeker)
		if !ok {
			return nil, errors.ErrUnsupported
		}
		if _, err := seeker.Seek(skipped, io.SeekStart); err != nil {
			return nil, err
		}
	}
	_, err = io.ReadFull(file, data)
	return data, err
}

// ReadChunk returns the elements of a chunk. If there is none, the error is
// [fs.ErrNotExist].
func (a Array) ReadChunk(group fs.FS, index ...int) ([]byte, error) {
	chunk, err := a.readFile(group, math.MaxInt, index)
	if err != nil {
		return nil, err
	}
	if a.Packed {
		if chunk, err = unpack(chunk, a.ChunkBytes()); err != nil {
			return nil, &ChunkError{a.Key(index...), "cannot be unpacked: " + err.Error()}
		}
	}
	return chunk, a.checkSize(int64(len(chunk)), index)
}

package store

import (
	"bufio"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"slices"

	"github.com/qwave/qwave/internal/store/zarr"
)

// Record is the content of a private binary file: lists of numbers. The file
// holds its own key and the store's stamp, then each list as a uint64 length and float64 values, then
// a CRC-32 of all that, little-endian.
type Record [][]float64

var errBadRecord = errors.New("is cut off or altered")

// recordPiece is how many numbers are converted at a time, so that a large
// state is never held twice.
const recordPiece = 8192

// largestWrite spares the file system many calls, and still fits in a cache.
const largestWrite = 256 << 10

func (r Record) write(file io.Writer, key, stamp string) error {
	sum := crc32.NewIEEE()
	// A bufio.Writer keeps its first error for Flush.
	size := 0
	for _, list := range r {
		size += 8 * len(list)
	}
	w := bufio.NewWriterSize(io.MultiWriter(file, sum), min(size+1024, largestWrite))
	w.WriteString(key + stamp)
	for _, list := range r {
		w.Write(binary.LittleEndian.AppendUint64(w.AvailableBuffer(), uint64(len(list))))
		for numbers := range slices.Chunk(list, recordPiece) {
			if w.Available() < 8*len(numbers) {
				if err := w.Flush(); err != nil {
					return err
				}
			}
			piece := w.AvailableBuffer()[:8*len(numbers)]
			zarr.Float64.Encode(piece, numbers, 1)
			w.Write(piece)
		}
	}
	if err := w.Flush(); err != nil {
		return err
	}
	return binary.Write(file, binary.LittleEndian, sum.Sum32())
}

// parseRecord reads a file of the given size.
func parseRecord(file io.Reader, size int64, key, stamp string) (Record, error) {
	bad := badRecord(key)
	key += stamp
	left := size - int64(len(key)) - crc32.Size
	if left < 0 || left%8 != 0 {
		return nil, bad
	}
	sum := crc32.NewIEEE()
	buffered := bufio.NewReader(file)
	r := io.TeeReader(buffered, sum)
	piece := make([]byte, 8*recordPiece)
	if _, err := io.ReadFull(r, piece[:len(key)]); err != nil {
		return nil, err
	}
	if string(piece[:len(key)]) != key {
		return nil, bad
	}
	var record Record
	for left > 0 {
		var length uint64
		if err := binary.Read(r, binary.LittleEndian, &length); err != nil {
			return nil, err
		}
		if left -= 8; length > uint64(left/8) {
			return nil, bad
		}
		list := make([]float64, length)
		for numbers := range slices.Chunk(list, recordPiece) {
			if _, err := io.ReadFull(r, piece[:8*len(numbers)]); err != nil {
				return nil, err
			}
			zarr.Float64.Decode(numbers, piece)
		}
		record, left = append(record, list), left-8*int64(length)
	}
	var want uint32
	if err := binary.Read(buffered, binary.LittleEndian, &want); err != nil {
		return nil, err
	}
	if sum.Sum32() != want {
		return nil, bad
	}
	return record, nil
}

func (s *Store) readRecord(key string) (Record, error) {
	file, err := s.files.Open(key)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	return parseRecord(file, info.Size(), key, s.Stamp)
}

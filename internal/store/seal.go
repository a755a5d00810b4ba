package store

import (
	"encoding/binary"
	"hash/crc32"
	"io"
	"iter"
	"math"
	"strconv"

	"github.com/qwave/qwave/internal/model/naming"
	"github.com/qwave/qwave/internal/store/zarr"
)

// A unit is a set of chunks that are completed, checked and recomputed together:
// those of the block with its number, or one of these two.
type unit int

const (
	coordinatesUnit unit = -1
	statisticsUnit  unit = -2
)

func unitOf(a zarr.Array, firstIndex int) unit {
	switch {
	case isCoordinate(a):
		return coordinatesUnit
	case isPerMember(a):
		return unit(firstIndex)
	}
	return statisticsUnit
}

func (u unit) sealKey() string {
	switch u {
	case coordinatesUnit:
		return sealsDir + "/coordinates"
	case statisticsUnit:
		return sealsDir + "/statistics"
	}
	return sealsDir + "/" + strconv.Itoa(int(u))
}

// A chunkID places a chunk. Only the first two axes of an array are ever cut.
type chunkID struct {
	array         *zarr.Array
	first, second int
}

func (c chunkID) key() string { return c.array.Key(c.first, c.second) }

// chunks lists those of a unit, in the order of its seal.
func (s *Store) chunks(u unit) iter.Seq[chunkID] {
	return func(yield func(chunkID) bool) {
		for i := range s.Listed {
			a := &s.Listed[i]
			if unitOf(*a, max(0, int(u))) != u {
				continue
			}
			c, along, count := chunkID{array: a}, new(int), 1
			if u < 0 {
				along, count = &c.first, a.ChunkCount(0)
			} else if c.first = int(u); len(a.Shape) > 1 {
				along, count = &c.second, a.ChunkCount(1)
			}
			for *along = range count {
				if !yield(c) {
					return
				}
			}
		}
	}
}

// A checksum vouches for a chunk. Its tail alone tells the finished chunk from an
// earlier version, such as a copy made during the run may hold, because those end
// in unfinishedMark.
type checksum struct {
	crc  uint32          // CRC-32C
	tail [tailBytes]byte // the last bytes, after zeros if the chunk is shorter
}

const tailBytes = 8

// unfinishedMark ends a float32 or float64 NaN that no result is stored as.
var unfinishedMark = []byte{0xff, 0xff, 0xff, 0x7f}

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

func checksumOf(chunk []byte) checksum {
	return checksum{crc32.Checksum(chunk, castagnoli), tailOf(chunk)}
}

func tailOf(chunk []byte) (tail [tailBytes]byte) {
	n := min(len(chunk), tailBytes)
	copy(tail[tailBytes-n:], chunk[len(chunk)-n:])
	return tail
}

// A seal holds the checksums of a unit's chunks, by key. It is nil in format 1.
type seal map[string]checksum

// add records a chunk, and returns its draft.
func (sums seal) add(key string, chunk []byte) *draft {
	if sums != nil {
		sums[key] = checksumOf(chunk)
	}
	return fileDraft(key, chunk)
}

func (s *Store) newSeal() seal {
	if !s.HasChecksums() {
		return nil
	}
	return seal{}
}

// sealNumbers gives three numbers for each chunk: the CRC and the halves of the
// tail, or NaN where there is no chunk.
func (s *Store) sealNumbers(u unit, sums seal) (numbers []float64) {
	for c := range s.chunks(u) {
		if sum, ok := sums[c.key()]; ok {
			low, high := binary.LittleEndian.Uint32(sum.tail[:]), binary.LittleEndian.Uint32(sum.tail[4:])
			numbers = append(numbers, float64(sum.crc), float64(low), float64(high))
		} else {
			numbers = append(numbers, math.NaN(), math.NaN(), math.NaN())
		}
	}
	return numbers
}

// sealFrom reverses sealNumbers, and reports whether the numbers fit the unit.
func (s *Store) sealFrom(u unit, numbers []float64) (seal, bool) {
	sums := seal{}
	for c := range s.chunks(u) {
		if len(numbers) < 3 {
			return nil, false
		}
		if !math.IsNaN(numbers[0]) {
			sum := checksum{crc: uint32(numbers[0])}
			binary.LittleEndian.PutUint32(sum.tail[:], uint32(numbers[1]))
			binary.LittleEndian.PutUint32(sum.tail[4:], uint32(numbers[2]))
			sums[c.key()] = sum
		}
		numbers = numbers[3:]
	}
	return sums, len(numbers) == 0
}

// sealDrafts returns the file of a seal, or none in format 1.
func (s *Store) sealDrafts(u unit, sums seal) []*draft {
	if sums == nil {
		return nil
	}
	return []*draft{s.recordDraft(u.sealKey(), Record{s.sealNumbers(u, sums)})}
}

func (s *Store) readSeal(u unit) (seal, error) {
	if !s.HasChecksums() {
		return nil, nil
	}
	record, err := s.readRecord(u.sealKey())
	if err != nil {
		return nil, err
	}
	if len(record) == 1 {
		if sums, ok := s.sealFrom(u, record[0]); ok {
			return sums, nil
		}
	}
	return nil, badRecord(u.sealKey())
}

// readChunk returns the elements of a finished chunk, if they have their checksum.
func (s *Store) readChunk(c chunkID, sums seal) ([]byte, error) {
	chunk, err := c.array.ReadChunk(s.files, c.first, c.second)
	if err == nil && sums != nil && checksumOf(chunk) != sums[c.key()] {
		return nil, mismatch(c, tailOf(chunk))
	}
	return chunk, err
}

// glanceAt checks the size and the tail of a finished chunk.
func (s *Store) glanceAt(c chunkID, sums seal) error {
	if sums == nil {
		if c.array.Packed {
			_, err := s.readChunk(c, nil)
			return err
		}
		return c.array.CheckChunk(s.files, c.first, c.second)
	}
	end, err := c.array.ReadChunkEnd(s.files, tailBytes, c.first, c.second)
	if err == nil && tailOf(end) != sums[c.key()].tail {
		return mismatch(c, tailOf(end))
	}
	return err
}

func mismatch(c chunkID, tail [tailBytes]byte) error {
	if string(tail[tailBytes-len(unfinishedMark):]) == string(unfinishedMark) {
		return &zarr.ChunkError{Key: c.key(), Reason: "is an unfinished version, as in a copy made while the run went on"}
	}
	return &zarr.ChunkError{Key: c.key(), Reason: "does not match its checksum"}
}

// unfinishedDraft writes a chunk that will change, with its last number marked.
func unfinishedDraft(key string, chunk []byte) *draft {
	return &draft{key: key, write: func(w io.Writer) error {
		if _, err := w.Write(chunk[:len(chunk)-len(unfinishedMark)]); err != nil {
			return err
		}
		return bytesOf(unfinishedMark)(w)
	}}
}

// mayLack reports whether a finished unit may be without this chunk: a block
// with no failed member has none of t_failed, which would be all NaN.
func mayLack(c chunkID, tally Tally) bool {
	return c.array.Name == naming.FailedAt && tally.Failed() == 0
}

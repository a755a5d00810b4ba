package store

import (
	"bytes"
	"errors"
	"reflect"
	"slices"
	"testing"
)

func encode(r Record, key string) []byte {
	var file bytes.Buffer
	r.write(&file, key, "@1")
	return file.Bytes()
}

func decode(file []byte, key string) (Record, error) {
	return parseRecord(bytes.NewReader(file), int64(len(file)), key, "@1")
}

func TestRecordReadsBack(t *testing.T) {
	long := make([]float64, 2*recordPiece+3)
	for i := range long {
		long[i] = 1 / float64(i)
	}
	want := Record{{}, long, {-1}}
	if got, err := decode(encode(want, "key"), "key"); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("the record came back changed, with error %v", err)
	}
}

func TestAnyDamageToARecordIsFound(t *testing.T) {
	file := encode(Record{{1, 2}, {3}}, "0.1")
	if _, err := decode(file, "1.0"); !errors.Is(err, errBadRecord) {
		t.Errorf("under another key: %v", err)
	}
	for i := range file {
		flipped := slices.Clone(file)
		flipped[i] ^= 0x10
		for _, damaged := range [][]byte{flipped, file[:i]} {
			if _, err := decode(damaged, "0.1"); !errors.Is(err, errBadRecord) {
				t.Errorf("damage at byte %d: %v", i, err)
			}
		}
	}
}

func FuzzRecord(f *testing.F) {
	f.Add(encode(Record{{1, 2}, {}, {3}}, "key"))
	f.Fuzz(func(t *testing.T, file []byte) {
		record, err := decode(file, "key")
		if err == nil && len(encode(record, "key")) != len(file) {
			t.Errorf("%x was read as %v", file, record)
		}
	})
}

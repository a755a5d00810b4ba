package zarr

import (
	"bytes"
	"encoding/json"
	"io/fs"
	"reflect"
)

// Consolidate gathers the metadata files of a group into what [Parse] reads.
func Consolidate(group fs.FS) ([]byte, error) {
	keys, err := fs.Glob(group, "*/.zarray")
	if err != nil {
		return nil, err
	}
	attributes, _ := fs.Glob(group, "*/.zattrs")
	all := consolidated{map[string]json.RawMessage{}, 1}
	for _, key := range append(append(keys, attributes...), ".zattrs") {
		if all.Metadata[key], err = fs.ReadFile(group, key); err != nil {
			return nil, err
		}
	}
	return json.Marshal(all)
}

// IsOurArray reports whether a folder holds an array in the form that this package writes.
func IsOurArray(group fs.FS, name string) bool {
	header, _ := fs.ReadFile(group, name+"/.zarray")
	attributes, _ := fs.ReadFile(group, name+"/.zattrs")
	_, err := parseArray(name, header, attributes)
	return err == nil
}

// Covers reports whether a metadata file says all that we wrote. Other programs
// may have added to it, or laid it out anew.
func Covers(file, written []byte) bool { return bytes.Equal(file, written) || covers(file, written) }

func covers(got, want json.RawMessage) bool {
	var gotFields, wantFields map[string]json.RawMessage
	if json.Unmarshal(want, &wantFields) != nil || wantFields == nil {
		var gotValue, wantValue any
		return json.Unmarshal(got, &gotValue) == nil && json.Unmarshal(want, &wantValue) == nil && reflect.DeepEqual(gotValue, wantValue)
	}
	if json.Unmarshal(got, &gotFields) != nil {
		return false
	}
	for name, value := range wantFields {
		if !covers(gotFields[name], value) {
			return false
		}
	}
	return true
}

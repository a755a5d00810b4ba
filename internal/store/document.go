package store

import (
	"bytes"
	"encoding/json"
	"fmt"
	"hash/crc32"
	"io/fs"
)

// A document is a private JSON file that carries the checksum of its content:
//
//	{"crc32": "1c291ca3", "content": …}
const (
	documentHead = `{"crc32": "%08x", "content": `
	documentFoot = "}\n"
)

func encodeDocument[T any](value T) ([]byte, error) {
	content, err := json.MarshalIndent(value, "", "  ")
	return frameDocument(content), err
}

func frameDocument(content []byte) []byte {
	return fmt.Appendf(nil, documentHead+"%s"+documentFoot, crc32.ChecksumIEEE(content), content)
}

func readDocument[T any](files fs.FS, key string) (value T, err error) {
	text, err := fs.ReadFile(files, key)
	if err != nil {
		return value, err
	}
	head := len(fmt.Sprintf(documentHead, 0))
	if len(text) >= head+len(documentFoot) {
		content := text[head : len(text)-len(documentFoot)]
		if bytes.Equal(text, frameDocument(content)) && json.Unmarshal(content, &value) == nil {
			return value, nil
		}
	}
	return value, badRecord(key)
}

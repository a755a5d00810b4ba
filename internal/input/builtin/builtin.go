// Package builtin serves the example job files.
package builtin

import (
	"io/fs"
	"strings"

	"github.com/qwave/qwave/examples"
)

const extension = ".toml"

// Names lists the examples in alphabetical order.
func Names() []string {
	entries, _ := fs.ReadDir(examples.Files(), ".") // an embedded root always exists
	names := make([]string, len(entries))
	for i, entry := range entries {
		names[i] = strings.TrimSuffix(entry.Name(), extension)
	}
	return names
}

// Text returns an example's job file, and whether there is such an example.
func Text(name string) (string, bool) {
	text, err := fs.ReadFile(examples.Files(), name+extension)
	return string(text), err == nil
}

// Summary returns the comment on an example's first line.
func Summary(name string) string {
	text, _ := Text(name)
	first, _, _ := strings.Cut(text, "\n")
	return strings.TrimSpace(strings.TrimPrefix(first, "#"))
}

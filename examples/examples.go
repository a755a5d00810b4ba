// Package examples builds this folder's job files into qwbench.
package examples

import (
	"embed"
	"io/fs"
)

//go:embed *.toml
var files embed.FS

// Files returns the example job files, each as NAME.toml. Which there are, and
// what they hold, may change between releases.
func Files() fs.FS { return files }

// Package examples builds this folder's job files into qwbench. It has no API.
package examples

import (
	"embed"

	"github.com/qwave/qwave/internal/input/builtin"
)

//go:embed *.toml
var files embed.FS

func init() { builtin.Files = files }

//go:build !linux

package cpus

import "errors"

// Pin binds the calling goroutine to a processor on Linux, and fails elsewhere.
func Pin(worker int) error {
	return errors.New("pinning workers to cores needs Linux")
}

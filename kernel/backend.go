// Package kernel chooses the code that does the arithmetic.
//
// Every backend performs the same operations in the same order, so the choice
// changes the speed and no bit of any result.
//
// [Backend], [Available] and [Select] are the public API. [Load] takes an
// internal type, and is free to change.
package kernel

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/kernel/portable"
)

// Backend names a set of kernels. The zero value means [Auto].
type Backend string

// The backends.
const (
	Auto     Backend = "auto"     // the fastest that this CPU runs
	AVX512   Backend = "avx512"   // x86-64 with AVX-512 F and DQ
	AVX2     Backend = "avx2"     // x86-64 with AVX2 and FMA
	NEON     Backend = "neon"     // arm64
	Portable Backend = "portable" // plain Go, for any CPU
)

type implementation struct {
	backend Backend
	kernels simd.Kernels
}

// usable lists what this CPU and this build can run, fastest first.
var usable = sync.OnceValue(func() []*implementation {
	plain := &implementation{backend: Portable}
	portable.Load(&plain.kernels)
	return append(accelerated(), plain)
})

// Available returns the backends that can run here, fastest first.
func Available() []Backend {
	var backends []Backend
	for _, impl := range usable() {
		backends = append(backends, impl.backend)
	}
	return backends
}

// Select returns the backend of that name, in any letter case. For "auto" or ""
// it is the fastest available. A backend that cannot run here is an error.
func Select(name string) (Backend, error) {
	available := Available()
	switch b := Backend(strings.ToLower(name)); {
	case b == Auto || b == "":
		return available[0], nil
	case slices.Contains(available, b):
		return b, nil
	case b == AVX512 || b == AVX2 || b == NEON:
		return "", fmt.Errorf("backend %s cannot run here: %s; use %s", b, lack(b), available[0])
	}
	return "", fmt.Errorf("unknown backend %q; the backends are %s, %s, %s, %s and %s", name, Auto, AVX512, AVX2, NEON, Portable)
}

// Load gives m the kernels of a backend that [Select] accepts.
func Load(m *simd.Machine, b Backend) {
	b, err := Select(string(b))
	if err != nil {
		panic(err)
	}
	m.Kernels = &usable()[slices.Index(Available(), b)].kernels
}

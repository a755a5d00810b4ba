//go:build !purego

package kernel

import "github.com/qwave/qwave/kernel/asm"

// Go requires NEON of every arm64 processor.
func accelerated() []*implementation {
	impl := &implementation{backend: NEON}
	asm.NEON(&impl.kernels)
	return []*implementation{impl}
}

func lack(Backend) string { return "it needs an x86-64 CPU" }

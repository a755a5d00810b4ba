//go:build !purego

package kernel

import (
	"github.com/klauspost/cpuid/v2"

	"github.com/qwave/qwave/kernel/asm"
)

func accelerated() []*implementation {
	var found []*implementation
	if cpuid.CPU.Supports(cpuid.AVX512F, cpuid.AVX512DQ) {
		impl := &implementation{backend: AVX512}
		asm.AVX512(&impl.kernels)
		found = append(found, impl)
	}
	if cpuid.CPU.Supports(cpuid.AVX2, cpuid.FMA3) {
		impl := &implementation{backend: AVX2}
		asm.AVX2(&impl.kernels)
		found = append(found, impl)
	}
	return found
}

func lack(b Backend) string {
	switch b {
	case NEON:
		return "it needs an arm64 CPU"
	case AVX512:
		return "this CPU lacks AVX-512 F and DQ"
	}
	return "this CPU lacks AVX2 or FMA"
}

//go:build !purego

package asm

import "github.com/qwave/qwave/internal/simd"

// AVX512 copies the kernels that need AVX-512 F and DQ.
func AVX512(dst *simd.Kernels) { *dst = avx512 }

// AVX2 copies the kernels that need AVX2 and FMA.
func AVX2(dst *simd.Kernels) { *dst = avx2 }

//go:build !purego

package asm

import "github.com/qwave/qwave/internal/simd"

// NEON copies the kernels for arm64.
func NEON(dst *simd.Kernels) { *dst = neon }

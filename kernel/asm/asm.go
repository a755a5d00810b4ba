// Package asm holds the generated assembly kernels.
//
// It is not part of the public API: its exports take internal types, and are free to change.
package asm

//go:generate go run ./gen ../..

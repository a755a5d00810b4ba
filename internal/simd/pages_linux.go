package simd

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

const hugePage = 2 << 20

// preferHugePages spares strided passes over a large array a TLB miss at every row.
func preferHugePages(rows []float64) {
	if len(rows)*floatBytes < hugePage {
		return
	}
	bytes := unsafe.Slice((*byte)(unsafe.Pointer(&rows[0])), len(rows)*floatBytes)
	bytes = bytes[-uintptr(unsafe.Pointer(&rows[0]))%hugePage:]
	_ = unix.Madvise(bytes[:len(bytes)/hugePage*hugePage], unix.MADV_HUGEPAGE) // only advice
}

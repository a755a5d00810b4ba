//go:build unix

package kernel_test

import (
	"os"
	"runtime/debug"
	"testing"
	"unsafe"

	"golang.org/x/sys/unix"
)

// An edge is the end of a buffer that touches a guard page.
type edge string

const (
	start edge = "start"
	end   edge = "end"
)

// An arena is memory between two regions that fault when touched.
type arena []byte

// arenaBytes is also the size of each guard, so that a stray stride lands in it too.
const arenaBytes = 1 << 18

func newArena(t *testing.T) arena {
	t.Helper()
	if arenaBytes%os.Getpagesize() != 0 {
		t.Skip("pages are larger than an arena")
	}
	memory, err := unix.Mmap(-1, 0, 3*arenaBytes, unix.PROT_NONE, unix.MAP_ANON|unix.MAP_PRIVATE)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { unix.Munmap(memory) })
	inside := memory[arenaBytes : 2*arenaBytes : 2*arenaBytes]
	if err := unix.Mprotect(inside, unix.PROT_READ|unix.PROT_WRITE); err != nil {
		t.Fatal(err)
	}
	return inside
}

// place copies values into the arena, flush with one of its guards.
func place[T int32 | float64](a arena, values []T, at edge) []T {
	all := unsafe.Slice((*T)(unsafe.Pointer(&a[0])), len(a)/int(unsafe.Sizeof(values[0])))
	if at == end {
		all = all[len(all)-len(values):]
	}
	copy(all, values)
	return all[:len(values):len(values)]
}

// faults reports whether code touches a guard.
func faults(code func()) (faulted bool) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		cause := recover()
		if _, faulted = cause.(interface{ Addr() uintptr }); !faulted && cause != nil {
			panic(cause)
		}
	}()
	code()
	return false
}

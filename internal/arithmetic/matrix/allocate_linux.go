package matrix

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

// Allocate returns a zero slice, on huge pages if it is large: first touching
// it in 4 KiB pages can cost more than the pass that fills it.
//
// It is ordinary collected memory, so any part of it may outlive the rest. make
// does not touch memory that is fresh from the system, and the advice comes in
// time. Where make reuses some of the heap it clears the slice first, in small
// pages unless an earlier call advised them; they are then traded for huge ones.
func Allocate[T int8 | float32 | float64](count int) []T {
	const hugePage = 2 << 20
	size := count * int(unsafe.Sizeof(T(0)))
	huge := (size + hugePage/4) &^ (hugePage - 1) // only pages that are mostly used
	if huge == 0 {
		return make([]T, count)
	}
	bytes := make([]byte, max(size, huge)+hugePage)
	bytes = bytes[-uintptr(unsafe.Pointer(&bytes[0]))%hugePage:]
	// Both are only hints. Pages that are given back still read as zero, and cost
	// nothing until they are used.
	_ = unix.Madvise(bytes[:huge], unix.MADV_HUGEPAGE)
	_ = unix.Madvise(bytes[:huge], unix.MADV_DONTNEED)
	return unsafe.Slice((*T)(unsafe.Pointer(&bytes[0])), count)
}

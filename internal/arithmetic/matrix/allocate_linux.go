package matrix

import (
	"strings"
	"unsafe"

	"golang.org/x/sys/unix"
)

// Allocate returns a zero slice, on huge pages if it is large: first touching
// it in 4 KiB pages can cost more than the pass that fills it.
func Allocate[T int8 | float32 | float64](count int) []T {
	const hugePage = 2 << 20
	size := count * int(unsafe.Sizeof(T(0)))
	huge := (size + hugePage/4) &^ (hugePage - 1) // only pages that are mostly used
	if huge == 0 {
		return make([]T, count)
	}
	bytes := uncleared(max(size, huge) + hugePage)
	bytes = bytes[-uintptr(unsafe.Pointer(&bytes[0]))%hugePage:][:max(size, huge)]
	_ = unix.Madvise(bytes[:huge], unix.MADV_HUGEPAGE) // only a hint
	// Pages that are given back read as zero, and cost nothing until they are used.
	if unix.Madvise(bytes[:huge], unix.MADV_DONTNEED) != nil {
		clear(bytes[:huge])
	}
	clear(bytes[huge:])
	return unsafe.Slice((*T)(unsafe.Pointer(&bytes[0])), count)
}

// uncleared returns collected memory of any content. Where make reuses even a
// page of the heap it clears the whole slice, before any advice can be given.
// Writing to the string's bytes is safe because no one else ever sees the string.
func uncleared(size int) []byte {
	var buffer strings.Builder
	buffer.Grow(size)
	buffer.WriteByte(0)
	return unsafe.Slice(unsafe.StringData(buffer.String()), size)
}

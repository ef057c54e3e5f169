package matrix

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

// Allocate returns a zero slice, on huge pages if it is large: first touching
// it in 4 KiB pages can cost more than the pass that fills it.
func Allocate[T int8 | float64](count int) []T {
	const hugePage = 2 << 20
	cells := make([]T, count)
	if size := count * int(unsafe.Sizeof(cells[0])); size >= 2*hugePage {
		bytes := unsafe.Slice((*byte)(unsafe.Pointer(&cells[0])), size)
		skip := int(-uintptr(unsafe.Pointer(&bytes[0])) % hugePage)
		_ = unix.Madvise(bytes[skip:][:(size-skip)&^(hugePage-1)], unix.MADV_HUGEPAGE) // only a hint
	}
	return cells
}

package matrix

import (
	"runtime"
	"runtime/metrics"
	"unsafe"

	"golang.org/x/sys/unix"
)

// Allocate returns a zero slice, on huge pages if it is large: first touching
// it in 4 KiB pages can cost more than the pass that fills it.
//
// It is ordinary collected memory, so any part of it may outlive the rest.
func Allocate[T pointerFree](count int) []T {
	const hugePage = 2 << 20
	size := count * int(unsafe.Sizeof(*new(T)))
	huge := (size + hugePage/4) &^ (hugePage - 1) // only pages that are mostly used
	if huge == 0 {
		return make([]T, count)
	}
	bytes := makeUntouched(max(size, huge) + hugePage)
	bytes = bytes[-uintptr(unsafe.Pointer(&bytes[0]))%hugePage:]
	// Both are only hints. Pages that are given back still read as zero, and cost
	// nothing until they are used.
	_ = unix.Madvise(bytes[:huge], unix.MADV_HUGEPAGE)
	_ = unix.Madvise(bytes[:huge], unix.MADV_DONTNEED)
	return unsafe.Slice((*T)(unsafe.Pointer(&bytes[0])), count)
}

// makeUntouched is make, but tries to get memory fresh from the system, which
// make leaves untouched until advice can be given. If a slice begins on even one
// page that was used before, make clears all of it, in small pages. So where the
// heap has little idle memory, a spacer of that size takes it up first. Where it
// has much, reusing that is better. The slice is zero in any case.
func makeUntouched(size int) []byte {
	const spacerShare = 4 // clearing a spacer must cost far less than clearing the slice
	idle := []metrics.Sample{{Name: "/memory/classes/heap/free:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
	metrics.Read(idle)
	var spacer []byte
	if spare := idle[0].Value.Uint64() + idle[1].Value.Uint64(); spare <= uint64(size/spacerShare) {
		spacer = make([]byte, spare)
	}
	defer runtime.KeepAlive(spacer)
	return make([]byte, size)
}

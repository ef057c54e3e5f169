package main

// #include <stddef.h>
// #include <stdint.h>
import "C"

import (
	"runtime/cgo"
	"unsafe"
)

func callOf(handle C.uintptr_t) *call { return cgo.Handle(handle).Value().(*call) }

// riataOpen starts a call, which riataClose must end.
//
//export riataOpen
func riataOpen() C.uintptr_t { return C.uintptr_t(cgo.NewHandle(newCall())) }

// riataLend adds an input array, which must outlive riataRun.
//
//export riataLend
func riataLend(handle C.uintptr_t, name, kind *C.char, data unsafe.Pointer, count C.size_t) {
	callOf(handle).inputs[C.GoString(name)] = borrow(C.GoString(kind), data, int(count))
}

// riataRun runs the operation. The JSON reply becomes the last output, and its
// length is returned.
//
//export riataRun
func riataRun(handle C.uintptr_t, name, request *C.char) C.size_t {
	c := callOf(handle)
	encoded := c.run(C.GoString(name), []byte(C.GoString(request)))
	output(c, "", encoded)
	return C.size_t(len(encoded))
}

// riataTake copies up to size bytes of the last output, and drops it.
//
//export riataTake
func riataTake(handle C.uintptr_t, to unsafe.Pointer, size C.size_t) {
	c := callOf(handle)
	if last := len(c.outputs) - 1; last >= 0 {
		copy(unsafe.Slice((*byte)(to), size), c.outputs[last].bytes)
		c.outputs = c.outputs[:last]
	}
}

// riataCancel asks a call to stop. Any thread may do so, even after riataClose.
//
//export riataCancel
func riataCancel(handle C.uintptr_t) {
	defer func() { _ = recover() }() // a closed handle panics, and is never reused
	callOf(handle).cancel()
}

//export riataClose
func riataClose(handle C.uintptr_t) {
	callOf(handle).cancel()
	cgo.Handle(handle).Delete()
}

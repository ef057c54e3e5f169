package main

// The C compiler holds these exports to the header. The typedefs carry its const through cgo.

// #include <stdlib.h>
// #include "riata.h"
// typedef const char const_char;
// typedef const void const_void;
import "C"

import (
	"sync"
	"sync/atomic"
	"time"
	"unsafe"
)

// An openCall is a call that C has a handle to.
type openCall struct {
	*call
	copyReply sync.Once
	replyText *C.char
}

var lastHandle atomic.Uintptr

// callOf returns nil if the handle is closed. Handles are never reused.
func callOf(handle C.riata_call) *openCall {
	found, _ := openCalls.Load(uintptr(handle))
	c, _ := found.(*openCall)
	return c
}

func goString(text *C.const_char) string { return C.GoString(text) }

//export riata_version
func riata_version() C.int { return C.RIATA_VERSION }

//export riata_open
func riata_open(front *C.const_char) C.riata_call {
	handle := C.riata_call(lastHandle.Add(1))
	openCalls.Store(uintptr(handle), &openCall{call: newCall(goString(front))})
	return handle
}

//export riata_lend
func riata_lend(handle C.riata_call, path, kind *C.const_char, data *C.const_void, count C.size_t) {
	if c := callOf(handle); c != nil {
		c.lend(goString(path), goString(kind), unsafe.Pointer(data), int(count))
	}
}

//export riata_start
func riata_start(handle C.riata_call, operation, request *C.const_char) {
	if c := callOf(handle); c != nil {
		c.start(goString(operation), []byte(goString(request)))
	}
}

//export riata_run
func riata_run(handle C.riata_call, operation, request *C.const_char, milliseconds C.int) {
	if c := callOf(handle); c != nil && c.claim() {
		defer time.AfterFunc(time.Duration(milliseconds)*time.Millisecond, c.cancel).Stop()
		c.answer(goString(operation), []byte(goString(request)))
	}
}

//export riata_wait
func riata_wait(handle C.riata_call, milliseconds C.int) C.int {
	if c := callOf(handle); c != nil && !c.wait(time.Duration(milliseconds)*time.Millisecond) {
		return 0
	}
	return 1
}

//export riata_progress
func riata_progress(handle C.riata_call) C.double {
	if c := callOf(handle); c != nil {
		return C.double(c.progress())
	}
	return 1
}

//export riata_cancel
func riata_cancel(handle C.riata_call) {
	if c := callOf(handle); c != nil {
		c.cancel()
	}
}

//export riata_reply
func riata_reply(handle C.riata_call) *C.const_char {
	c := callOf(handle)
	if c == nil || !c.isDone() {
		return nil
	}
	c.copyReply.Do(func() { c.replyText = C.CString(string(c.reply)) })
	return c.replyText
}

//export riata_take
func riata_take(handle C.riata_call, name, kind *C.const_char, to unsafe.Pointer, count C.size_t) C.int {
	if c := callOf(handle); c == nil || !c.take(goString(name), goString(kind), to, int(count)) {
		return -1
	}
	return 0
}

//export riata_close
func riata_close(handle C.riata_call) {
	if found, open := openCalls.LoadAndDelete(uintptr(handle)); open {
		c := found.(*openCall)
		c.stop()
		C.free(unsafe.Pointer(c.replyText))
	}
}

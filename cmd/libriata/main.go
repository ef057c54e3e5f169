// Libriata is Riata as a shared library, for fronts in other languages. Build it with
//
//	go build -buildmode=c-shared ./cmd/libriata
//
// riata.h declares its functions, and docs/c-interface.md its operations. It only
// translates: every statistical choice is the library's.
package main

func main() {}

// Libriata is Riata as a shared library, for fronts in other languages. Build it with
//
//	go build -buildmode=c-shared ./cmd/libriata
//
// riata.h declares its functions, and docs/c-interface.md its operations. It only
// translates: every statistical choice is the library's.
package main

// ballast is never touched, so it takes no memory. It counts as live, and so stops the
// collector from running after every few small fits, which would double their time.
var ballast []byte //nolint:unused // only its size matters

func main() {}

func init() { ballast = make([]byte, 24<<20) }

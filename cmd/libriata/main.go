// Libriata is the shared library behind the Python package. Build it with
//
//	go build -buildmode=c-shared ./cmd/libriata
//
// Its C interface is private to that package. A call names an operation, and
// brings a JSON request and named arrays, which are borrowed and never written.
// It answers with a JSON result and named arrays.
package main

func main() {}

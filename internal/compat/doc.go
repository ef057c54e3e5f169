// Package compat holds the interface to its record in testdata: the exported Go
// names, and the program's commands, flags, JSON keys and CSV headings. After an
// addition, run
//
//	go test ./internal/compat -update
//
// That never drops a line, since a release has promised each one.
package compat

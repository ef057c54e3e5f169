//go:build !purego

package input

import "golang.org/x/sys/cpu"

// takeCensus makes one pass, where portableCensus makes three.
func takeCensus(s []byte) census {
	steps := len(s) &^ 63
	if steps == 0 || !cpu.X86.HasAVX2 {
		return portableCensus(s)
	}
	newlines, high, returns := censusAVX2(s[:steps])
	rest := portableCensus(s[steps:])
	return census{newlines + rest.newlines, !high && rest.ascii, returns || rest.returns}
}

// censusAVX2 takes a positive multiple of 64 bytes.
//
//go:noescape
func censusAVX2(s []byte) (newlines int, high, returns bool)

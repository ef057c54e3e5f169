package input

import (
	"bytes"
	"encoding/binary"
)

// A census is what must be known of text before it is split into lines.
type census struct {
	newlines       int
	ascii, returns bool // every byte is ASCII; there is a "\r"
}

func portableCensus(s []byte) census {
	return census{bytes.Count(s, []byte{'\n'}), isASCII(s), bytes.IndexByte(s, '\r') >= 0}
}

func isASCII(s []byte) bool {
	var all uint64
	for order := binary.LittleEndian; len(s) >= 32; s = s[32:] {
		all |= order.Uint64(s) | order.Uint64(s[8:]) | order.Uint64(s[16:]) | order.Uint64(s[24:])
	}
	for _, c := range s {
		all |= uint64(c)
	}
	return all&0x8080808080808080 == 0
}

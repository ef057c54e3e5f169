package kernel

import (
	"bytes"
	"encoding/binary"
)

// textStep is how many bytes the assembly takes at a time.
const textStep = 64

// Census returns the number of "\n" in text, whether it has a byte beyond ASCII,
// and whether it has a "\r".
func Census(text []byte) (newlines int, high, returns bool) {
	whole := len(text) &^ (textStep - 1)
	newlines, high, returns = census(text[:whole])
	moreNewlines, moreHigh, moreReturns := censusPortable(text[whole:])
	return newlines + moreNewlines, high || moreHigh, returns || moreReturns
}

func censusPortable(text []byte) (newlines int, high, returns bool) {
	var all uint64
	s := text
	for order := binary.LittleEndian; len(s) >= 32; s = s[32:] {
		all |= order.Uint64(s) | order.Uint64(s[8:]) | order.Uint64(s[16:]) | order.Uint64(s[24:])
	}
	for _, c := range s {
		all |= uint64(c)
	}
	return bytes.Count(text, []byte{'\n'}), all&0x8080808080808080 != 0, bytes.IndexByte(text, '\r') >= 0
}

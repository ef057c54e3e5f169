package input

import (
	"bytes"
	"testing"
)

func TestCensusFindsAByteAnywhere(t *testing.T) {
	for _, length := range []int{1, 63, 64, 200} {
		for at := range length {
			for c, want := range map[byte]census{'\n': {length, true, false}, '\r': {length - 1, true, true}, 0x80: {length - 1, false, false}} {
				s := bytes.Repeat([]byte{'\n'}, length)
				if s[at] = c; takeCensus(s) != want {
					t.Fatalf("%q at %d of %d: got %v, want %v", c, at, length, takeCensus(s), want)
				}
			}
		}
	}
}

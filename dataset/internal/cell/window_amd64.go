//go:build !purego

package cell

import (
	"encoding/binary"
	"math"
	"math/big"
	"sync"

	"golang.org/x/sys/cpu"
)

// Every processor with these has LZCNT and POPCNT too.
var useWindow = cpu.X86.HasAVX2 && cpu.X86.HasFMA && cpu.X86.HasBMI1

const (
	maxScale   = 99 + 32 // an exponent of two digits, and the longest fraction
	lookBehind = 4 + 33  // how far before a field's end joinDigits reads
	lookAhead  = 3       // how far after it sampleFields reads
)

// A scale is a power of ten as a sum, to 106 bits.
type scale struct{ high, low float64 }

var scales = sync.OnceValue(func() *[2*maxScale + 1]scale {
	table, ten := new([2*maxScale + 1]scale), big.NewFloat(10)
	x := new(big.Float).SetInt(new(big.Int).Exp(big.NewInt(10), big.NewInt(maxScale), nil)) // at the precision of all its bits
	for q := len(table) - 1; q >= 0; q-- {
		high, _ := x.Float64()
		low, _ := new(big.Float).Sub(x, big.NewFloat(high)).Float64()
		table[q] = scale{high, low}
		x.Quo(x, ten)
	}
	return table
})

// fill reads the fields from text[at] on, or none near an end of the text. It
// takes one step at a time for all fields: short loops with no branch on the data
// let the processor overlap many fields.
func (w *window) fill(text []byte, at int, delimiter, mark byte) {
	if w.count = 0; at >= lookBehind {
		w.count = findEnds(w, &text[0], at, min(len(text), math.MaxInt32)-stepBytes-lookAhead, delimiter) &^ 7
	}
	if w.count > 0 {
		w.ends[0], w.borders[0] = int32(at-1), int32(binary.LittleEndian.Uint32(text[at-1:]))
		sampleFields(w, &text[0], mark)
		measureFields(w, int32(Sure(mark)))
		joinDigits(w, &text[0])
		roundNumbers(w, &scales()[maxScale])
	}
}

// findEnds sets ends, from steps of text that start at or before limit.
//
//go:noescape
func findEnds(w *window, text *byte, at, limit int, delimiter byte) (count int)

// sampleFields sets borders, tails and afterMark.
//
//go:noescape
func sampleFields(w *window, text *byte, mark byte)

// measureFields sets stops, digits, powers, signs and shown, and takes any
// exponent out of afterMark.
//
//go:noescape
func measureFields(w *window, sure int32)

// joinDigits sets eights, and marks as unusual a field whose digits are not all digits.
//
//go:noescape
func joinDigits(w *window, text *byte)

// roundNumbers sets values. The scale of 10^q lies q places after one.
//
//go:noescape
func roundNumbers(w *window, one *scale)

package kernel

import (
	"bytes"
	"math"
	"math/big"
	"strconv"
	"sync"
)

// EndsLine is the bit of Fields.Shown for a field that a newline follows.
const EndsLine = 1 << 8

const (
	enoughFields = 256                         // Read takes no more text once it has so many, which stay in L1
	fieldRoom    = enoughFields + textStep + 8 // a step may be all delimiters
	maxDigits    = 23
	maxScale     = 99 + 32 // an exponent of two digits, and the longest fraction
	lookBehind   = 4 + 33  // how far before a field's end the assembly reads
	lookAhead    = 3       // and how far after it
)

// Fields are consecutive fields of delimited text, read as numbers with no regard
// to rows, columns or quotes. A usual number has an optional minus, 1 to 23 digits
// with at most one decimal mark, and perhaps an exponent such as e+07.
type Fields struct {
	Count int
	// Field k lies between the bytes at Ends[k] and Ends[k+1].
	Ends [fieldRoom]int32
	// Values holds the float64 nearest to each number. It holds NaN for any other
	// field, and perhaps for a number all but halfway between two float64s.
	Values [fieldRoom]float64
	// Shown holds, for a number with a decimal mark, Read's sure, or twice that if
	// the mark may separate thousands, as in 1.234. EndsLine is added.
	Shown [fieldRoom]int32

	scratch [10][fieldRoom]int32
}

// FieldsAreFast reports whether Fields.Read is in assembly. If it is not, reading
// one number after another is faster.
func FieldsAreFast() bool { return active >= avx2 }

// Read reads some fields from text[at] on, or none near an end of the text. The
// decimal mark is '.' or ','.
func (f *Fields) Read(text []byte, at int, delimiter, mark byte, sure int32) {
	if mark != '.' && mark != ',' {
		panic("kernel: a decimal mark is a point or a comma")
	}
	f.Count = 0
	if at >= lookBehind {
		limit := min(len(text), math.MaxInt32) - textStep - lookAhead
		f.Count = readFields(&f.Ends, &f.Shown, &f.Values, &f.scratch, scales(), text, at, limit, delimiter, mark, sure)
	}
}

// scales holds 10^q at q + maxScale, as a sum of two float64s good to 106 bits.
var scales = sync.OnceValue(func() *[2*maxScale + 1][2]float64 {
	table, ten := new([2*maxScale + 1][2]float64), big.NewFloat(10)
	x := new(big.Float).SetInt(new(big.Int).Exp(big.NewInt(10), big.NewInt(maxScale), nil)) // at the precision of all its bits
	for q := len(table) - 1; q >= 0; q-- {
		high, _ := x.Float64()
		low, _ := new(big.Float).Sub(x, big.NewFloat(high)).Float64()
		table[q] = [2]float64{high, low}
		x.Quo(x, ten)
	}
	return table
})

// readFieldsPortable reads a multiple of 8 fields, from steps of text that start
// at or before limit.
func readFieldsPortable(ends, shown *[fieldRoom]int32, values *[fieldRoom]float64, _ *[10][fieldRoom]int32, _ *[2*maxScale + 1][2]float64,
	text []byte, at, limit int, delimiter, mark byte, sure int32) (count int) {
	for ends[0] = int32(at - 1); at <= limit && count < enoughFields; at += textStep {
		for i, c := range text[at : at+textStep] {
			if c == delimiter || c == '\n' {
				count++
				ends[count] = int32(at + i)
			}
		}
	}
	count &^= 7
	for k := range count {
		value, doubt := usualNumber(text[ends[k]+1:ends[k+1]], mark)
		values[k], shown[k] = value, doubt*sure
		if text[ends[k+1]] == '\n' {
			shown[k] |= EndsLine
		}
	}
	return count
}

// usualNumber returns a field's value or NaN, and 0 if it has no decimal mark, 2
// if that may separate thousands, or else 1.
func usualNumber(field []byte, mark byte) (value float64, doubt int32) {
	digits, exponent := bytes.TrimPrefix(field, []byte{'-'}), false
	if n := len(digits) - 4; n >= 0 && digits[n]|0x20 == 'e' && (digits[n+1] == '+' || digits[n+1] == '-') && allDigits(digits[n+2:]) {
		digits, exponent = digits[:n], true
	}
	whole, fraction, marked := bytes.Cut(digits, []byte{mark})
	if count := len(whole) + len(fraction); count == 0 || count > maxDigits || !allDigits(whole) || !allDigits(fraction) {
		return math.NaN(), 0
	}
	value, _ = strconv.ParseFloat(string(bytes.Replace(field, []byte{mark}, []byte{'.'}, 1)), 64)
	switch {
	case !marked:
		return value, 0
	case !exponent && len(fraction) == 3 && len(whole) >= 1 && len(whole) <= 3 && whole[0] != '0':
		return value, 2
	}
	return value, 1
}

func allDigits(s []byte) bool {
	return !bytes.ContainsFunc(s, func(c rune) bool { return c < '0' || c > '9' })
}

// Package cell interprets the text of one cell: as a number, a missing value,
// a date or a category's level.
package cell

import (
	"bytes"
	"encoding/binary"
	"math"
	"math/big"
	"math/bits"
	"strconv"
)

// Marks is what numbers have shown of how they are written, chiefly the decimal mark.
type Marks uint8

// The kinds of evidence.
const (
	Point      Marks = 1 << iota // a number, such as 1.5, that needs a decimal point
	MaybePoint                   // one, such as 1.234, whose point may separate thousands
	Comma
	MaybeComma
	Padded // digits with a leading zero, such as 007, which are rather a code
)

// Padding returns Padded if s starts with a zero and a digit.
func Padding(s []byte) Marks {
	if len(s) > 1 && binary.BigEndian.Uint16(s)-('0'<<8|'0') <= 9 {
		return Padded
	}
	return 0
}

// Sure is the evidence that settles the decimal mark as '.' or ','.
func Sure(mark byte) Marks {
	if mark == ',' {
		return Comma
	}
	return Point
}

// Plain reads the longest prefix of s that is a finite number as programs write
// it, with the given decimal mark. It returns the nearest float64 and the length
// of the prefix, which is 0 if there is none.
func Plain(s []byte, mark byte) (v float64, n int, marks Marks) {
	if len(s) == 0 {
		return 0, 0, 0
	}
	var sign, digits uint64
	if s[0] == '-' {
		sign = 1
	}
	start := int(sign)
	if s[0] == '+' {
		start = 1
	}
	for n = start; n < len(s) && s[n]-'0' <= 9; n++ {
		digits = 10*digits + uint64(s[n]-'0')
	}
	whole, fraction, exponent := n-start, 0, 0
	if n < len(s) && s[n] == mark {
		n, marks = n+1, Sure(mark)
		for count := 8; count == 8 && n+8 <= len(s); n += count {
			word := binary.LittleEndian.Uint64(s[n:]) ^ zeros
			count = digitCount(word)
			digits, fraction = appendWord(digits, word, count), fraction+count
		}
		for ; n < len(s) && s[n]-'0' <= 9; n++ {
			digits, fraction = 10*digits+uint64(s[n]-'0'), fraction+1
		}
	}
	switch {
	case whole+fraction == 0:
		return 0, 0, 0
	case n < len(s) && s[n]|0x20 == 'e':
		var length int
		exponent, length = readExponent(s[n:])
		n += length
	case fraction == 0 && whole <= 15:
		return math.Float64frombits(math.Float64bits(float64(int64(digits))) | sign<<63), n, marks
	case fraction == 3 && whole > 0 && whole <= 3 && s[start] != '0':
		marks <<= 1
	}
	if whole+fraction <= maxDigits || significant(s[start:], mark, whole+fraction) <= maxDigits {
		if pattern, ok := nearest(digits, exponent-fraction); ok {
			return math.Float64frombits(pattern | sign<<63), n, marks
		}
	}
	return slowPlain(s[:n], mark, marks)
}

func slowPlain(s []byte, mark byte, marks Marks) (float64, int, Marks) {
	v, err := strconv.ParseFloat(string(bytes.Replace(s, []byte{mark}, []byte{'.'}, 1)), 64)
	if err != nil {
		return 0, 0, 0
	}
	return v, len(s), marks
}

// maxDigits always fit in a uint64.
const maxDigits = 19

// significant is how many of the count digits of s are not leading zeros.
func significant(s []byte, mark byte, count int) int {
	for _, c := range s {
		if c == '0' {
			count--
		} else if c != mark {
			break
		}
	}
	return count
}

var smallPowers = [16]uint64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8}

// A word is eight bytes of text, XORed with zeros to give each digit its value.
const (
	ones  = 0x0101010101010101
	zeros = '0' * ones
)

// digitCount is the number of bytes of word before the first above 9.
func digitCount(word uint64) int {
	return bits.TrailingZeros64((word|(word+0x76*ones))&(0x80*ones)) >> 3
}

// appendWord extends the decimal number x by the first count digits of word,
// joining neighbours into pairs, fours and eights.
func appendWord(x, word uint64, count int) uint64 {
	half := uint(32-4*count) & 63
	word = word << half << half
	word = (word * (10<<8 + 1) >> 8) & 0x00ff00ff00ff00ff
	word = (word * (100<<16 + 1) >> 16) & 0x0000ffff0000ffff
	return x*smallPowers[count&15] + word*(10000<<32+1)>>32
}

// readExponent reads the n bytes of e-12, or none if the digits are absent.
func readExponent(s []byte) (exponent, n int) {
	start := 1
	if len(s) > 1 && (s[1] == '-' || s[1] == '+') {
		start = 2
	}
	for n = start; n < len(s) && s[n]-'0' <= 9; n++ {
		exponent = min(10*exponent+int(s[n]-'0'), math.MaxInt32/16)
	}
	switch {
	case n == start:
		return 0, 0
	case s[1] == '-':
		return -exponent, n
	}
	return exponent, n
}

const maxPower = 64

// A power of ten lies in [mantissa, mantissa+1) × 2^exponent.
type power struct {
	mantissa uint64 // its top bit is set
	exponent int
}

var powers = func() (table [2*maxPower + 1]power) {
	const scale = 320 // 2^scale / 10^maxPower has more than 64 bits
	x := new(big.Int).Lsh(big.NewInt(1), scale)
	x.Mul(x, new(big.Int).Exp(big.NewInt(10), big.NewInt(maxPower), nil))
	for q := len(table) - 1; q >= 0; q-- {
		excess := x.BitLen() - 64
		table[q] = power{new(big.Int).Rsh(x, uint(excess)).Uint64(), excess - scale}
		x.Quo(x, big.NewInt(10))
	}
	return table
}()

// nearest returns the bits of the float64 nearest to digits × 10^q, by Eisel and
// Lemire's method of one wide multiplication. The product's top 64 bits fall
// short by less than 4, so it declines only that close to a rounding boundary.
func nearest(digits uint64, q int) (pattern uint64, ok bool) {
	if uint(q+maxPower) >= uint(len(powers)) {
		return 0, false
	}
	p := &powers[q+maxPower]
	lead := bits.LeadingZeros64(digits)
	top, _ := bits.Mul64(digits<<(lead&63), p.mantissa)
	shift := ^top >> 63
	top += top & -shift
	const half = 1 << 10
	pattern = uint64(p.exponent-lead-int(shift)+64+63+1022)<<52 + (top>>10+1)>>1
	if digits == 0 {
		pattern = 0
	}
	return pattern, half-top&(2*half-1) >= 4
}

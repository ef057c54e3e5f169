package kernel

import "math"

// CodeAlign divides the length of every vector given to CodeDots.
const CodeAlign = 32

// MaxLevel bounds the magnitude of the 16-bit entries given to CodeDots.
const MaxLevel = 8191

// Quantize sets codes to (x - shift) scale rounded to the nearest integer,
// which must lie in [-127, 127], and returns the sum of the squared rounding
// errors, in units of one code.
func Quantize(codes []int8, x []float64, shift, scale float64) float64 {
	var squares float64
	for i, v := range x {
		exact := (v - shift) * scale
		rounded := math.RoundToEven(exact)
		codes[i] = int8(rounded)
		squares += (exact - rounded) * (exact - rounded)
	}
	return squares
}

// CodeDots sets out[j] to the exact dot product of levels with the j-th run of
// len(levels) codes.
func CodeDots(codes []int8, levels []int16, out []float64) {
	for j := range out {
		var sum int64
		for i, code := range codes[j*len(levels):][:len(levels)] {
			sum += int64(code) * int64(levels[i])
		}
		out[j] = float64(sum)
	}
}

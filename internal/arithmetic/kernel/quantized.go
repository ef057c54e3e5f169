package kernel

// CodeAlign divides the length of every vector given to CodeDots.
const CodeAlign = 32

// MaxLevel bounds the magnitude of the 16-bit entries given to CodeDots.
const MaxLevel = 8191

// codeChunk is the most codes that addCodeDots takes from a run. The assembly
// spreads their products over eight or more int32 sums, which must not overflow.
const codeChunk = 8 * (1 << 31 / (128 * (MaxLevel + 1)))

// Quantize sets codes to (x - shift) scale rounded to the nearest integer,
// which must lie in [-127, 127], and returns the sum of the squared rounding
// errors, in units of one code.
func Quantize(codes []int8, x []float64, shift, scale float64) float64 {
	return quantize(codes[:len(x)], x, shift, scale)
}

// CodeDots sets out[j] to the exact dot product of levels with the j-th run of
// len(levels) codes.
func CodeDots(codes []int8, levels []int16, out []float64) {
	n := len(levels)
	if n%CodeAlign != 0 {
		panic("kernel: CodeDots needs a multiple of CodeAlign levels")
	}
	codes = codes[:n*len(out)]
	// The assembly reads four runs at a time. It prefetches a later group if
	// runs are short, and further along each run otherwise.
	ahead := 512
	if n <= 4096 {
		ahead = 4 * n * (1 + 512/(n+1))
	}
	clear(out)
	for lo := 0; lo < n && len(out) > 0; lo += codeChunk {
		addCodeDots(codes[lo:], n, ahead, levels[lo:min(lo+codeChunk, n)], out)
	}
}

func quantizePortable(codes []int8, x []float64, shift, scale float64) float64 {
	const rounder = 0x1.8p52 // numbers of this size are whole
	var squares float64
	codes = codes[:len(x)]
	for i, v := range x {
		exact := float64((v - shift) * scale) // the conversion forbids fusing
		rounded := float64(exact+rounder) - rounder
		codes[i] = int8(rounded)
		squares += (exact - rounded) * (exact - rounded)
	}
	return squares
}

func addCodeDotsPortable(codes []int8, stride, _ int, levels []int16, out []float64) {
	for j := range out {
		var total int64
		run := codes[j*stride:][:len(levels)]
		for i := 0; i < len(levels)-3; i += 4 {
			total += int64(run[i])*int64(levels[i]) + int64(run[i+1])*int64(levels[i+1]) +
				int64(run[i+2])*int64(levels[i+2]) + int64(run[i+3])*int64(levels[i+3])
		}
		out[j] += float64(total)
	}
}

package kernel

import "math/bits"

// Dot returns x'y, over len(x) entries.
func Dot(x, y []float64) float64 { return dot(x, y[:len(x)]) }

// Sum returns the sum of x.
func Sum(x []float64) float64 { return sum(x) }

// Axpy adds a x to y.
func Axpy(a float64, x, y []float64) { axpy(a, x, y[:len(x)]) }

// MulAxpy adds a (w * x) to y.
func MulAxpy(a float64, w, x, y []float64) { mulAxpy(a, w[:len(x)], x, y[:len(x)]) }

// Mul sets dst to x * y. dst may be x or y.
func Mul(dst, x, y []float64) { mul(dst[:len(x)], x, y[:len(x)]) }

// Affine sets dst to (x - shift) scale. dst may be x.
func Affine(dst, x []float64, shift, scale float64) { affine(dst[:len(x)], x, shift, scale) }

// Blend sets dst to a x + b y + c. dst may be x or y.
func Blend(dst, x, y []float64, a, b, c float64) { blend(dst[:len(x)], x, y[:len(x)], a, b, c) }

// Beyond appends first + i to list wherever |a x + b y| + c y exceeds limit at
// entry i, or is NaN.
func Beyond(list []int, first int, x, y []float64, a, b, c, limit float64) []int {
	var words [16]uint64
	for y = y[:len(x)]; len(x) > 0; {
		count := min(len(x), 64*len(words))
		marks := words[:(count+63)/64]
		whole := count / 64
		markBeyond(marks[:whole], x, y, a, b, c, limit)
		markBeyondPortable(marks[whole:], x[64*whole:count], y[64*whole:count], a, b, c, limit)
		for k, word := range marks {
			for ; word != 0; word &= word - 1 {
				list = append(list, first+64*k+bits.TrailingZeros64(word))
			}
		}
		x, y, first = x[count:], y[count:], first+count
	}
	return list
}

// Rotate sets (x, y) to (c x + s y, c y - s x).
func Rotate(x, y []float64, c, s float64) { rotate(x, y[:len(x)], c, s) }

// ShiftedSums returns the sums of w (x - shift) and w (x - shift)^2. A nil w
// stands for ones.
func ShiftedSums(x, w []float64, shift float64) (sum, squares float64) {
	if w != nil {
		w = w[:len(x)]
	}
	return shiftedSums(x, w, shift)
}

// Range returns the least and greatest entry of x, which is not empty. With a
// NaN in x the result is unspecified.
func Range(x []float64) (lo, hi float64) {
	_ = x[0]
	return extremes(x)
}

// Prefetch asks for x to be brought into the cache, and does not wait.
func Prefetch(x []float64) { prefetch(x) }

// Exp sets dst to exp(x), within 2 ulp. dst may be x.
func Exp(dst, x []float64) { exp(dst[:len(x)], x) }

// Log1p sets dst to log(1 + x) for finite x >= 0, within 2 ulp. dst may be x.
func Log1p(dst, x []float64) { log1p(dst[:len(x)], x) }

// Logistic sets right to 1/(1 + exp(-x)), wrong to 1 less that, and losses to
// -log(right). Each keeps its relative accuracy near 0. No two may be the same slice.
func Logistic(losses, wrong, right, x []float64) {
	losses, wrong, right = losses[:len(x)], wrong[:len(x)], right[:len(x)]
	minusMagnitude(right, x)
	exp(right, right)
	log1p(losses, right)
	finishLogistic(losses, wrong, right, x)
}

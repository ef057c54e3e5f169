// Package kernel holds the inner loops of every solver.
//
// A kernel's result depends on its arguments' values and the instruction set
// alone, never on their addresses. Kernels do not allocate or start goroutines.
package kernel

import "math"

// Dot returns x'y, over len(x) entries.
func Dot(x, y []float64) float64 {
	y = y[:len(x)]
	var sum float64
	for i, v := range x {
		sum += v * y[i]
	}
	return sum
}

// Sum returns the sum of x.
func Sum(x []float64) float64 {
	var sum float64
	for _, v := range x {
		sum += v
	}
	return sum
}

// Axpy adds a x to y.
func Axpy(a float64, x, y []float64) {
	y = y[:len(x)]
	for i, v := range x {
		y[i] += a * v
	}
}

// MulAxpy adds a (w * x) to y.
func MulAxpy(a float64, w, x, y []float64) {
	for i, v := range x {
		y[i] += a * w[i] * v
	}
}

// Mul sets dst to x * y. dst may be x or y.
func Mul(dst, x, y []float64) {
	for i, v := range x {
		dst[i] = v * y[i]
	}
}

// Affine sets dst to (x - shift) scale. dst may be x.
func Affine(dst, x []float64, shift, scale float64) {
	for i, v := range x {
		dst[i] = (v - shift) * scale
	}
}

// Rotate sets (x, y) to (c x + s y, c y - s x).
func Rotate(x, y []float64, c, s float64) {
	for i, v := range x {
		x[i], y[i] = c*v+s*y[i], c*y[i]-s*v
	}
}

// ShiftedSums returns the sums of w (x - shift) and w (x - shift)^2. A nil w
// stands for ones.
func ShiftedSums(x, w []float64, shift float64) (sum, squares float64) {
	for i, v := range x {
		d := v - shift
		wd := d
		if w != nil {
			wd *= w[i]
		}
		sum += wd
		squares += wd * d
	}
	return sum, squares
}

// Range returns the least and greatest entry of x, which is not empty. With a
// NaN in x the result is unspecified.
func Range(x []float64) (lo, hi float64) {
	lo, hi = x[0], x[0]
	for _, v := range x {
		lo, hi = min(lo, v), max(hi, v)
	}
	return lo, hi
}

// Exp sets dst to exp(x), within 2 ulp. dst may be x.
func Exp(dst, x []float64) {
	for i, v := range x {
		dst[i] = math.Exp(v)
	}
}

// Log1p sets dst to log(1 + x) for finite x >= 0, within 2 ulp. dst may be x.
func Log1p(dst, x []float64) {
	for i, v := range x {
		dst[i] = math.Log1p(v)
	}
}

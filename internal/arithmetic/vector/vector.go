// Package vector holds the small operations on whole vectors that the solvers share.
package vector

import (
	"math"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
)

// AddScaled sets dst to x + a y. dst may be x, but not y.
func AddScaled(dst, x []float64, a float64, y []float64) {
	copy(dst, x)
	kernel.Axpy(a, y, dst)
}

// Scale sets dst to a x. dst may be x.
func Scale(dst []float64, a float64, x []float64) { kernel.Affine(dst, x, 0, a) }

// Ldexp sets dst to x times 2^exponent, which itself need not be in range. dst may be x.
func Ldexp(dst, x []float64, exponent int) {
	for i, v := range x {
		dst[i] = math.Ldexp(v, exponent)
	}
}

// Normalized returns x over the power of two that brings its largest magnitude
// near 1, and the exponent of that power. Its squares then neither overflow nor vanish.
func Normalized(x []float64) (scaled []float64, exponent int) {
	_, exponent = math.Frexp(MaxAbs(x))
	scaled = make([]float64, len(x))
	Ldexp(scaled, x, -exponent)
	return scaled, exponent
}

// SubtractFrom sets x to v - x.
func SubtractFrom(x, v []float64) {
	for i := range x {
		x[i] = v[i] - x[i]
	}
}

// Norm returns the Euclidean norm of x.
func Norm(x []float64) float64 { return math.Sqrt(kernel.Dot(x, x)) }

// MaxAbs returns the largest magnitude in x, or NaN if x holds one.
func MaxAbs(x []float64) float64 {
	var largest float64
	for _, v := range x {
		largest = max(largest, math.Abs(v))
	}
	return largest
}

// Finite reports whether none of the values is infinite or NaN.
func Finite(values ...float64) bool { return MaxAbs(values) <= math.MaxFloat64 }

// FirstNotFinite returns the position of the first infinity or NaN in x, or -1.
func FirstNotFinite(x []float64) int {
	for i, v := range x {
		if !Finite(v) {
			return i
		}
	}
	return -1
}

// Support lists the positions of the non-zeros of x.
func Support(x []float64) (index []int) {
	for j, v := range x {
		if v != 0 {
			index = append(index, j)
		}
	}
	return index
}

// Indices returns 0 to n-1.
func Indices(n int) []int {
	index := make([]int, n)
	for i := range index {
		index[i] = i
	}
	return index
}

// Pick returns the values at the listed positions, or nil if values is nil.
func Pick[T any](values []T, positions []int) []T {
	if values == nil {
		return nil
	}
	picked := make([]T, len(positions))
	for k, i := range positions {
		picked[k] = values[i]
	}
	return picked
}

// Log sets dst to the logarithms of the positive x, to within the rounding of the
// largest of them in size.
func Log(dst, x []float64) {
	if len(x) == 0 {
		return
	}
	least, most := kernel.Range(x)
	if !Finite(1/least, most/least) {
		for i, v := range x {
			dst[i] = math.Log(v)
		}
		return
	}
	kernel.Affine(dst, x, least, 1/least)
	kernel.Log1p(dst, dst[:len(x)])
	kernel.Affine(dst, dst[:len(x)], -math.Log(least), 1)
}

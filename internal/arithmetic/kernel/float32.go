package kernel

// Float is the type of stored data. A kernel widens float32 as it reads it, so
// it gives the bits that it would on a float64 copy, except under NEON, where
// the float32 kernels are the portable ones.
//
// Kernels that are called on short vectors have a twin here rather than a type
// parameter, which would keep them from being inlined.
type Float interface{ float32 | float64 }

// Dot32 is Dot for a float32 x.
func Dot32(x []float32, y []float64) float64 { return dot32(x, y[:len(x)]) }

// Axpy32 is Axpy for a float32 x.
func Axpy32(a float64, x []float32, y []float64) { axpy32(a, x, y[:len(x)]) }

// MulAxpy32 is MulAxpy for a float32 x.
func MulAxpy32(a float64, w []float64, x []float32, y []float64) {
	mulAxpy32(a, w[:len(x)], x, y[:len(x)])
}

// Affine32 is Affine for a float32 x.
func Affine32(dst []float64, x []float32, shift, scale float64) {
	affine32(dst[:len(x)], x, shift, scale)
}

// ShiftedSums32 is ShiftedSums for a float32 x.
func ShiftedSums32(x []float32, w []float64, shift float64) (sum, squares float64) {
	if w != nil {
		w = w[:len(x)]
	}
	return shiftedSums32(x, w, shift)
}

// Dots32 is Dots for float32 columns.
func Dots32(columns [][]float32, lo int, v, out []float64) {
	checkRange(columns, lo, lo+len(v))
	dots32(columns, lo, v, out[:len(columns)])
}

// Combine32 is Combine for float32 columns.
func Combine32(columns [][]float32, lo int, weights, y []float64) {
	checkRange(columns, lo, lo+len(y))
	combine32(columns, lo, weights[:len(columns)], y)
}

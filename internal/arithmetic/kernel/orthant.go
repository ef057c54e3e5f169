package kernel

import "math"

// These kernels serve the terms threshold |x| + ridge x^2/2, entry by entry. An
// entry has a kink at 0 if its threshold is positive.

// Subgradient sets dst to g less the subgradient of the term at x that is nearest to g.
func Subgradient(dst, x, g, threshold, ridge []float64) {
	subgradient(dst[:len(x)], x, g[:len(x)], threshold[:len(x)], ridge[:len(x)])
}

// KeepOutward sets v to 0 where x is at a kink, and v does not have the sign of descent.
func KeepOutward(v, x, descent, threshold []float64) {
	keepOutward(v[:len(x)], x, descent[:len(x)], threshold[:len(x)])
}

// StepToKinks sets to to x + length d, or to 0 where that would pass a kink, and
// overshoot to the difference that this makes.
func StepToKinks(to, overshoot, x, d, threshold []float64, length float64) {
	stepToKinks(to[:len(x)], overshoot[:len(x)], x, d[:len(x)], threshold[:len(x)], length)
}

func subgradientPortable(dst, x, g, threshold, ridge []float64) {
	for i, v := range x {
		switch {
		case v != 0:
			dst[i] = g[i] - math.Copysign(threshold[i], v) - ridge[i]*v
		case math.Abs(g[i]) <= threshold[i]:
			dst[i] = 0
		default:
			dst[i] = g[i] - math.Copysign(threshold[i], g[i])
		}
	}
}

func keepOutwardPortable(v, x, descent, threshold []float64) {
	for i := range x {
		if x[i] == 0 && threshold[i] > 0 && !(v[i]*descent[i] > 0) {
			v[i] = 0
		}
	}
}

func stepToKinksPortable(to, overshoot, x, d, threshold []float64, length float64) {
	for i, v := range x {
		to[i], overshoot[i] = v+length*d[i], 0
		if to[i]*v < 0 && threshold[i] > 0 {
			to[i], overshoot[i] = 0, -to[i]
		}
	}
}

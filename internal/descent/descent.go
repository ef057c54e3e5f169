// Package descent holds the steps of the general minimizers. A method is its
// state and a Step, which reports whether it moved. When to stop is left to
// the caller: package optimize, or the driver of the classic lasso algorithms.
package descent

import (
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/kernel"
)

// rounding is the relative difference below which two values of a function
// are not trusted to say which point is lower.
const rounding = 1e-13

// A Func returns f(x) and stores its gradient.
type Func func(x, gradient []float64) float64

// A Point is a position with the function's value and gradient there.
type Point struct {
	X, Gradient []float64
	Value       float64
}

// NewPoint evaluates f at a copy of x.
func NewPoint(f Func, x []float64) Point {
	p := Point{X: slices.Clone(x), Gradient: make([]float64, len(x))}
	p.Value = f(p.X, p.Gradient)
	return p
}

// Finite reports whether the value and gradient are all numbers.
func (p *Point) Finite() bool {
	return math.Abs(p.Value) <= math.MaxFloat64 && MaxAbs(p.Gradient) <= math.MaxFloat64
}

func (p *Point) clone() Point {
	return Point{X: slices.Clone(p.X), Gradient: slices.Clone(p.Gradient), Value: p.Value}
}

// AddScaled sets dst to x + a y. dst may be x, but not y.
func AddScaled(dst, x []float64, a float64, y []float64) {
	copy(dst, x)
	kernel.Axpy(a, y, dst)
}

// Scale sets dst to a x. dst may be x.
func Scale(dst []float64, a float64, x []float64) { kernel.Affine(dst, x, 0, a) }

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

// secant returns s's and s'y, where s and y are the changes in position and
// gradient from one point to another.
func secant(from, to *Point) (ss, sy float64) {
	for i, x := range to.X {
		s := x - from.X[i]
		ss += s * s
		sy += s * (to.Gradient[i] - from.Gradient[i])
	}
	return ss, sy
}

// firstStep is a multiple of the gradient to try when nothing is known of the
// curvature: it moves x by its own size, or by 1.
func firstStep(p *Point) float64 {
	return max(MaxAbs(p.X), 1) / max(MaxAbs(p.Gradient), 1e-300)
}

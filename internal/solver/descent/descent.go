// Package descent holds the steps of the general minimizers. A method is its
// state and a Step, which reports whether it moved. When to stop is left to
// the caller: package optimize, or the driver of the classic lasso algorithms.
package descent

import (
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/vector"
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
func (p *Point) Finite() bool { return vector.Finite(p.Value) && vector.Finite(p.Gradient...) }

func (p *Point) clone() Point {
	return Point{X: slices.Clone(p.X), Gradient: slices.Clone(p.Gradient), Value: p.Value}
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

// FirstStep is a multiple of the gradient to try when nothing is known of the
// curvature: it moves x by its own size, or by 1.
func FirstStep(p *Point) float64 {
	return max(vector.MaxAbs(p.X), 1) / max(vector.MaxAbs(p.Gradient), 1e-300)
}

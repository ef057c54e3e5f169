package descent

import (
	"math"

	"github.com/riata-solver/riata/internal/arithmetic/vector"
)

// NewtonCG is the inexact Newton method. It solves H d = -gradient by conjugate
// gradients to a relative residual of min(1/2, sqrt(|gradient| / |first
// gradient|)), or until the curvature is not positive, and searches along d.
type NewtonCG struct {
	walker
	// Hessian multiplies by the Hessian at X. It starts as a forward difference
	// of the gradient.
	Hessian Product
	// Precondition, if set, approximates the Hessian's inverse.
	Precondition Product
	// Invert multiplies by that inverse. It starts as the conjugate gradients.
	Invert Product

	ended     func() bool
	firstNorm float64
}

// NewNewtonCG starts at x. A linear solve is cut short once ended reports true.
func NewNewtonCG(f Func, x []float64, ended func() bool) *NewtonCG {
	m := &NewtonCG{walker: newWalker(f, x), ended: ended}
	m.Hessian, m.Invert, m.firstNorm = m.difference, m.solve, vector.Norm(m.Gradient)
	return m
}

// Step takes one Newton step, or a gradient step where that fails.
func (m *NewtonCG) Step() bool {
	m.Invert(m.direction, m.Gradient)
	if vector.Scale(m.direction, -1, m.direction); m.search(1) {
		return true
	}
	vector.Scale(m.direction, -1, m.Gradient)
	return m.search(FirstStep(&m.Point))
}

func (m *NewtonCG) solve(dst, v []float64) {
	cg, norm := NewCG(m.Hessian, m.Precondition, v), vector.Norm(v)
	cg.Solve(min(0.5, math.Sqrt(norm/m.firstNorm))*norm, math.MaxInt, m.ended)
	copy(dst, cg.X)
}

func (m *NewtonCG) difference(dst, v []float64) {
	const rootEpsilon = 1.0 / (1 << 26)
	h, shifted := rootEpsilon*(1+vector.Norm(m.X))/vector.Norm(v), m.previous.X
	vector.AddScaled(shifted, m.X, h, v)
	m.f(shifted, dst)
	vector.AddScaled(dst, dst, -1, m.Gradient)
	vector.Scale(dst, 1/h, dst)
}

package descent

import (
	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
)

// CG is the method of conjugate gradients for M x = b, where M is symmetric.
type CG struct {
	// X is the iterate, and Residual is b - M X as the recurrence has it.
	X, Residual []float64

	multiply, precondition Product
	direction, product     []float64
	size                   float64 // residual times preconditioned residual, at the last step
}

// NewCG starts at x = 0. precondition approximates the inverse of M, or is nil.
func NewCG(multiply, precondition Product, b []float64) *CG {
	n := len(b)
	m := &CG{
		X: make([]float64, n), Residual: make([]float64, n),
		multiply: multiply, precondition: precondition,
		direction: make([]float64, n), product: make([]float64, n),
	}
	copy(m.Residual, b)
	return m
}

// Step minimizes x'Mx/2 - b'x along the next conjugate direction d. It does
// not move if d'Md is not positive.
func (m *CG) Step() bool {
	z := m.Residual
	if m.precondition != nil {
		z = m.product
		m.precondition(z, m.Residual)
	}
	size := kernel.Dot(m.Residual, z)
	if m.size > 0 {
		vector.Scale(m.direction, size/m.size, m.direction)
	}
	kernel.Axpy(1, z, m.direction)
	m.size = size

	m.multiply(m.product, m.direction)
	curvature := kernel.Dot(m.direction, m.product)
	if !(curvature > 0) {
		return false
	}
	kernel.Axpy(size/curvature, m.direction, m.X)
	kernel.Axpy(-size/curvature, m.product, m.Residual)
	return true
}

// Solve steps until the residual's norm is at most target, the curvature is not
// positive, the limit is reached, or ended reports true.
func (m *CG) Solve(target float64, limit int, ended func() bool) {
	// Rounding costs conjugacy, so n steps are not always enough.
	limit = min(limit, 4*len(m.X)+10)
	for limit > 0 && vector.Norm(m.Residual) > target && !ended() && m.Step() {
		limit--
	}
}

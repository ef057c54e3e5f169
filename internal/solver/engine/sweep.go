package engine

import (
	"math"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/linalg"
	"github.com/riata-solver/riata/internal/model/penalty"
)

// sweep minimizes over each block in turn, and returns the largest violation
// that it met, or 0 if the budget is spent.
func (p *subproblem) sweep(target float64) (worst float64) {
	if !p.budget.take() {
		return 0
	}
	p.scratch = zeroed(p.scratch, len(p.point))
	g := p.scratch
	for k := range p.set.blocks {
		b := &p.set.blocks[k]
		for i := b.lo; i < b.hi; i++ {
			g[i] = p.model.gradient(i)
		}
		violation := b.violation(p.point, g)
		if violation > worst {
			worst = violation
		}
		switch {
		case violation <= target/4:
		case b.scalar():
			q := p.safeCurvature(b, p.model.diagonal(b.lo))
			p.moveTo(b.lo, b.Minimize(g[b.lo]+q*p.point[b.lo], q))
		default:
			p.updateBlock(b, g[b.lo:b.hi])
		}
	}
	p.model.settle()
	return worst
}

// safeCurvature raises q until the block's problem is convex, unless the model
// is exact: a long jump on an inexact model could go uphill.
func (p *subproblem) safeCurvature(b *block, q float64) float64 {
	if b.byFixedPoint {
		return max(q, 1e-300)
	}
	return max(q, 1.05*b.Penalty.Concavity(), 1e-300)
}

func (p *subproblem) moveTo(i int, value float64) {
	if value != p.point[i] {
		p.model.move(i, value-p.point[i])
		p.point[i] = value
	}
}

// A shape describes a block's part of the Hessian.
type shape struct {
	largest float64 // eigenvalue
	// The eigendecomposition, for a block of at most largestExactBlock.
	values  []float64
	vectors [][]float64
}

const largestExactBlock = 200

func (p *subproblem) shapeOf(b *block) *shape {
	if b.shape != nil {
		return b.shape
	}
	b.shape = &shape{}
	if b.hi-b.lo > largestExactBlock {
		b.shape.largest = p.largestEigenvalue(b)
		return b.shape
	}
	b.shape.values, b.shape.vectors = linalg.Eigen(nil, p.model.submatrix(b.lo, b.hi))
	b.shape.largest = b.shape.values[0]
	for k, value := range b.shape.values {
		b.shape.values[k] = max(value, 1e-14*b.shape.largest, 1e-300)
	}
	return b.shape
}

// largestEigenvalue estimates it by the power method. A proximal step descends
// with any estimate above half the truth.
func (p *subproblem) largestEigenvalue(b *block) (largest float64) {
	v, hv := make([]float64, len(p.point)), make([]float64, len(p.point))
	var members []int
	for i := b.lo; i < b.hi; i++ {
		members, v[i] = append(members, i), math.Sin(float64(i*i+1))
		largest = max(largest, p.model.diagonal(i))
	}
	for range 20 {
		kernel.Affine(v, v, 0, 1/max(penalty.Norm(v), 1e-300))
		p.model.product(members, v, hv)
		largest = max(largest, penalty.Norm(hv))
		copy(v, hv)
	}
	return 1.1 * largest
}

// updateBlock minimizes over one block, whose gradient is -g: exactly where the
// term allows it, and otherwise by proximal steps.
func (p *subproblem) updateBlock(b *block, g []float64) {
	s, x := p.shapeOf(b), p.point[b.lo:b.hi]
	p.blockScratch = zeroed(p.blockScratch, 3*len(x))
	work := p.blockScratch
	next, rotated, change := work[:len(x)], work[len(x):2*len(x)], work[2*len(x):]
	if b.quadratic && b.L1 == 0 && b.Threshold > 0 && s.vectors != nil {
		kernel.Dots(s.vectors, 0, g, rotated)
		kernel.Dots(s.vectors, 0, x, change)
		kernel.MulAxpy(1, s.values, change, rotated)
		b.MinimizeRotated(rotated, s.values)
		kernel.Combine(s.vectors, 0, rotated, next)
	} else {
		q := p.safeCurvature(b, s.largest)
		copy(next, x)
		for range 8 {
			copy(change, next)
			for i := range next {
				next[i] = g[i] + q*next[i]
			}
			if b.Prox(next, q); s.vectors == nil {
				break
			}
			kernel.Axpy(-1, next, change)
			kernel.Dots(s.vectors, 0, change, rotated)
			kernel.Mul(rotated, rotated, s.values)
			kernel.Combine(s.vectors, 0, rotated, g)
		}
	}
	for i, value := range next {
		p.moveTo(b.lo+i, value)
	}
}

package subproblem

import (
	"math"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/linalg"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/solver/engine/effort"
	"github.com/riata-solver/riata/internal/solver/engine/workset"
)

// A sweeper is the workspace of coordinate descent.
type sweeper struct {
	shapes           []*shape // by the position of a block's first coefficient; nil until needed
	gradients, block []float64
}

func (s *sweeper) forget()         { s.shapes = s.shapes[:0] }
func (s *sweeper) keep(kept []int) { s.shapes = vector.Compact(s.shapes, kept) }

// sweep minimizes over each block in turn, and returns the largest violation
// that it met, or 0 if the budget is spent.
func (p *Solver) sweep(target float64) (worst float64) {
	if !p.budget.Take(effort.Sweeps) {
		return 0
	}
	p.zeros(&p.sweeper.gradients)
	g := p.sweeper.gradients
	for k := range p.set.Blocks {
		b := &p.set.Blocks[k]
		for i := b.Lo; i < b.Hi; i++ {
			g[i] = p.model.gradient(i)
		}
		violation := b.ScaledViolation(p.point, g)
		if violation > worst {
			worst = violation
		}
		switch {
		case violation <= target/skipDivisor:
		case b.Scalar():
			q := p.safeCurvature(b, p.model.diagonal(b.Lo))
			p.moveTo(b.Lo, b.Minimize(g[b.Lo]+q*p.point[b.Lo], q))
		default:
			p.updateBlock(b, g[b.Lo:b.Hi])
		}
	}
	p.model.settle()
	return worst
}

// safeCurvature raises q until the block's problem is convex, unless the model
// is exact: a long jump on an inexact model could go uphill.
func (p *Solver) safeCurvature(b *workset.Block, q float64) float64 {
	if b.ByFixedPoint {
		return max(q, tiny)
	}
	return max(q, convexMargin*b.Penalty.Concavity(), tiny)
}

func (p *Solver) moveTo(i int, value float64) {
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

func (p *Solver) shapeOf(b *workset.Block) *shape {
	for len(p.sweeper.shapes) <= b.Lo {
		p.sweeper.shapes = append(p.sweeper.shapes, nil)
	}
	if p.sweeper.shapes[b.Lo] == nil {
		p.sweeper.shapes[b.Lo] = p.newShape(b)
	}
	return p.sweeper.shapes[b.Lo]
}

func (p *Solver) newShape(b *workset.Block) *shape {
	s := &shape{}
	if b.Hi-b.Lo > largestExactBlock {
		s.largest = p.largestEigenvalue(b)
		return s
	}
	s.values, s.vectors = linalg.Eigen(nil, p.model.submatrix(b.Lo, b.Hi))
	s.largest = s.values[0]
	for k, value := range s.values {
		s.values[k] = max(value, rounding*s.largest, tiny)
	}
	return s
}

// largestEigenvalue estimates it by the power method. A proximal step descends
// with any estimate above half the truth.
func (p *Solver) largestEigenvalue(b *workset.Block) (largest float64) {
	v, hv := make([]float64, len(p.point)), make([]float64, len(p.point))
	var members []int
	for i := b.Lo; i < b.Hi; i++ {
		members, v[i] = append(members, i), math.Sin(float64(i*i+1))
		largest = max(largest, p.model.diagonal(i))
	}
	return max(largest, linalg.LargestEigenvalue(v, func(v []float64) {
		p.model.product(members, v, hv)
		copy(v, hv)
	}, p.budget.Cancelled))
}

// updateBlock minimizes over one block, whose gradient is -g: exactly where the
// term allows it, and otherwise by proximal steps.
func (p *Solver) updateBlock(b *workset.Block, g []float64) {
	s, x := p.shapeOf(b), p.point[b.Lo:b.Hi]
	p.sweeper.block = vector.Zeroed(p.sweeper.block, 3*len(x))
	work := p.sweeper.block
	next, rotated, change := work[:len(x)], work[len(x):2*len(x)], work[2*len(x):]
	if b.Net && b.L1 == 0 && b.Threshold > 0 && s.vectors != nil {
		kernel.Dots(s.vectors, 0, g, rotated)
		kernel.Dots(s.vectors, 0, x, change)
		kernel.MulAxpy(1, s.values, change, rotated)
		b.MinimizeRotated(rotated, s.values)
		kernel.Combine(s.vectors, 0, rotated, next)
	} else {
		q := p.safeCurvature(b, s.largest)
		copy(next, x)
		for range proximalSteps {
			copy(change, next)
			for i := range next {
				next[i] = g[i] + q*next[i]
			}
			b.Prox(next, q)
			if s.vectors == nil {
				break
			}
			kernel.Axpy(-1, next, change)
			kernel.Dots(s.vectors, 0, change, rotated)
			kernel.Mul(rotated, rotated, s.values)
			kernel.Combine(s.vectors, 0, rotated, g)
		}
	}
	for i, value := range next {
		p.moveTo(b.Lo+i, value)
	}
}

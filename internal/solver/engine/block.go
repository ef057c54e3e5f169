package engine

import (
	"math"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/model/penalty"
)

// A block is a run of the working set's coefficients under one penalty term.
type block struct {
	penalty.Term
	id     int
	lo, hi int
	// norm is the root mean square of the block's columns, which makes
	// violations comparable across blocks.
	norm float64
	// A quadratic term's function of the magnitude r is Threshold r + bend r^2/2.
	// A plain block is one coefficient under such a term. It is the usual case,
	// and the loops over blocks spell it out to save the dynamic calls.
	bend             float64
	quadratic, plain bool
	byFixedPoint     bool
	shape            *shape // of the Hessian; see sweep.go
}

func (b *block) scalar() bool { return b.hi-b.lo == 1 }

func (b *block) setTerm(term penalty.Term) {
	elasticNet, quadratic := term.Penalty.(penalty.ElasticNet)
	b.Term, b.quadratic = term, quadratic || term.Strength == 0
	b.bend, b.plain = term.Strength*(1-elasticNet.Alpha), b.quadratic && b.scalar()
}

// derivatives returns the slope and curvature of the penalty at magnitude r.
func (b *block) derivatives(r float64) (slope, curvature float64) {
	if b.quadratic {
		return b.Threshold + b.bend*r, b.bend
	}
	return b.Penalty.Derivatives(r, b.Strength)
}

// plainValue returns the term of a plain block at x.
func (b *block) plainValue(x float64) float64 {
	r := math.Abs(x)
	return r * (b.Threshold + b.bend*r/2)
}

// kinked reports whether the term has no second derivative at 0.
func (b *block) kinked() bool { return b.Threshold > 0 || !b.quadratic }

// pinned reports whether a single coefficient sits at a kink or a limit.
func (b *block) pinned(x float64) bool { return x == b.Lower || x == b.Upper || x == 0 && b.kinked() }

// violation measures how far the block is from optimal, in units of the residual.
func (b *block) violation(x, g []float64) float64 {
	from := x[b.lo]
	if b.plain && from != b.Lower && from != b.Upper {
		if from == 0 {
			return positivePart(math.Abs(g[b.lo])-b.Threshold) / b.norm
		}
		return math.Abs(g[b.lo]-math.Copysign(b.Threshold, from)-b.bend*from) / b.norm
	}
	if !b.byFixedPoint {
		return b.Violation(x[b.lo:b.hi], g[b.lo:b.hi]) / b.norm
	}
	q := b.norm * b.norm
	to := b.Minimize(g[b.lo]+q*from, q)
	if to == from {
		return 0
	}
	_, curvature := b.derivatives(max(math.Abs(from), math.Abs(to)))
	return min(q+max(curvature, 0), math.MaxFloat64) * math.Abs(to-from) / b.norm
}

// fenchelGap returns term(x) + term*(u) - x'u on the block, which is never negative.
func (b *block) fenchelGap(x, u []float64) float64 {
	if b.plain && math.Abs(u[b.lo]) <= b.Threshold {
		return b.plainValue(x[b.lo]) - x[b.lo]*u[b.lo]
	}
	x, u = x[b.lo:b.hi], u[b.lo:b.hi]
	return b.Value(x) + b.Conjugate(u) - kernel.Dot(x, u)
}

func positivePart(x float64) float64 { return (x + math.Abs(x)) / 2 }

package workset

import (
	"math"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/model/penalty"
)

// A Block is a run of the working set's coefficients under one penalty term.
type Block struct {
	penalty.Term
	ID     int
	Lo, Hi int
	// Norm is the root mean square of the block's columns, which makes
	// violations comparable across blocks.
	Norm float64
	// Net is set if the term is an elastic net: Threshold r + Ridge r^2/2 at
	// magnitude r. ScalarNet is set if the block is also one coefficient. That is
	// the usual case, and loops over blocks spell it out to save the dynamic calls.
	Ridge          float64
	Net, ScalarNet bool
	// ByFixedPoint is set if the violation is the length of a coordinate step.
	ByFixedPoint bool
}

// Scalar reports whether the block is one coefficient.
func (b *Block) Scalar() bool { return b.Hi-b.Lo == 1 }

func (b *Block) setTerm(term penalty.Term) {
	elasticNet, net := term.Penalty.(penalty.ElasticNet)
	b.Term, b.Net = term, net || term.Strength == 0
	b.Ridge, b.ScalarNet = term.Strength*(1-elasticNet.Alpha), b.Net && b.Scalar()
}

// Derivatives returns the slope and curvature of the penalty at magnitude r.
func (b *Block) Derivatives(r float64) (slope, curvature float64) {
	if b.Net {
		return b.Threshold + b.Ridge*r, b.Ridge
	}
	return b.Penalty.Derivatives(r, b.Strength)
}

func (b *Block) scalarNetValue(x float64) float64 {
	r := math.Abs(x)
	return r * (b.Threshold + b.Ridge*r/2)
}

// Kinked reports whether the term has no second derivative at 0.
func (b *Block) Kinked() bool { return b.Threshold > 0 || !b.Net }

// Pinned reports whether a single coefficient sits at a kink or a limit.
func (b *Block) Pinned(x float64) bool { return b.AtLimit(x) || x == 0 && b.Kinked() }

// AtLimit reports whether a single coefficient sits at a limit.
func (b *Block) AtLimit(x float64) bool { return x == b.Lower || x == b.Upper }

// ScaledViolation measures how far the block is from optimal, in units of the
// residual. x and g are vectors over the whole set.
func (b *Block) ScaledViolation(x, g []float64) float64 {
	from := x[b.Lo]
	if b.ScalarNet && !b.AtLimit(from) {
		if from == 0 {
			return positivePart(math.Abs(g[b.Lo])-b.Threshold) / b.Norm
		}
		return math.Abs(g[b.Lo]-math.Copysign(b.Threshold, from)-b.Ridge*from) / b.Norm
	}
	if !b.ByFixedPoint {
		return b.Violation(x[b.Lo:b.Hi], g[b.Lo:b.Hi]) / b.Norm
	}
	q := b.Norm * b.Norm
	to := b.Minimize(g[b.Lo]+q*from, q)
	if to == from {
		return 0
	}
	_, curvature := b.Derivatives(max(math.Abs(from), math.Abs(to)))
	return min(q+max(curvature, 0), math.MaxFloat64) * math.Abs(to-from) / b.Norm
}

// FenchelGap returns term(x) + term*(u) - x'u on the block, which is never negative.
func (b *Block) FenchelGap(x, u []float64) float64 {
	if b.ScalarNet && math.Abs(u[b.Lo]) <= b.Threshold {
		return b.scalarNetValue(x[b.Lo]) - x[b.Lo]*u[b.Lo]
	}
	x, u = x[b.Lo:b.Hi], u[b.Lo:b.Hi]
	return b.Value(x) + b.Conjugate(u) - kernel.Dot(x, u)
}

func positivePart(x float64) float64 { return (x + math.Abs(x)) / 2 }

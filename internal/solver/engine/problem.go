// Package engine is the default solver, for every smooth loss and every penalty
// on blocks. docs/engine.md explains it.
//
// This package is the driver: it follows the path, takes proximal Newton steps
// and certifies the result. It alone changes the working set (workset). It asks
// screen which blocks belong there, and subproblem for the minimum of each
// quadratic model. Those two share nothing but what they read.
package engine

import (
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/penalty"
	"github.com/riata-solver/riata/internal/solver/engine/workset"
)

// A Problem is to minimize, over standardized coefficients b,
//
//	Loss(intercepts + X b) + sum over blocks of Penalty(|b_block|; lambda factor)
//
// A block is one group of columns: for all outputs if Shared, else for each.
type Problem struct {
	X    *matrix.View
	Loss family.Loss
	// Intercept asks for the intercepts that the family's Start lists.
	Intercept bool

	Penalty penalty.Penalty
	// Groups lists the columns of each group; nil puts each column in its own.
	Groups [][]int
	Shared bool
	// Factors multiply lambda for each group: 0 leaves it unpenalized and +Inf
	// leaves it out. nil stands for ones.
	Factors []float64
	// L1Factors, if set, add lambda factor |b_block|_1 for each group.
	L1Factors []float64
	// Lower and Upper, if set, limit each column's coefficient. Every block must
	// then be a single coefficient.
	Lower, Upper []float64

	// Negligible is a loss that rounding cannot tell from 0.
	Negligible float64
	// Uncertainty is the relative error in X'X when X only stands in for the
	// data. The certificate allows for it.
	Uncertainty float64
}

// Quadratic reports whether the loss is its own quadratic model.
func (p *Problem) Quadratic() bool {
	_, squares := p.Loss.(family.Squares)
	return squares
}

// Convex reports whether the penalty is convex.
func (p *Problem) Convex() bool { return p.Penalty.Concavity() == 0 }

// HasDual reports whether the certificate is a duality gap.
func (p *Problem) HasDual() bool {
	_, dual := p.Loss.(family.Dual)
	_, bounded := p.Loss.(family.Bounded)
	return (dual || bounded) && p.Convex()
}

// Selects reports whether the penalty can hold coefficients at exactly 0.
func (p *Problem) Selects() bool { return p.Penalty.Threshold(1, 1) > 0 }

// Unpenalized returns a copy with each coefficient a block of its own, and no penalty.
func (p *Problem) Unpenalized() *Problem {
	free := *p
	free.Penalty, free.Factors = penalty.ElasticNet{}, make([]float64, p.X.Cols)
	free.Groups, free.Shared, free.L1Factors = nil, false, nil
	return &free
}

// Layout numbers the problem's blocks.
func (p *Problem) Layout() *workset.Layout {
	return workset.NewLayout(workset.Structure{X: p.X, Outputs: p.Loss.Outputs(), Penalty: p.Penalty, Groups: p.Groups, Shared: p.Shared,
		Factors: p.Factors, L1Factors: p.L1Factors, Lower: p.Lower, Upper: p.Upper}, p.Quadratic())
}

// Package engine is the default solver, for every family and penalty.
//
// It has three layers. Screening (screen.go) keeps a small working set of
// blocks and checks all the others. Proximal Newton steps (step.go) replace the
// loss by a quadratic model, which for the Gaussian family is exact. Each
// subproblem (subproblem.go) is solved by coordinate descent and by Newton's
// method on the non-zero coefficients. The certificate (certificate.go) uses
// the coefficients alone, and none of the solver's other state.
package engine

import (
	"math"

	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/penalty"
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
	_, gaussian := p.Loss.(family.Squares)
	return gaussian
}

// Convex reports whether the penalty is convex.
func (p *Problem) Convex() bool { return p.Penalty.Concavity() == 0 }

// HasDual reports whether the certificate is a duality gap.
func (p *Problem) HasDual() bool {
	_, dual := p.Loss.(family.Dual)
	return dual && p.Convex()
}

// Selects reports whether the penalty can hold coefficients at exactly 0.
func (p *Problem) Selects() bool { return p.Penalty.Threshold(1, 1) > 0 }

// A layout numbers the blocks of a problem and builds them on demand. The
// coordinate of column j for output k is k Cols + j.
type layout struct {
	*Problem
	outputs, groups int
	// scalar is set if block i is just coordinate i.
	scalar bool
	// jumps is set if zero must beat every other value of a coefficient, and not
	// only those nearby. That takes the exact curvature of a quadratic loss.
	jumps bool
	// byFixedPoint is set if optimality is measured by the length of a
	// coordinate step, since the penalty's slope is not a reliable guide.
	byFixedPoint bool
}

func newLayout(p *Problem) layout {
	l := layout{Problem: p, outputs: p.Loss.Outputs(), groups: p.X.Cols}
	if p.Groups != nil {
		l.groups = len(p.Groups)
	}
	l.scalar = p.Groups == nil && (l.outputs == 1 || !p.Shared)
	l.jumps = l.scalar && p.Quadratic() && !p.Convex()
	_, elasticNet := p.Penalty.(penalty.ElasticNet)
	l.byFixedPoint = l.jumps || l.scalar && p.Convex() && !elasticNet
	return l
}

func (l *layout) blocks() int {
	if l.Shared {
		return l.groups
	}
	return l.groups * l.outputs
}

// coordinates appends those of a block's columns that are not constant.
func (l *layout) coordinates(id int, list []int) []int {
	group := id % l.groups
	first, end := id/l.groups, id/l.groups+1
	if l.Shared {
		end = l.outputs
	}
	columns := []int{group}
	if l.Groups != nil {
		columns = l.Groups[group]
	}
	for output := first; output < end; output++ {
		for _, j := range columns {
			if l.X.Scale[j] > 0 {
				list = append(list, output*l.X.Cols+j)
			}
		}
	}
	return list
}

// columnOf returns the column of a coordinate, which for an intercept is that of ones.
func (l *layout) columnOf(coordinate int) int {
	switch {
	case coordinate < 0:
		return l.X.Cols
	case coordinate < l.X.Cols:
		return coordinate
	}
	return coordinate % l.X.Cols
}

func (l *layout) factor(id int) float64 {
	if l.Factors == nil {
		return 1
	}
	return l.Factors[id%l.groups]
}

// curvature returns the q at which a block's threshold is taken.
func (l *layout) curvature(id int) float64 {
	if !l.jumps {
		return math.Inf(1)
	}
	norm := l.X.Norm(id % l.groups)
	return norm * norm
}

// term returns the penalty on a block of the given size.
func (l *layout) term(id, size int, lambda float64) penalty.Term {
	t := unpenalized
	if id == noBlock {
		return t
	}
	group := id % l.groups
	t.Penalty, t.Strength = l.Penalty, lambda*l.factor(id)
	if l.L1Factors != nil {
		t.L1 = lambda * l.L1Factors[group]
		if size == 1 { // both norms are the absolute value
			t.Strength, t.L1 = t.Strength+t.L1, 0
		}
	}
	if l.Lower != nil {
		t.Lower, t.Upper = l.Lower[group], l.Upper[group]
	}
	t.Threshold = l.Penalty.Threshold(l.curvature(id), t.Strength)
	return t
}

// noBlock is the id of an intercept.
const noBlock = -1

var unpenalized = penalty.Term{Penalty: penalty.ElasticNet{}, Lower: math.Inf(-1), Upper: math.Inf(1)}

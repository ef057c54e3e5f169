package path

import (
	"context"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/linalg"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/model/family"
)

const (
	// leastCurvature is the share of the empty model's Hessian below which a direction counts as flat.
	leastCurvature = 1e-7
	// inertShare of that floor's diagonal bound is added too. Otherwise the step would be
	// rounding over rounding in a direction that never changes the loss, such as that
	// of a dummy on rows that are censored before the first event.
	inertShare = 1e-4
	// shortStep is a change of the linear predictor that is safely below 1.
	shortStep = 0.25
	// A direction recedes if changing the linear predictor by up to reach along it
	// raises the loss by less than noise times the null loss, and leaves it level.
	reach = 20
	noise = 1e-7
)

// recedes looks for a combination of columns along which the loss falls for ever. eta
// is the stacked linear predictor of a fit, and null that of the empty model.
//
// The tail of each loss is an exponential, on which Newton's step has length 1 however
// far out it starts. So the step at a minimum is next to 0, and where there is none it
// moves some row by at least 1. Once the tail is too flat to resolve, that step is lost
// in rounding. With the Hessians H at eta and H0 at null, and e = leastCurvature, it
// is therefore taken as the solution d of
//
//	X'(H + e H0) X d = X'(residual + e H0 (eta - null)),
//
// which in a flat direction goes on as far as the fit has come. The loss itself then
// judges the direction, so that a fit that is merely unfinished does not pass.
func recedes(ctx context.Context, x *matrix.View, columns []matrix.Column, loss family.Loss, eta, null []float64) bool {
	residual := make([]float64, len(eta))
	nullLoss := loss.Evaluate(null, residual)
	floor := loss.Hessian(nil)
	floor.Factor *= leastCurvature
	fitted := loss.Evaluate(eta, residual)
	factor := factorize(ctx, x, columns, loss.Hessian(nil), floor)
	if factor == nil {
		return false
	}
	// step returns X d for the right-hand side X'v, and its largest magnitude on the rows that count.
	step := func(v []float64) (change []float64, size float64) {
		d, change := make([]float64, len(columns)), make([]float64, len(eta))
		x.Dots(columns, v, d)
		factor.Solve(x.Team, d, math.MaxFloat64)
		x.Combine(columns, d, change)
		for i, curvature := range floor.Diagonal {
			if curvature > 0 {
				size = max(size, math.Abs(change[i]))
			}
		}
		return change, size
	}
	falls := func(change []float64, size float64) bool {
		far := slices.Clone(eta)
		kernel.Axpy(reach/size, change, far)
		fall := fitted - loss.Evaluate(far, residual)
		slope := kernel.Dot(residual, change) * reach / size
		return fall >= -noise*nullLoss && math.Abs(slope) <= 10*noise*nullLoss+math.Abs(fall)/10
	}
	pull := slices.Clone(eta)
	kernel.Axpy(-1, null, pull)
	floor.Apply(pull)
	kernel.Axpy(1, residual, pull)
	change, size := step(pull)
	if !(size > shortStep) {
		return false
	}
	if falls(change, size) {
		return true
	}
	// One inverse iteration rids the direction of its parts that are well curved.
	floor.Apply(change)
	return falls(step(change))
}

// factorize returns the Cholesky factor of X'(a + b) X with its inertShare, or nil if ctx ends first.
func factorize(ctx context.Context, x *matrix.View, columns []matrix.Column, a, b family.Hessian) *linalg.Cholesky {
	const batch = 16
	gram := matrix.Vectors(len(columns), len(columns))
	length := len(a.Diagonal)
	curved, other, bound := matrix.Vectors(min(batch, len(columns)), length), make([]float64, length), make([]float64, length)
	for lo := 0; lo < len(columns); lo += batch {
		if ctx.Err() != nil {
			return nil
		}
		hi := min(lo+batch, len(columns))
		for i, v := range curved[:hi-lo] {
			clear(v)
			columns[lo+i].Expand(x.Run(v, columns[lo+i].Output))
			copy(other, v)
			copy(bound, v)
			a.Apply(v)
			b.Apply(other)
			b.ApplyDiagonal(bound)
			kernel.Axpy(1, other, v)
			kernel.Axpy(inertShare, bound, v)
		}
		x.Cross(columns[:hi], curved[:hi-lo], gram[lo:hi], 0)
	}
	factor := new(linalg.Cholesky)
	factor.Append(x.Team, len(columns), func(i int, row []float64) { copy(row, gram[i]) })
	return factor
}

package path

import (
	"context"
	"math"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/penalty"
	"github.com/riata-solver/riata/internal/solver/engine"
	"github.com/riata-solver/riata/internal/solver/passes"
)

// Predictors separate outcomes if the loss falls for ever along some direction of the
// coefficients that the penalty leaves free. A solver then stops wherever the loss has
// grown too flat to tell, and reports convergence.

// A freedom reports whether nothing holds back column j's coefficient for one output, given those for all.
type freedom func(j, output int, values []float64) bool

func everyCoefficient(int, int, []float64) bool { return true }

func (q *Problem) withinLimits(j, output int, values []float64) bool {
	return q.standard.Lower == nil || q.standard.Lower[j] < values[output] && values[output] < q.standard.Upper[j]
}

// unpenalizedAt frees the coefficients on which the penalty at lambda is 0, or has levelled off.
func (q *Problem) unpenalizedAt(lambda float64) freedom {
	return func(j, output int, values []float64) bool {
		strength, size := lambda*q.plan.Penalty.Factor(j), math.Abs(values[output])
		if q.standard.Shared {
			size = penalty.Norm(values)
		}
		free := strength == 0
		if !free && size > 0 && !q.standard.Convex() {
			slope, _ := q.standard.Penalty.Derivatives(size, strength)
			free = slope == 0
		}
		return free && q.withinLimits(j, output, values)
	}
}

const (
	// A loss below vanishedLoss times the null loss shows that all outcomes are separated.
	// One below fadingLoss does too if the linear predictor spans more than widestSpan,
	// at which some fitted means are lost in the rounding of others.
	vanishedLoss = 1e-4
	fadingLoss   = 1e-2
	widestSpan   = 60
	// maxTested is the most coefficients whose Hessian is formed. Beyond it the span must do.
	maxTested = 2000
)

// runsAway reports whether a non-convex penalty has let the whole fit head for infinity.
func (q *Problem) runsAway(result engine.Result, nullLoss float64) bool {
	return !q.standard.Convex() && q.canSeparate(nullLoss) && result.Loss < fadingLoss*nullLoss &&
		(q.vanished(result, nullLoss) || spansWidely(linkOf(q.standard.X, result.Point)))
}

func (q *Problem) canSeparate(nullLoss float64) bool {
	return q.plan.Family.Traits().Separation != family.NeverSeparates && nullLoss > q.standard.Negligible
}

func (q *Problem) vanished(result engine.Result, nullLoss float64) bool {
	return q.plan.Family.Traits().Separation == family.SeparatesFully && result.Loss < vanishedLoss*nullLoss
}

func spansWidely(eta []float64) bool {
	lo, hi := kernel.Range(eta)
	return hi-lo > widestSpan
}

// separated reports whether the free coefficients of a result on x separate some
// outcomes. It costs nothing if there are none, and otherwise one Newton step on them.
func (q *Problem) separated(ctx context.Context, x *matrix.View, result engine.Result, nullLoss float64, free freedom) bool {
	if !q.canSeparate(nullLoss) {
		return false
	}
	var list, outputOf []int
	outputs := len(result.Intercepts)
	for at := range result.Values {
		if i := at / outputs; free(result.Columns[i], at%outputs, result.Values[i*outputs:][:outputs]) {
			list, outputOf = append(list, result.Columns[i]), append(outputOf, at%outputs)
		}
	}
	switch {
	case len(list) == 0:
		return false
	case q.vanished(result, nullLoss):
		return true
	case passes.Takes(&q.standard):
		for i := range list {
			list[i] += outputOf[i] * x.Cols
		}
		return result.Converged && passes.Flat(ctx, q.data.Problem, result.Point, list)
	case len(list) > maxTested:
		return spansWidely(linkOf(x, result.Point))
	}
	loss, null := q.data.NewLoss(), engine.Point{Intercepts: make([]float64, outputs)}
	if q.standard.Intercept {
		for output := range copy(null.Intercepts, loss.Start()) {
			list, outputOf = append(list, x.Cols), append(outputOf, output)
		}
	}
	columns := x.Columns(list)
	for i := range columns {
		columns[i].Output = outputOf[i]
	}
	return recedes(ctx, x, columns, loss, linkOf(x, result.Point), linkOf(x, null))
}

// linkOf returns the stacked linear predictor at a point, without the offset.
func linkOf(x *matrix.View, point engine.Point) []float64 {
	outputs := len(point.Intercepts)
	eta, columns := make([]float64, outputs*x.Rows), x.Columns(point.Columns)
	for output, intercept := range point.Intercepts {
		run, values := x.Run(eta, output), make([]float64, len(columns))
		for i := range values {
			values[i] = point.Values[i*outputs+output]
		}
		x.Combine(columns, values, run)
		kernel.Affine(run, run, -intercept, 1)
	}
	return eta
}

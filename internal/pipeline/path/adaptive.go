package path

import (
	"context"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/linalg"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/penalty"
	"github.com/riata-solver/riata/internal/model/setting"
	"github.com/riata-solver/riata/internal/pipeline/solve"
	"github.com/riata-solver/riata/internal/solver/engine"
	"github.com/riata-solver/riata/internal/solver/passes"
)

// initialRidge is the lambda, on standardized columns, of the initial estimate
// where the unpenalized fit does not exist or interpolates.
const initialRidge = 0.1

// adapt divides each column's factor by the size of its initial estimate m. The
// garrote, with b = k m and penalty lambda k for k >= 0, is that lasso with the
// sign of b held to that of m.
func (q *Problem) adapt(ctx context.Context) error {
	initial, err := q.initialEstimate(ctx)
	if err != nil {
		return err
	}
	if !initial.Converged {
		q.notes = append(q.notes, message.New("the initial estimate did not converge, so the penalty's weights are approximate"))
	}
	p, outputs := &q.plan.Penalty, len(initial.Intercepts)
	q.standard.Factors = make([]float64, q.plan.Features)
	for j := range q.standard.Factors {
		if p.Factor(j) > 0 {
			q.standard.Factors[j] = math.Inf(1)
		}
	}
	for i, j := range initial.Columns {
		q.standard.Factors[j] = p.Factor(j) / penalty.Norm(initial.Values[i*outputs:][:outputs])
	}
	if p.Kind.KeepsSigns {
		q.keepSigns(initial.Point)
	}
	return nil
}

func (q *Problem) keepSigns(initial engine.Point) {
	// An unpenalized column with no estimate reports a shrinkage of 0.
	q.initial = slices.Repeat([]float64{math.Inf(1)}, q.plan.Features)
	for i, j := range initial.Columns {
		q.initial[j] = initial.Values[i]
		if q.initial[j] > 0 {
			q.standard.Lower[j] = 0
		} else {
			q.standard.Upper[j] = 0
		}
	}
}

func (q *Problem) initialEstimate(ctx context.Context) (engine.Result, error) {
	start := q.data.Problem
	start.Penalty, start.Factors = penalty.ElasticNet{}, slices.Repeat([]float64{1}, q.plan.Features)
	start.Uncertainty = 0 // it concerns the objective, and only the coefficients are wanted
	varying := vector.Support(start.X.Scale)
	for _, j := range varying {
		start.Factors[j] = start.X.Norm(j) * start.X.Norm(j)
	}
	fit := func(lambda float64) (result engine.Result, nullLoss float64, err error) {
		solver, err := solve.NewDefault(ctx, &start, engine.Settings{Tolerance: 1e-13, Deadline: q.plan.Solving.Deadline})
		if err == nil {
			result, err = solver.Solve(ctx, lambda)
			result.Converged, nullLoss = result.Gap <= q.plan.Solving.Tolerance, solver.NullLoss()
		}
		return result, nullLoss, err
	}
	reason := "there are no more rows than columns"
	if float64(len(varying)) < q.data.Count.Rows { // repeats of a row determine no more coefficients
		result, nullLoss, err := fit(0)
		if err != nil {
			return result, err
		}
		if result.Converged && !interpolates(ctx, start, result, nullLoss) && !q.separated(ctx, start.X, result, nullLoss, everyCoefficient) {
			for values := range slices.Chunk(result.Values, len(result.Intercepts)) {
				q.plan.Family.Identify(values)
			}
			return result, nil
		}
		reason = "the unpenalized fit is unstable"
	}
	q.notes = append(q.notes, message.New("the initial estimate is ridge with %s %v, since %s", setting.Lambda, initialRidge, reason))
	result, _, err := fit(initialRidge)
	return result, err
}

// interpolates reports whether a fit is one of many that are exact, as when there
// are enough rows but too few distinct ones.
func interpolates(ctx context.Context, problem engine.Problem, result engine.Result, nullLoss float64) bool {
	if !(result.Loss < 1e-12*nullLoss) {
		return false
	}
	x, varying := problem.X, vector.Support(problem.X.Scale)
	if passes.Takes(&problem) {
		return passes.Dependent(ctx, problem, varying)
	}
	gram := x.GramUntil(x.Columns(varying), func() bool { return ctx.Err() != nil })
	var factor linalg.Cholesky
	factor.Append(x.Team, len(gram), func(i int, row []float64) { copy(row, gram[i]) })
	return factor.Singular()
}

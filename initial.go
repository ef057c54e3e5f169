package riata

import (
	"context"
	"fmt"
	"math"

	"github.com/riata-solver/riata/internal/model/penalty"
	"github.com/riata-solver/riata/internal/solver/engine"
)

// initialRidge is the lambda, on standardized columns, of the initial estimate
// where the unpenalized fit does not exist or interpolates.
const initialRidge = 0.1

// adapt divides each column's factor by the size of its initial estimate m. The
// garrote, with b = k m and penalty lambda k for k >= 0, is that lasso with the
// sign of b held to that of m.
func (q *problem) adapt(ctx context.Context) error {
	initial, err := q.initialEstimate(ctx)
	if err != nil {
		return err
	}
	if !initial.Converged {
		q.notes = append(q.notes, "the initial estimate did not converge, so the penalty's weights are approximate")
	}
	q.engine.Factors = make([]float64, q.features)
	for j := range q.features {
		if q.factor(j) > 0 {
			q.engine.Factors[j] = math.Inf(1)
		}
	}
	if q.Penalty == Garrote {
		q.initial = make([]float64, q.features)
		for j := range q.initial {
			q.initial[j] = math.Inf(1) // an unpenalized column with no estimate reports a factor of 0
		}
	}
	for i, j := range initial.Columns {
		m := initial.Values[i*q.outputs:][:q.outputs]
		if q.engine.Factors[j] = q.factor(j) / penalty.Norm(m); q.initial == nil {
			continue
		}
		if q.initial[j] = m[0]; m[0] > 0 {
			q.engine.Lower[j] = 0
		} else {
			q.engine.Upper[j] = 0
		}
	}
	return nil
}

func (q *problem) initialEstimate(ctx context.Context) (engine.Result, error) {
	start := q.data.problem
	start.Penalty, start.Factors = penalty.ElasticNet{}, make([]float64, q.features)
	start.Uncertainty = 0 // it concerns the objective, and only the coefficients are wanted
	varying := 0
	for j := range start.Factors {
		if start.Factors[j] = 1; q.scale(j) > 0 {
			start.Factors[j], varying = start.X.Norm(j)*start.X.Norm(j), varying+1
		}
	}
	solve := func(lambda float64) (result engine.Result, separated bool, err error) {
		solver, err := engine.New(ctx, &start, engine.Settings{Tolerance: 1e-13, Deadline: q.deadline})
		if err == nil {
			result, err = solver.Solve(ctx, lambda)
			result.Converged, separated = result.Gap <= q.Tolerance, q.separated(solver)
		}
		return result, separated, err
	}
	reason := "there are no more rows than columns"
	if float64(varying) < q.data.observations() {
		result, separated, err := solve(0)
		for i := 0; q.Family == Multinomial && i < len(result.Columns); i++ {
			centre(result.Values[i*q.outputs:][:q.outputs])
		}
		if err != nil || result.Converged && !separated {
			return result, err
		}
		reason = "the unpenalized fit is unstable"
	}
	q.notes = append(q.notes, fmt.Sprintf("the initial estimate is ridge with lambda %v, since %s", initialRidge, reason))
	result, _, err := solve(initialRidge)
	return result, err
}

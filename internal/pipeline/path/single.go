package path

import (
	"context"
	"math"

	"github.com/riata-solver/riata/internal/model/linear"
	"github.com/riata-solver/riata/internal/model/penalty"
	"github.com/riata-solver/riata/internal/pipeline/plan"
	"github.com/riata-solver/riata/internal/pipeline/sample"
	"github.com/riata-solver/riata/internal/pipeline/solve"
	"github.com/riata-solver/riata/internal/solver/engine"
)

// This file has the single fits that inference starts from. Their lambdas are on the mean loss.

// Scaled returns the scaled lasso of Sun and Zhang: the solution whose lambda is level
// times the root mean square of its own residual, unless the grid ends first.
func Scaled(ctx context.Context, q *Problem, level float64) (linear.Solution, error) {
	const settled = 1 - 1e-4
	r, end, err := startDescent(ctx, q)
	if err != nil {
		return linear.Solution{}, err
	}
	x, loss := q.standard.X, q.data.NewLoss()
	residual := make([]float64, x.Rows)
	// The residual shrinks with lambda, so the iteration falls steadily to the fixed point.
	for lambda := max(r.solver.LambdaMax(), end); ; {
		result, err := r.solver.Solve(ctx, lambda)
		if err != nil {
			return linear.Solution{}, err
		}
		loss.Evaluate(linkOf(x, result.Point), residual)
		next := max(level*x.Size(residual), end)
		if !(next < settled*lambda) {
			return q.report(result.Result, lambda), nil
		}
		lambda = next
	}
}

// Unpenalized fits the listed columns, which increase, with no penalty. It reports
// whether they separate some outcomes, so that there is no minimum.
func Unpenalized(ctx context.Context, p *plan.Plan, data *sample.Training, columns []int) (s linear.Solution, separated bool, err error) {
	free := *p
	free.Penalty = plan.Penalty{}
	q := &Problem{plan: &free, data: data, standard: data.Problem}
	q.standard.Penalty, q.standard.Loss = penalty.ElasticNet{}, data.NewLoss()
	limits := p.Solving
	refitter, err := solve.NewRefitter(ctx, q.standard, engine.Settings{Tolerance: limits.Tolerance, MaxIterations: limits.MaxIterations, Deadline: limits.Deadline})
	if err != nil {
		return s, false, err
	}
	null, err := refitter.Fit(ctx, engine.Result{Loss: math.Inf(1)})
	if err != nil {
		return s, false, err
	}
	start := engine.Point{Intercepts: null.Intercepts, Columns: columns, Values: make([]float64, len(columns)*len(null.Intercepts))}
	result, err := refitter.Fit(ctx, engine.Result{Point: start, Loss: math.Inf(1)})
	if err != nil {
		return s, false, err
	}
	return q.report(result, 0), q.separated(ctx, q.standard.X, result, null.Loss, everyCoefficient), ctx.Err()
}

func (q *Problem) report(result engine.Result, lambda float64) linear.Solution {
	s := q.solution(result.Point, lambda)
	s.Lambda, s.Loss, s.Objective = lambda, result.Loss, result.Loss+result.Penalty
	s.Gap, s.Converged, s.Iterations = result.Gap, result.Converged, result.Iterations
	return s
}

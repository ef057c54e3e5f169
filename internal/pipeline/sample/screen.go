package sample

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/penalty"
	"github.com/riata-solver/riata/internal/pipeline/plan"
	"github.com/riata-solver/riata/internal/solver/engine"
	"github.com/riata-solver/riata/internal/solver/quantile"
)

// screen leaves out all but the plan's number of penalized columns: sure independence
// screening (Fan and Lv 2008). It sees only the training rows, so a fold's score is honest.
func (t *Training) screen(ctx context.Context, p *plan.Plan) error {
	if p.Screen == 0 {
		return nil
	}
	x := t.Problem.X
	penalized := slices.DeleteFunc(vector.Support(x.Scale), func(j int) bool { return p.Penalty.Factor(j) == 0 })
	if len(penalized) <= p.Screen {
		return nil
	}
	residual, err := t.nullResidual(ctx, p)
	if err != nil {
		return err
	}
	// A column's score is the length, over the outputs, of its product with the residual for a norm of 1.
	columns, dots, scores := x.AllColumns(), make([]float64, x.Cols), make([]float64, x.Cols)
	for run := range slices.Chunk(residual, x.Rows) {
		x.Dots(columns, run, dots)
		for _, j := range penalized {
			scores[j] = math.Hypot(scores[j], dots[j]/x.Norm(j))
		}
	}
	slices.SortStableFunc(penalized, func(a, b int) int { return cmp.Compare(scores[b], scores[a]) })
	x.Exclude(penalized[p.Screen:])
	return nil
}

// nullResidual returns minus the loss's gradient in the fit of the intercepts and the unpenalized columns.
func (t *Training) nullResidual(ctx context.Context, p *plan.Plan) ([]float64, error) {
	null, x := t.Problem, t.Problem.X
	null.Loss, null.Penalty, null.Factors = t.NewLoss(), penalty.ElasticNet{Alpha: 1}, p.Penalty.Factors
	settings := engine.Settings{Tolerance: p.Solving.Tolerance, Deadline: p.Solving.Deadline}
	if quantile.Takes(&null) {
		solver, err := quantile.New(ctx, &null, settings)
		if err != nil {
			return nil, err
		}
		return solver.NullResidual(), nil
	}
	solver, err := engine.New(ctx, &null, settings)
	if err != nil {
		return nil, err
	}
	fit, err := solver.Solve(ctx, 2*solver.LambdaMax())
	if err != nil {
		return nil, err
	}
	outputs, columns := len(fit.Intercepts), x.Columns(fit.Columns)
	eta, residual, weights := make([]float64, outputs*x.Rows), make([]float64, outputs*x.Rows), make([]float64, len(columns))
	for output, intercept := range fit.Intercepts {
		for i := range weights {
			weights[i] = fit.Values[i*outputs+output]
		}
		run := x.Run(eta, output)
		x.Combine(columns, weights, run)
		kernel.Affine(run, run, -intercept, 1)
	}
	null.Loss.Evaluate(eta, residual)
	return residual, nil
}

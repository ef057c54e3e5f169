package quantile

import (
	"context"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/model/penalty"
	"github.com/riata-solver/riata/internal/solver/engine"
)

// A Refitter is an [engine.Refitter] for the pinball loss.
type Refitter struct {
	problem  engine.Problem
	settings engine.Settings
}

// NewRefitter takes the loss, the intercept and the limits of the problem.
func NewRefitter(problem engine.Problem, settings engine.Settings) *Refitter {
	problem.Penalty, problem.Groups, problem.L1Factors = penalty.ElasticNet{Alpha: 1}, nil, nil
	return &Refitter{problem, settings}
}

// Fit refits the columns of a penalized result.
func (r *Refitter) Fit(ctx context.Context, penalized engine.Result) (engine.Result, error) {
	r.problem.Factors = slices.Repeat([]float64{math.Inf(1)}, r.problem.X.Cols)
	for _, j := range penalized.Columns {
		r.problem.Factors[j] = 0
	}
	s, err := New(ctx, &r.problem, r.settings)
	if err != nil {
		return engine.Result{}, err
	}
	return s.Solve(ctx, 0)
}

// LossAt returns the loss at a point.
func (r *Refitter) LossAt(point engine.Point) float64 {
	x := r.problem.X
	eta := make([]float64, x.Rows)
	x.Combine(x.Columns(point.Columns), point.Values, eta)
	kernel.Affine(eta, eta, -point.Intercepts[0], 1)
	return r.problem.Loss.Evaluate(eta, make([]float64, x.Rows))
}

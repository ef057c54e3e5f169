package path

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/linear"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
	"github.com/riata-solver/riata/internal/pipeline/sample"
	"github.com/riata-solver/riata/internal/solver/passes"
)

func (r *run) note(format string, args ...any) {
	for _, p := range r.paths {
		p.Note(message.New(format, args...))
	}
}

func (r *run) noteConstants() {
	constant := r.plan.Features - len(vector.Support(r.problem.data.Problem.X.Deviation))
	switch {
	case constant == r.plan.Features:
		r.note("every predictor is constant, so the model has the intercept alone")
	case r.solver.NullLoss() <= r.problem.standard.Negligible:
		r.note("the response is constant, so the model has the intercept alone")
	case r.solver.LambdaMax() == 0:
		r.note("no penalized predictor can improve the fit, so %s has no effect", setting.Lambda)
	case r.isFold: // a rare word or level is bound to be absent from some
	case constant == 1:
		r.note("1 predictor is constant, so its coefficient is 0")
	case constant > 1:
		r.note("%d predictors are constant, so their coefficients are 0", constant)
	}
}

func (r *run) noteAbsentClasses() {
	present := r.problem.data.Present
	if present == nil {
		return
	}
	absent := slices.DeleteFunc(vector.Indices(r.plan.Outputs), func(class int) bool { return slices.Contains(present, class) })
	if len(absent) == 1 {
		r.note("%s has no rows of positive weight, so its probability is 0", message.Class(absent[0]))
	} else {
		r.note("%s and %d more have no rows of positive weight, so their probabilities are 0", message.Class(absent[0]), len(absent)-1)
	}
}

// noteSeparation tests the end of the path. That is enough, since a coefficient that
// has escaped its penalty stays free at smaller lambdas.
func (r *run) noteSeparation(ctx context.Context) {
	q, lambdas := r.problem, r.paths[0].Lambdas
	if q.separated(ctx, q.standard.X, r.last, r.solver.NullLoss(), q.unpenalizedAt(lambdas[len(lambdas)-1])) {
		r.note("some fitted values are numerically at their extremes: the predictors separate some outcomes, so the size of the largest coefficients means nothing")
	}
	if r.refit.solver != nil && r.separating == nil {
		r.testRefit(ctx)
	}
}

// A predictor all but equals the response if it explains this share of its variance,
// on enough rows to rule out chance. It then has one of the few largest coefficients.
const (
	leakShare    = 0.99
	leakRows     = 10
	leakSuspects = 3
)

// noteLeak points out a predictor that looks like a copy of the response.
func (r *run) noteLeak(ctx context.Context) {
	data := r.problem.data
	if r.isFold || r.plan.NoIntercept || data.Count.Rows < leakRows { // a correlation needs centred columns
		return
	}
	solutions := r.paths[0].Solutions
	suspects := strongest(solutions[len(solutions)-1], data.Problem.X.Deviation, leakSuspects)
	for _, each := range correlations(ctx, data, suspects) {
		for i, correlation := range each {
			if correlation*correlation > leakShare {
				r.note("%s all but equals the response (correlation %.4f); if it was made from the response, leave it out", message.Column(suspects[i]), correlation)
			}
		}
	}
}

// correlations returns, for each column of the response, that with each of the listed columns.
func correlations(ctx context.Context, data *sample.Training, list []int) (all [][]float64) {
	if passes.Takes(&data.Problem) {
		return passes.Correlations(ctx, data.Problem, list)
	}
	x := data.Problem.X
	columns, weighted := x.Columns(list), make([]float64, x.Rows)
	for _, observed := range data.Observed {
		y, dots := slices.Clone(observed), make([]float64, len(list))
		if data.Centered {
			kernel.Affine(y, y, matrix.Mean(y, x.Weights), 1)
		}
		copy(weighted, y)
		x.Weigh(weighted)
		x.Dots(columns, weighted, dots)
		deviation := math.Sqrt(kernel.Dot(weighted, y))
		for i, j := range list {
			dots[i] /= x.Norm(j) * deviation
		}
		all = append(all, dots)
	}
	return all
}

// strongest returns at most count columns, those with the largest standardized coefficients.
func strongest(s linear.Solution, deviations []float64, count int) []int {
	outputs, sizes := len(s.Intercept), make([]float64, len(s.Index))
	for i, j := range s.Index {
		sizes[i] = vector.MaxAbs(s.Value[i*outputs:][:outputs]) * deviations[j]
	}
	order := vector.Indices(len(sizes))
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(sizes[b], sizes[a]) })
	return vector.Pick(s.Index, order[:min(count, len(order))])
}

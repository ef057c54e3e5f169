package glmnet

import (
	"context"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/linear"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
	"github.com/riata-solver/riata/internal/pipeline/folds"
	"github.com/riata-solver/riata/internal/pipeline/path"
	"github.com/riata-solver/riata/internal/pipeline/plan"
	"github.com/riata-solver/riata/internal/pipeline/sample"
)

// A Fit is a path, and what was found on the way.
type Fit struct {
	Path
	// NullDeviance is the weighted sum, with no predictors.
	NullDeviance float64
	Cut          Cut
	Notes        []message.Text

	// nullLoss and leastLoss are the mean losses of the null and of the saturated model.
	nullLoss, leastLoss float64
}

// Explained returns the share of the null deviance that a solution explains.
func (f *Fit) Explained(s linear.Solution) float64 {
	if !(f.nullLoss > f.leastLoss) {
		return 0
	}
	return max(0, (f.nullLoss-s.Loss)/(f.nullLoss-f.leastLoss))
}

// A problem is the settings and the data, divided into any folds.
type problem struct {
	*Settings
	*observed
	base *plan.Plan
	rows *sample.Rows
	// products, if set, is a cheaper form of the rows.
	products sample.Sample
}

func newProblem(ctx context.Context, team *parallel.Team, s *Settings, x *matrix.Matrix, o Observations, foldOf []int) (*problem, error) {
	rows, features := x.Dims()
	if rows == 0 || features == 0 {
		return nil, message.BadData(setting.X, -1, -1, "there are %d rows and %d columns; at least one of each is needed", rows, features)
	}
	checked, err := o.check(s.Model, rows)
	if err != nil {
		return nil, err
	}
	p, division := &problem{Settings: s, observed: checked}, folds.Division{}
	if p.base, err = s.plan(checked.family, features, checked.outputs); err != nil {
		return nil, err
	}
	if foldOf != nil {
		if division, err = folds.Labelled(checked.response, foldOf); err != nil {
			return nil, err
		}
	}
	if p.rows = sample.NewRows(x, checked.response, division); !s.StandardizeResponses && p.rows.CrossProductsPay(p.base) {
		p.products, err = p.rows.CrossProducts(ctx, team)
	}
	return p, err
}

// A run is one fit: to all rows, or to those outside a fold.
type run struct {
	*problem
	team     *parallel.Team
	fold     int
	factors  []float64 // as given
	progress func(done, total int)
}

// fit uses the rows where cross-products cannot certify a nearly exact fit.
func (r run) fit(ctx context.Context) (*Fit, error) {
	if r.products != nil {
		if fit, err := r.fitTo(ctx, r.products); err != nil || fit.Converged() {
			return fit, err
		}
	}
	if !r.StandardizeResponses {
		return r.fitTo(ctx, r.rows)
	}
	scaled, deviations := standardized(r.response, r.training().Shares())
	fit, err := r.fitTo(ctx, r.rows.With(scaled, r.rows.Folds))
	if err != nil {
		return nil, err
	}
	for _, s := range slices.Concat(fit.Solutions, fit.Refits) {
		for values := range slices.Chunk(s.Value, r.outputs) {
			kernel.Mul(values, values, deviations)
		}
		kernel.Mul(s.Intercept, s.Intercept, deviations)
	}
	fit.NullDeviance *= kernel.Dot(deviations, deviations) / float64(r.outputs)
	return fit, nil
}

func (r run) training() *family.Response {
	if r.fold == sample.NoFold {
		return r.response
	}
	return r.rows.Folds.Training(r.response, r.fold)
}

// standardized divides each response by its deviation.
func standardized(r *family.Response, shares []float64) (scaled *family.Response, deviations []float64) {
	scaled = &family.Response{Weights: r.Weights}
	for _, y := range r.Columns() {
		column := make([]float64, len(y))
		kernel.Affine(column, y, matrix.Mean(y, shares), 1)
		kernel.Mul(column, column, column)
		deviation := positiveOr1(math.Sqrt(matrix.Mean(column, shares)))
		vector.Scale(column, 1/deviation, y)
		scaled.Responses, deviations = append(scaled.Responses, column), append(deviations, deviation)
	}
	return scaled, deviations
}

func positiveOr1(scale float64) float64 {
	if scale > 0 {
		return scale
	}
	return 1
}

func (r run) fitTo(ctx context.Context, s sample.Sample) (*Fit, error) {
	p := *r.base
	data, err := r.train(ctx, s, &p)
	if err != nil {
		return nil, err
	}
	unit := r.setPenalty(&p, data)
	if err := r.setGrid(ctx, &p, data, unit); err != nil {
		return nil, err
	}
	shown := slices.Clone(p.Grid.Lambdas)
	if r.Lambdas == nil && r.Alpha < leastAlpha && shown[0] > 0 {
		const infinite = 1e30 // times the top: such a path starts with the null model
		p.Grid.Lambdas[0] *= infinite
	}
	q, err := path.NewProblem(ctx, &p, data)
	if err != nil {
		return nil, err
	}
	fit, end := &Fit{leastLoss: r.leastLoss()}, r.ender()
	paths, err := path.Solve(ctx, q, path.Request{Progress: r.progress, MaxRefit: r.MaxRefit, Ends: func(so *path.Path) bool {
		last := so.Solutions[len(so.Solutions)-1]
		fit.nullLoss = so.NullLoss
		return end.ends(last, fit.Explained(last))
	}})
	if err != nil {
		return nil, err
	}
	r.progress(1, 1)
	fit.Cut, fit.Notes, fit.NullDeviance = end.cut, paths[0].Notes, 2*(fit.nullLoss-fit.leastLoss)*data.Count.Weight
	for k := range paths[0].Solutions {
		switch {
		case r.Lambdas != nil:
			r.keep(fit, paths, k, r.base.Grid.Lambdas[k])
		case shown != nil:
			r.keep(fit, paths, k, shown[k]/unit)
		default:
			r.keep(fit, paths, k, paths[0].Lambdas[k]/unit)
		}
	}
	if fit.Solutions == nil {
		return nil, message.BadOption(setting.Lambdas, "the first solution already passes the limit on predictors or on steps")
	}
	return fit, nil
}

// keep adds solution k of the paths to the fit, unless it was cut.
func (r run) keep(fit *Fit, paths []*path.Path, k int, lambda float64) {
	if fit.Cut != "" && k == len(paths[0].Solutions)-1 {
		return
	}
	for _, p := range paths {
		p.Solutions[k].Lambda = lambda
	}
	s := paths[0].Solutions[k]
	if fit.Solutions = append(fit.Solutions, s); r.MaxRefit > 0 && len(s.Index) <= r.MaxRefit {
		fit.Refits = append(fit.Refits, paths[1].Solutions[k])
	}
}

func (r run) leastLoss() float64 {
	if r.shares == nil {
		return 0
	}
	return r.training().Average(r.entropy)
}

func (r run) ender() *ender {
	e := &ender{End: r.End, automatic: r.Lambdas == nil, entered: map[int]bool{}}
	if slices.Contains(r.Lower, 0) || slices.Contains(r.Upper, 0) { // the path may be level where a sign is refused
		e.LeastGain = 0
	}
	return e
}

// train returns the standardized rows, and gives the plan its penalty factors. Even with no
// intercept, a column is scaled by its deviation about the mean, and left out if that is 0.
func (r run) train(ctx context.Context, s sample.Sample, p *plan.Plan) (*sample.Training, error) {
	factors, excluded, err := rescale(r.factors, p.Features)
	if err != nil {
		return nil, err
	}
	p.Penalty.Factors = factors
	data, err := s.Train(ctx, r.team, p, r.fold)
	if err != nil {
		return nil, err
	}
	if r.NoIntercept {
		withIntercept := *p
		withIntercept.NoIntercept, withIntercept.NoStandardize = false, r.NoStandardize
		centred, err := s.Train(ctx, r.team, &withIntercept, r.fold)
		if err != nil {
			return nil, err
		}
		data.Problem.X.Rescale(centred.Problem.X.Scale)
	}
	if excluded != nil {
		data.Problem.X.Exclude(excluded)
	}
	return data, nil
}

// setPenalty returns the plan's lambda for one of 1. For a single Gaussian response the ridge term is
// divided by its deviation d, which is the net with lambda and alpha scaled by alpha + (1 - alpha)/d.
func (r run) setPenalty(p *plan.Plan, data *sample.Training) (unit float64) {
	if r.General || r.response.Responses != nil || !p.SingleSquares() || r.Alpha == 1 {
		return 1
	}
	zeros := make([]float64, data.Problem.X.Rows)
	deviation := math.Sqrt(2 * data.NewLoss().Evaluate(zeros, slices.Clone(zeros)))
	unit = r.Alpha + (1-r.Alpha)/positiveOr1(deviation)
	p.Penalty.Alpha = new(r.Alpha / unit)
	return unit
}

// setGrid gives the plan its lambdas, unless its own automatic ones are right. Their top is that
// of a lasso whose penalized columns have no limits, over alpha.
func (r run) setGrid(ctx context.Context, p *plan.Plan, data *sample.Training, unit float64) error {
	if r.Lambdas != nil {
		p.Grid.Lambdas = slices.Clone(p.Grid.Lambdas)
		vector.Scale(p.Grid.Lambdas, unit, p.Grid.Lambdas)
		return nil
	}
	if r.Alpha >= leastAlpha && !p.Penalty.Limited() {
		return nil
	}
	lasso := *p
	lasso.Penalty.Alpha, lasso.Penalty.Lower, lasso.Penalty.Upper = new(1.0), nil, nil
	for j := 0; j < p.Features && p.Penalty.Limited(); j++ {
		lower, upper := p.Penalty.Limits(j)
		if p.Penalty.Factor(j) > 0 {
			lower, upper = math.Inf(-1), math.Inf(1)
		}
		lasso.Penalty.Lower, lasso.Penalty.Upper = append(lasso.Penalty.Lower, lower), append(lasso.Penalty.Upper, upper)
	}
	q, err := path.NewProblem(ctx, &lasso, data)
	if err != nil {
		return err
	}
	top, err := path.LambdaMax(ctx, q)
	p.Grid.Lambdas = path.Falling(unit*top/max(r.Alpha, leastAlpha), path.MinRatio(p, data.Count), p.Grid.Length())
	return err
}

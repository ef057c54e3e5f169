package infer

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/linalg"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/linear"
	"github.com/riata-solver/riata/internal/pipeline/plan"
	"github.com/riata-solver/riata/internal/pipeline/sample"
)

// A likelihood is that of some rows, as a function of their linear predictor.
type likelihood struct {
	family.Information
	family   family.Family
	cells    *matrix.Matrix
	response *family.Response
	x        *matrix.View
	loss     family.Loss
	// intercepts is 1 if the model has one, and otherwise 0.
	intercepts int
	// observations times the curvature of the mean loss is the information.
	observations float64
	// rows counts those that are independent, which with trials are fewer.
	rows float64
}

// newLikelihood takes a response, and the training set that was made of it.
func newLikelihood(p *plan.Plan, cells *matrix.Matrix, r *family.Response, data *sample.Training) *likelihood {
	x := data.Problem.X
	l := &likelihood{Information: p.Family.(family.Likelihood).Information(), family: p.Family, cells: cells, response: r, x: x,
		loss: p.Family.Pose(r, family.Setup{Outputs: 1, Team: x.Team}).Loss, observations: data.Count.Observations(), rows: float64(independentRows(r))}
	if p.Family.Traits().Intercept && !p.NoIntercept {
		l.intercepts = 1
	}
	return l
}

// design returns the intercept, if there is one, and the listed columns.
func (l *likelihood) design(columns []int) []matrix.Column {
	return l.x.Columns(slices.Concat([]int{l.x.Cols}[:l.intercepts], columns))
}

// leastNovelty is the share of a column's variance that others must leave unexplained for it to have a coefficient.
const leastNovelty = 1e-10

// independent returns the listed columns but those that earlier ones explain.
func (l *likelihood) independent(ctx context.Context, columns []int) (kept []int) {
	null := make([]float64, l.x.Rows)
	for _, intercept := range l.loss.Start() {
		kernel.Affine(null, null, -intercept, 1)
	}
	l.loss.Evaluate(null, make([]float64, l.x.Rows))
	factor, bounds := factorize(ctx, l.x, l.design(columns), l.loss.Hessian(nil))
	for i, row := range factor.Rows() {
		if i >= l.intercepts && bounds[i] > 0 && row[i]*row[i] > leastNovelty*bounds[i] {
			kept = append(kept, columns[i-l.intercepts])
		}
	}
	return kept
}

// factorize returns the Cholesky factor of X'HX, and the diagonal that H's own diagonal
// bound gives. If ctx ends first, the factor is empty.
func factorize(ctx context.Context, x *matrix.View, columns []matrix.Column, h family.Hessian) (factor *linalg.Cholesky, bounds []float64) {
	const batch = 16
	factor, bounds = new(linalg.Cholesky), make([]float64, len(columns))
	gram, curved, bounded := matrix.Vectors(len(columns), len(columns)), matrix.Vectors(min(batch, len(columns)), x.Rows), make([]float64, x.Rows)
	for lo := 0; lo < len(columns); lo += batch {
		if ctx.Err() != nil {
			return factor, nil
		}
		hi := min(lo+batch, len(columns))
		for i, v := range curved[:hi-lo] {
			columns[lo+i].Expand(v)
			copy(bounded, v)
			h.ApplyDiagonal(bounded)
			bounds[lo+i] = kernel.Dot(v, bounded)
			h.Apply(v)
		}
		x.Cross(columns[:hi], curved[:hi-lo], gram[lo:hi], 0)
	}
	factor.Append(x.Team, len(columns), func(i int, row []float64) { copy(row, gram[i]) })
	return factor, bounds
}

// An expansion is the likelihood to second order about a fit.
type expansion struct {
	*likelihood
	fit linear.Solution
	// b holds the fit's standardized coefficients, for every column.
	b []float64
	// residual is minus the gradient of the mean loss, and curvature its expected Hessian.
	residual  []float64
	curvature family.Hessian
	// leastDispersion is what rounding could leave of an exact fit. It keeps that from passing for evidence.
	leastDispersion float64
}

// rounding bounds the relative error of a fit's linear predictor.
const rounding = 1e-12

func (l *likelihood) at(fit linear.Solution) *expansion {
	e := &expansion{likelihood: l, fit: fit, b: make([]float64, l.x.Cols), residual: make([]float64, l.x.Rows)}
	for i, j := range fit.Index {
		e.b[j] = fit.Value[i] / l.x.Scale[j]
	}
	eta := fit.Link(l.x.Team, l.cells)
	l.loss.Evaluate(eta, e.residual)
	e.curvature = l.loss.Hessian(nil)
	_, squares := kernel.ShiftedSums(eta, e.weights(), 0)
	e.leastDispersion = rounding * rounding * squares
	if l.Expected != nil {
		if offset := l.response.Offset; offset != nil {
			kernel.Axpy(1, offset, eta)
		}
		l.family.InverseLink(eta, 1)
		weights := make([]float64, len(eta))
		for _, i := range l.response.Weighted() {
			weights[i] = l.Expected(eta[i])
		}
		l.x.Weigh(weights)
		e.curvature = family.Hessian{Factor: 1, Diagonal: weights}
	}
	return e
}

// weights returns the curvature of each row, for a loss that is a sum over them.
func (e *expansion) weights() []float64 {
	weights := slices.Repeat([]float64{1}, e.x.Rows)
	e.curvature.ApplyDiagonal(weights)
	return weights
}

// estimates are coefficients and their variances, on the scale of the data.
type estimates struct {
	columns           []int
	values, variances []float64
	// intercept holds its value and variance, if it was estimated.
	intercept []float64
	// pearson is the dispersion that the residuals show, on so many degrees of freedom.
	pearson, freedom float64
	// dispersion is in the variances. If it was estimated, tests use Student's distribution.
	dispersion float64
	student    bool
}

// newEstimates measures the dispersion of a residual that so many coefficients have left.
func (e *expansion) newEstimates(residual []float64, coefficients int) *estimates {
	est := &estimates{freedom: e.rows - float64(coefficients), dispersion: 1, student: e.Dispersed}
	for i, w := range e.weights() {
		if w > 0 {
			est.pearson += residual[i] * residual[i] / w * e.observations / est.freedom
		}
	}
	if e.Dispersed {
		est.dispersion = max(est.pearson, e.leastDispersion)
	}
	return est
}

// step takes one Newton step on the listed columns, which are independent, and sets the
// other coefficients to 0. From their unpenalized fit it gives the classical standard errors.
func (e *expansion) step(ctx context.Context, columns []int) (*estimates, error) {
	design, residual, change := e.design(columns), slices.Clone(e.residual), make([]float64, e.x.Rows)
	move := func(along []matrix.Column, by []float64, sign float64) {
		e.x.Combine(along, by, change)
		e.curvature.Apply(change)
		kernel.Axpy(-sign, change, residual)
	}
	dropped := without(e.fit.Index, columns)
	move(e.x.Columns(dropped), vector.Pick(e.b, dropped), -1)
	factor, _ := factorize(ctx, e.x, design, e.curvature)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	step := make([]float64, len(design))
	e.x.Dots(design, residual, step)
	factor.Solve(e.x.Team, step, 0)
	move(design, step, 1)

	est := e.newEstimates(residual, len(design))
	variance := func(combination []float64) float64 {
		solved := slices.Clone(combination)
		factor.Solve(e.x.Team, solved, 0)
		return kernel.Dot(combination, solved) * est.dispersion / e.observations
	}
	// The intercept on the scale of the data is the combination origin of the standardized coefficients.
	unit, origin := make([]float64, len(design)), slices.Repeat([]float64{1}, len(design))
	for i, j := range columns {
		at, scale := e.intercepts+i, e.x.Scale[j]
		clear(unit)
		unit[at], origin[at] = scale, -e.x.Mean[j]*scale
		est.columns, est.values, est.variances = columns[:i+1], append(est.values, (e.b[j]+step[at])*scale), append(est.variances, variance(unit))
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	if e.intercepts > 0 && len(dropped) == 0 {
		est.intercept = []float64{e.fit.Intercept[0] + kernel.Dot(origin, step), variance(origin)}
	}
	return est, nil
}

// overdispersed reports whether counts vary clearly more than a fixed dispersion allows.
func (l *likelihood) overdispersed(e *estimates) bool {
	const tolerated, deviations = 1.25, 4
	counts := l.family.Traits().Target == family.Number || l.rows < l.observations
	return counts && !l.Dispersed && e.freedom > 0 && e.pearson > max(tolerated, 1+deviations*math.Sqrt(2/e.freedom))
}

// distribution returns that of an estimate's error over its standard error.
func (e *estimates) distribution() interface {
	CDF(float64) float64
	Quantile(float64) float64
} {
	if e.student {
		return distuv.StudentsT{Sigma: 1, Nu: e.freedom}
	}
	return distuv.UnitNormal
}

// p returns the two-sided p-value of an estimate.
func (e *estimates) p(value, variance float64) float64 {
	statistic := math.Abs(value) / math.Sqrt(variance)
	if !(statistic > 0) {
		return 1
	}
	return 2 * e.distribution().CDF(-statistic)
}

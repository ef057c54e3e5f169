package riata

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/engine"
)

// A pathSolver finds the solution at each of a falling sequence of lambdas.
type pathSolver interface {
	Solve(ctx context.Context, lambda float64) (engine.Result, error)
}

// spectralSolver starts the engine at ridge's closed form, for it to certify.
type spectralSolver struct {
	spectrum *engine.Spectrum
	solver   *engine.Solver
}

func (s spectralSolver) Solve(ctx context.Context, lambda float64) (engine.Result, error) {
	s.solver.Load(s.spectrum.Solution(lambda))
	return s.solver.Solve(ctx, lambda)
}

// A trace solves one problem along its path, and records it once for each
// share of relaxation.
type trace struct {
	*problem
	relaxes []float64
	// lambdas are in the MeanLoss scaling. A fold is given them; otherwise they
	// come from the plan.
	lambdas []float64
	isFold  bool
	// needsSpectrum asks for ridge's decomposition even if it does not pay.
	needsSpectrum bool
	progress      *progress

	paths    []*Path
	solver   *engine.Solver
	spectrum *engine.Spectrum
	refit    refit
}

func (t *trace) run(ctx context.Context) (err error) {
	settings := t.settings()
	if t.Bound != nil && !t.isFold {
		settings.Tolerance = min(settings.Tolerance, boundAccuracy/10)
	}
	if t.solver, err = engine.New(ctx, &t.engine, settings); err != nil {
		return err
	}
	t.startPaths()
	if t.WarmStart != nil && !t.isFold && t.bases == nil {
		t.solver.Load(t.point(t.WarmStart))
	}
	if t.Bound != nil && !t.isFold {
		if t.needsSpectrum && !t.decompose(ctx) {
			return ctx.Err()
		}
		result, lambda, err := t.solveBound(ctx, t.solver)
		if t.lambdas = []float64{lambda}; err == nil {
			_, err = t.record(ctx, 0, result)
		}
		return err
	}
	if !t.isFold {
		t.lambdas = t.grid()
	}
	solver, err := t.newPathSolver(ctx)
	for k, more := 0, err == nil; more && k < len(t.lambdas); k++ {
		var result engine.Result
		if result, err = solver.Solve(ctx, t.lambdas[k]); err != nil {
			return err
		}
		more, err = t.record(ctx, k, result)
	}
	t.lambdas = t.lambdas[:len(t.paths[0].Solutions)]
	return err
}

func (t *trace) newPathSolver(ctx context.Context) (_ pathSolver, err error) {
	if t.Solver != Auto {
		return t.newClassicSolver(ctx), nil
	}
	if t.engine.HasSpectrum() && (t.needsSpectrum || t.engine.SpectrumPays(len(t.lambdas))) && t.decompose(ctx) {
		return spectralSolver{t.spectrum, t.solver}, nil
	}
	return t.solver, nil
}

// decompose finds ridge's spectrum, and reports whether it did. Only one that the
// choice of lambda needs may outlast the time limit.
func (t *trace) decompose(ctx context.Context) bool {
	t.spectrum = engine.NewSpectrum(&t.engine, func() bool { return ctx.Err() != nil || !t.needsSpectrum && t.outOfTime() })
	return t.spectrum != nil
}

func (t *trace) startPaths() {
	certificate := StationarityResidual
	if t.engine.HasDual() {
		certificate = DualityGap
	} else if t.engine.Convex() {
		certificate = KKTResidual
	}
	for _, relax := range t.relaxes {
		t.paths = append(t.paths, &Path{Family: t.Family, Penalty: t.Penalty, Alpha: t.Alpha, Gamma: t.Gamma, Relax: relax,
			Ties: t.Ties, Scaling: t.Scaling, Solver: t.Solver, Observations: t.data.observations(), Features: t.features,
			Outputs: t.outputs, Deviations: t.data.problem.X.Deviation, NullLoss: t.solver.NullLoss(),
			UsesOffset: t.data.offset, Certificate: certificate, Tolerance: t.Tolerance, Notes: slices.Clone(t.notes)})
	}
	constant := t.features - countNonzero(t.data.problem.X.Deviation)
	switch {
	case constant == t.features:
		t.note("every predictor is constant, so the model has the intercept alone")
	case t.solver.NullLoss() <= t.engine.Negligible:
		t.note("the response is constant, so the model has the intercept alone")
	case t.solver.LambdaMax() == 0:
		t.note("no penalized predictor can improve the fit, so lambda has no effect")
	case constant == 1:
		t.note("1 predictor is constant, so its coefficient is 0")
	case constant > 1:
		t.note("%d predictors are constant, so their coefficients are 0", constant)
	}
}

func (t *trace) note(format string, args ...any) {
	for _, path := range t.paths {
		if note := fmt.Sprintf(format, args...); !slices.Contains(path.Notes, note) {
			path.Notes = append(path.Notes, note)
		}
	}
}

// lambdaUnit is a lambda in the plan's scaling for one of 1 in the MeanLoss scaling.
func (q *problem) lambdaUnit() float64 {
	return map[Scaling]float64{MeanLoss: 1, HalfRSS: q.data.weight, RSS: 2 * q.data.weight}[q.Scaling]
}

// lambdaCount returns the length of the path, unless it ends early.
func (p *plan) lambdaCount() int {
	if p.Bound != nil {
		return 1
	}
	return cmp.Or(len(p.Lambdas), p.LambdaCount, defaultLambdaCount)
}

func (t *trace) grid() []float64 {
	lambdas, top := make([]float64, t.lambdaCount()), t.solver.LambdaMax()
	if t.Lambdas != nil {
		for k, lambda := range t.Lambdas {
			lambdas[k] = lambda / t.lambdaUnit()
		}
		return lambdas
	}
	if top == 0 {
		return []float64{0}
	}
	ratio := 1e-3
	switch {
	case t.LambdaMinRatio > 0:
		ratio = t.LambdaMinRatio
	case !t.selects(): // its coefficients fall more slowly as lambda rises
		ratio = math.Pow(ratio, min(3, math.Log2(t.engine.Penalty.Value(2, 1)/t.engine.Penalty.Value(1, 1))))
	case t.data.observations() < float64(t.features):
		ratio = 1e-2
	}
	for k := range lambdas {
		lambdas[k] = top * math.Pow(ratio, float64(k)/float64(max(1, len(lambdas)-1)))
	}
	return lambdas
}

// separated reports whether the fit heads for infinite coefficients: its loss
// has all but vanished, or some fitted means are lost in the rounding of others.
func (q *problem) separated(solver *engine.Solver) bool {
	return q.Family != Gaussian && solver.NullLoss() > q.engine.Negligible &&
		(q.Family != Poisson && solver.Loss() < 1e-4*solver.NullLoss() || solver.Spread() > 60)
}

// record adds the result for lambda k to the paths, and reports whether they go on.
func (t *trace) record(ctx context.Context, k int, result engine.Result) (more bool, err error) {
	lambda, objective := t.lambdas[k]*t.lambdaUnit(), result.Loss+result.Penalty
	if t.Lambdas != nil && !t.isFold {
		lambda = t.Lambdas[k]
	}
	result.Point = t.unwhiten(result.Point)
	if !t.isFold {
		if more, err = t.admissible(k, lambda, result); !more {
			return false, err
		}
	}
	if slices.Max(t.relaxes) > 0 {
		if err := t.refit.update(ctx, t.problem, result.Columns); err != nil {
			return false, err
		}
		if t.separated(t.refit.solver) {
			t.note("in some unpenalized refits the predictors separate the outcomes, so the size of the largest coefficients there means nothing")
		}
	}
	for _, path := range t.paths {
		blended := t.refit.blend(result, path.Relax)
		s := t.solution(blended.Point)
		s.Lambda, s.Loss, s.Objective = lambda, blended.Loss, objective
		s.Gap, s.Converged, s.Iterations = blended.Gap, blended.Converged, blended.Iterations
		if err := s.check(t.features, t.outputs); err != nil {
			return false, fmt.Errorf("the fit at lambda %.4g overflowed (%w); rescale the data", lambda, err)
		}
		path.Solutions = append(path.Solutions, s)
	}
	t.progress.advance(1)
	return true, nil
}

// admissible reports whether the path may include a result, and notes why not.
func (t *trace) admissible(k int, lambda float64, result engine.Result) (bool, error) {
	if used := len(result.Columns); t.MaxFeatures > 0 && used > t.MaxFeatures {
		if k == 0 {
			return false, badOption("MaxFeatures", "the first solution already uses %d predictors", used)
		}
		t.note("the path ends early: at lambda %.4g it would use %d predictors, more than MaxFeatures", lambda, used)
		return false, nil
	}
	unbounded := lambda == 0 || !t.engine.Convex() || slices.Contains(t.engine.Factors, 0)
	if !unbounded || !t.separated(t.solver) {
		return true, nil
	}
	if t.Lambdas == nil && k > 0 && !t.engine.Convex() && result.Loss < 1e-2*t.solver.NullLoss() {
		t.note("the path ends early: at lambda %.4g the predictors separate the outcomes, and this penalty lets the coefficients grow without bound", lambda)
		return false, nil
	}
	t.note("some fitted values are numerically at their extremes: the predictors may separate the outcomes, and then the size of the largest coefficients means nothing")
	return true, nil
}

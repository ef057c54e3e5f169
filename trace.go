package riata

import (
	"context"
	"fmt"
	"slices"

	"github.com/riata-solver/riata/internal/solver/engine"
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
			Ties: t.Ties, Scaling: t.Scaling, Solver: t.Solver, NoIntercept: t.NoIntercept, NoStandardize: t.NoStandardize, Bound: t.Bound,
			Observations: t.data.observations(), Features: t.features, Outputs: t.outputs, Deviations: t.data.problem.X.Deviation,
			NullLoss: t.solver.NullLoss(), UsesOffset: t.data.offset, Certificate: certificate, Tolerance: t.Tolerance, Notes: slices.Clone(t.notes)})
	}
	t.noteConstants()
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
	if more, err = t.admissible(k, lambda, result); !more {
		return false, err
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
// A fold's path includes every one.
func (t *trace) admissible(k int, lambda float64, result engine.Result) (bool, error) {
	if used := len(result.Columns); !t.isFold && t.MaxFeatures > 0 && used > t.MaxFeatures {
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
	if !t.isFold && t.Lambdas == nil && k > 0 && !t.engine.Convex() && result.Loss < 1e-2*t.solver.NullLoss() {
		t.note("the path ends early: at lambda %.4g the predictors separate the outcomes, and this penalty lets the coefficients grow without bound", lambda)
		return false, nil
	}
	t.note("some fitted values are numerically at their extremes: the predictors may separate the outcomes, and then the size of the largest coefficients means nothing")
	return true, nil
}

package riata

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/solver/classic"
	"github.com/riata-solver/riata/internal/solver/engine"
)

// checkSolver refuses the problems that a classic algorithm does not solve.
func (p *plan) checkSolver() error {
	if err := checkChoice("Solver", p.Solver, Solvers()...); err != nil || p.Solver == Auto {
		return err
	}
	var lack string
	switch takes := classic.Find(string(p.Solver)).Bridge; {
	case p.Family != Gaussian || p.outputs > 1:
		lack = "needs the gaussian family with one response"
	case p.Penalty != Bridge && (p.function() != lasso(0, 0) || p.grouped || p.Penalty == Garrote):
		lack = "does not solve the " + string(p.Penalty) + " penalty as posed, only the lasso"
	case p.exponent() != 1 && takes == nil:
		lack = "does not solve the bridge penalty; shooting does"
	case p.exponent() != 1 && !takes(p.Gamma):
		lack = "needs a Gamma of 2/K for K from 1 to 20 factors, such as 0.5 or 0.6666666667"
	case len(p.Lower)+len(p.Upper) > 0:
		lack = "takes no Lower or Upper limits"
	case slices.Contains(p.PenaltyFactors, 0):
		lack = "needs every penalty factor to be positive"
	case p.Bound != nil:
		lack = "takes a lambda, and no Bound"
	case p.Solver != LARS && slices.Contains(p.Lambdas, 0):
		lack = "needs a positive lambda"
	default:
		return nil
	}
	return badOption("Solver", "%s %s; auto has no such limit", p.Solver, lack)
}

// exponent is the power of each coefficient in a lasso or bridge penalty.
func (p *plan) exponent() float64 { return cmp.Or(p.Gamma, 1) }

// A classicSolver runs a classic algorithm along a trace's path.
type classicSolver struct {
	*trace
	algorithm *classic.Solver
	start     []float64
}

func (t *trace) newClassicSolver(ctx context.Context) pathSolver {
	if t.solver.LambdaMax() == 0 { // there is nothing to solve
		return t.solver
	}
	problem := classic.NewProblem(t.engine.X, t.engine.Loss.(family.Squares).Response(), t.engine.Factors, t.exponent())
	settings := classic.Settings{Tolerance: t.Tolerance, MaxIterations: t.MaxIterations, Deadline: t.deadline, Seed: t.Seed}
	if t.recorder != nil {
		settings.Observe = t.recorder.observe
	}
	algorithm := classic.Find(string(t.Solver))
	s := &classicSolver{trace: t, algorithm: classic.NewSolver(problem, algorithm, settings), start: make([]float64, t.features)}
	if t.WarmStart != nil && !t.isFold {
		point := t.point(t.WarmStart)
		for i, j := range point.Columns {
			s.start[j] = point.Values[i]
		}
	}
	if algorithm.Dense {
		t.note("the iterates of hpp and of the smoothed solvers are never exactly sparse, so they end with one proximal gradient step")
	}
	if t.Solver == LARS && !t.isFold && t.Lambdas == nil && t.LambdaCount == 0 {
		t.useKnots(ctx, problem)
	}
	return s
}

// useKnots replaces the automatic grid.
func (t *trace) useKnots(ctx context.Context, problem *classic.Problem) {
	full := func(active int) bool { return t.MaxFeatures > 0 && active > t.MaxFeatures+1 }
	t.lambdas = problem.Knots(t.LambdaMinRatio, func(active int) bool {
		return full(active) || ctx.Err() != nil || !t.deadline.IsZero() && time.Now().After(t.deadline)
	})
	// Unless MaxFeatures ends it sooner, a search that was cut short still owes its last lambda.
	if last := t.LambdaMinRatio * t.lambdas[0]; t.lambdas[len(t.lambdas)-1] > last {
		t.lambdas = append(t.lambdas, last)
	}
	t.progress.total = t.progress.total / t.lambdaCount() * max(t.lambdaCount(), len(t.lambdas))
}

func (s *classicSolver) Solve(ctx context.Context, lambda float64) (engine.Result, error) {
	r, err := s.algorithm.Solve(ctx, lambda, s.start)
	result := engine.Result{Loss: r.Loss, Penalty: r.Objective - r.Loss, Gap: r.Gap, Converged: r.Status == classic.Converged}
	result.Intercepts, s.start = []float64{0}, r.Coefficients
	for j, b := range r.Coefficients {
		if b != 0 {
			result.Columns, result.Values = append(result.Columns, j), append(result.Values, b)
		}
	}
	if lambda == 0 && err == nil { // no multiple of the residual is dual feasible
		s.solver.Load(result.Point)
		result, err = s.solver.Certify(ctx, 0)
	}
	if result.Iterations = r.Iterations; s.recorder != nil {
		s.recorder.status = Status(r.Status)
	}
	return result, err
}

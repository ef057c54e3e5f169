package solve

import (
	"context"

	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
	"github.com/riata-solver/riata/internal/solver/classic"
	"github.com/riata-solver/riata/internal/solver/engine"
	"github.com/riata-solver/riata/internal/solver/passes"
	"github.com/riata-solver/riata/internal/solver/quantile"
)

var engineMethod = Method{
	Name:     "auto",
	Accepts:  Accepts{AnyFamily: true, AnyPenalty: true, Limits: true, Unpenalized: true, LambdaZero: true, Bound: true, CrossProducts: true, Passes: true},
	Spectral: true,
	New:      func(ctx context.Context, t Task) (Solver, error) { return newEngineSolver(ctx, t) },
}

// A Default is the engine, or its counterpart for a loss that has no curvature or rows that are not at hand.
type Default interface {
	NullLoss() float64
	LambdaMax() float64
	Size() float64
	Load(engine.Point)
	Solve(ctx context.Context, lambda float64) (engine.Result, error)
}

// NewDefault returns the one that takes the problem. Its only error is that of ctx.
func NewDefault(ctx context.Context, problem *engine.Problem, settings engine.Settings) (Default, error) {
	if quantile.Takes(problem) {
		return quantile.New(ctx, problem, settings)
	}
	if passes.Takes(problem) {
		return passes.New(ctx, problem, settings)
	}
	return engine.New(ctx, problem, settings)
}

// A Refitter is an [engine.Refitter], or its counterpart.
type Refitter interface {
	Fit(ctx context.Context, penalized engine.Result) (engine.Result, error)
	LossAt(engine.Point) float64
}

// NewRefitter returns the one that takes the problem.
func NewRefitter(ctx context.Context, problem engine.Problem, settings engine.Settings) (Refitter, error) {
	if quantile.Takes(&problem) {
		return quantile.NewRefitter(problem, settings), nil
	}
	if passes.Takes(&problem) {
		return passes.NewRefitter(ctx, problem, settings)
	}
	return engine.NewRefitter(ctx, problem, settings)
}

// An engineSolver is the default solver.
type engineSolver struct {
	Default
	task Task
}

var _ Sizer = engineSolver{}

func (t Task) settings() engine.Settings {
	s := t.Plan.Solving
	return engine.Settings{Tolerance: t.Tolerance, MaxIterations: s.MaxIterations, Deadline: s.Deadline}
}

func newEngineSolver(ctx context.Context, t Task) (engineSolver, error) {
	if f := t.Problem.Penalty; quantile.Takes(t.Problem) && f.Concavity() > 0 && quantile.Steepens(f) {
		return engineSolver{}, message.BadOption(setting.Alpha, "for the %s family the %s penalty takes no ridge share", t.Plan.Family.Traits().Name, t.Plan.Penalty.Kind.Name)
	}
	solver, err := NewDefault(ctx, t.Problem, t.settings())
	return engineSolver{solver, t}, err
}

func (s engineSolver) Certificate() Certificate { return certificateOf(s.task.Problem) }

func (s engineSolver) Foresee(lambdas []float64, mostColumns int) {
	if inner, ok := s.Default.(Foreseer); ok {
		inner.Foresee(lambdas, mostColumns)
	}
}

func (s engineSolver) Solve(ctx context.Context, lambda float64) (Result, error) {
	if s.task.Spectrum != nil { // the closed form is only left to certify
		s.Load(s.task.Spectrum.Solution(lambda))
	}
	result, err := s.Default.Solve(ctx, lambda)
	status, limits := classic.Stalled, s.task.Plan.Solving
	switch {
	case result.Converged:
		status = classic.Converged
	case limits.OutOfTime():
		status = classic.TimeLimit
	case limits.MaxIterations > 0 && result.Iterations >= limits.MaxIterations:
		status = classic.IterationLimit
	}
	return Result{result, status}, err
}

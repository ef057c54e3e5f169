package solve

import (
	"context"

	"github.com/riata-solver/riata/internal/solver/classic"
	"github.com/riata-solver/riata/internal/solver/engine"
)

var engineMethod = Method{
	Name:     "auto",
	Accepts:  Accepts{AnyFamily: true, AnyPenalty: true, Limits: true, Unpenalized: true, LambdaZero: true, Bound: true, CrossProducts: true},
	Spectral: true,
	New:      func(ctx context.Context, t Task) (Solver, error) { return newEngineSolver(ctx, t) },
}

// An engineSolver is the default solver.
type engineSolver struct {
	*engine.Solver
	task Task
}

var _ Sizer = engineSolver{}

func newEngineSolver(ctx context.Context, t Task) (engineSolver, error) {
	s := t.Plan.Solving
	solver, err := engine.New(ctx, t.Problem, engine.Settings{Tolerance: t.Tolerance, MaxIterations: s.MaxIterations, Deadline: s.Deadline})
	return engineSolver{solver, t}, err
}

func (s engineSolver) Certificate() Certificate { return certificateOf(s.task.Problem) }

func (s engineSolver) Solve(ctx context.Context, lambda float64) (Result, error) {
	if s.task.Spectrum != nil { // the closed form is only left to certify
		s.Load(s.task.Spectrum.Solution(lambda))
	}
	result, err := s.Solver.Solve(ctx, lambda)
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

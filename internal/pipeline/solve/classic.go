package solve

import (
	"context"
	"math"

	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/penalty"
	"github.com/riata-solver/riata/internal/solver/classic"
	"github.com/riata-solver/riata/internal/solver/engine"
)

func classicMethods() (methods []Method) {
	for i := range classic.Algorithms {
		a := &classic.Algorithms[i]
		m := Method{Name: a.Name, Accepts: Accepts{Exponent: a.Bridge, LambdaZero: a.Homotopy}}
		m.New = func(ctx context.Context, t Task) (Solver, error) { return newClassicSolver(ctx, t, a) }
		if a.Dense {
			m.Note = "the iterates of hpp and of the smoothed solvers are never exactly sparse, so they end with one proximal gradient step"
		}
		methods = append(methods, m)
	}
	return methods
}

// A classicSolver runs a classic algorithm.
type classicSolver struct {
	task                Task
	algorithm           *classic.Solver
	nullLoss, lambdaMax float64
	start               []float64
}

func newClassicSolver(ctx context.Context, t Task, a *classic.Algorithm) (Solver, error) {
	s, p := &classicSolver{task: t, start: make([]float64, t.Problem.X.Cols)}, t.Problem
	exponent := 1.0
	if bridge, ok := p.Penalty.(penalty.Bridge); ok {
		// The engine's coordinate step defines where a bridge path starts.
		judge, err := newEngineSolver(ctx, t)
		if err != nil {
			return nil, err
		}
		exponent, s.nullLoss, s.lambdaMax = bridge.Gamma, judge.NullLoss(), judge.LambdaMax()
	} else {
		s.nullLoss, s.lambdaMax = emptyLasso(p)
	}
	if s.lambdaMax == 0 {
		return s, nil
	}
	limits := t.Plan.Solving
	s.algorithm = classic.NewSolver(classic.NewProblem(p.X, p.Loss.(family.Squares).Response(), p.Factors, exponent), a,
		classic.Settings{Tolerance: t.Tolerance, MaxIterations: limits.MaxIterations, Deadline: limits.Deadline, Seed: limits.Seed, Observe: t.Observe})
	if a.Homotopy {
		return homotopySolver{s}, nil
	}
	return s, nil
}

// emptyLasso returns the loss at 0, and the least lambda at which 0 is the solution.
func emptyLasso(p *engine.Problem) (loss, lambdaMax float64) {
	residual, gradient := make([]float64, p.X.Rows), make([]float64, p.X.Cols)
	loss = p.Loss.Evaluate(make([]float64, p.X.Rows), residual)
	p.X.Dots(p.X.AllColumns(), residual, gradient)
	for j, g := range gradient {
		factor := 1.0
		if p.Factors != nil {
			factor = p.Factors[j]
		}
		lambda := math.Abs(g) / factor
		if lambda*factor < math.Abs(g) { // the quotient was rounded down
			lambda = math.Nextafter(lambda, math.Inf(1))
		}
		lambdaMax = max(lambdaMax, lambda)
	}
	return loss, lambdaMax
}

func (s *classicSolver) Certificate() Certificate { return certificateOf(s.task.Problem) }
func (s *classicSolver) NullLoss() float64        { return s.nullLoss }
func (s *classicSolver) LambdaMax() float64       { return s.lambdaMax }

func (s *classicSolver) Load(point engine.Point) {
	clear(s.start)
	for i, j := range point.Columns {
		s.start[j] = point.Values[i]
	}
}

func (s *classicSolver) Solve(ctx context.Context, lambda float64) (Result, error) {
	result := engine.Result{Point: engine.Point{Intercepts: []float64{0}}, Loss: s.nullLoss, Converged: true}
	if s.lambdaMax == 0 { // there is nothing to solve
		return Result{result, classic.Converged}, ctx.Err()
	}
	r, err := s.algorithm.Solve(ctx, lambda, s.start)
	s.start = r.Coefficients
	result.Columns = vector.Support(r.Coefficients)
	result.Values = vector.Pick(r.Coefficients, result.Columns)
	result.Loss, result.Penalty, result.Gap, result.Converged = r.Loss, r.Objective-r.Loss, r.Gap, r.Status == classic.Converged
	if lambda == 0 && err == nil {
		result, err = s.certifyUnpenalized(ctx, result.Point)
	}
	result.Iterations = r.Iterations
	return Result{result, r.Status}, err
}

// certifyUnpenalized borrows the engine's projection, since at a lambda of 0 no
// multiple of the residual is dual feasible.
func (s *classicSolver) certifyUnpenalized(ctx context.Context, point engine.Point) (engine.Result, error) {
	judge, err := engine.New(ctx, s.task.Problem, s.task.settings())
	if err != nil {
		return engine.Result{}, err
	}
	judge.Load(point)
	return judge.Certify(ctx, 0)
}

// A homotopySolver is a classicSolver whose grid is the knots of the exact path.
type homotopySolver struct{ *classicSolver }

func (s homotopySolver) Grid(ctx context.Context) []float64 {
	p := s.task.Plan
	knots := s.algorithm.Knots(p.Grid.MinRatio, func(active int) bool {
		return p.Grid.MaxFeatures > 0 && active > p.Grid.MaxFeatures+1 || ctx.Err() != nil || p.Solving.OutOfTime()
	})
	// Unless MaxFeatures ends it sooner, a search that was cut short still owes its last lambda.
	if last := p.Grid.MinRatio * knots[0]; knots[len(knots)-1] > last {
		knots = append(knots, last)
	}
	return knots
}

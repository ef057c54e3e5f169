package classic

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"github.com/riata-solver/riata/internal/arithmetic/vector"
)

// A method is the state of an algorithm at one lambda.
type method interface {
	// step makes one iteration, or reports that no more can help.
	step() bool
	// iterate returns x, which the caller must not keep or change.
	iterate() []float64
}

// A task is what a method is asked to solve.
type task struct {
	*Solver
	lambda float64
	mu     []float64
	start  []float64 // the method's to keep
}

// Settings say when to stop.
type Settings struct {
	Tolerance float64
	// MaxIterations is for one lambda; 0 means a million.
	MaxIterations int
	// Deadline, unless zero, is for all lambdas.
	Deadline time.Time
	Seed     uint64
	// Observe, if set, is told of every iterate that the driver checks.
	Observe func(Iterate)
}

const defaultIterations = 1_000_000

// Status says why a run ended.
type Status string

// The statuses.
const (
	Converged      Status = "converged"
	TimeLimit      Status = "time limit"
	IterationLimit Status = "iteration limit"
	Stalled        Status = "stalled"
)

// An Iterate describes a candidate solution.
type Iterate struct {
	Loss, Objective float64
	// Gap is the relative duality gap, or for an exponent below 1 a stationarity residual.
	Gap                  float64
	Iterations, NonZeros int
}

// A Result is the best iterate of a run, with the run's total of iterations.
type Result struct {
	Iterate
	// Coefficients are those of the view's columns.
	Coefficients []float64
	Status       Status
}

// A Solver runs one algorithm on one problem, and keeps what later lambdas can use.
type Solver struct {
	*Problem
	algorithm *Algorithm
	settings  Settings
	random    *rand.Rand
	// ended tells a long step of the current task to return early.
	ended func() bool

	lipschitz    func() float64 // the largest eigenvalue of A'A
	leastSquares []float64
	ridge        *ridge
	admmPenalty  float64
	homotopy     *homotopy
}

// NewSolver prepares to run the algorithm.
func NewSolver(p *Problem, algorithm *Algorithm, settings Settings) *Solver {
	settings.MaxIterations = cmp.Or(settings.MaxIterations, defaultIterations)
	s := &Solver{Problem: p, algorithm: algorithm, settings: settings, random: rand.New(rand.NewPCG(settings.Seed, 0)), admmPenalty: 1}
	s.lipschitz, s.ridge = sync.OnceValue(func() float64 { return p.largestEigenvalue(s.ended) }), newRidge(s)
	return s
}

// Solve runs from start, which holds coefficients of the view's columns or is nil
// for zeros. Only LARS takes a lambda of 0, where the gap says nothing. The only
// error is that of ctx.
func (s *Solver) Solve(ctx context.Context, lambda float64, start []float64) (Result, error) {
	t := s.newTask(ctx, lambda, start)
	checker, r := newChecker(t), Result{Status: Converged}
	checker.check(t.start, 0)
	switch {
	case checker.converged() && (!s.algorithm.Homotopy || checker.best.Gap == 0):
	case t.ended():
		r.Status = TimeLimit
	default:
		r.Status = t.run(s.algorithm.start(t), checker)
	}
	r.Iterate, r.Coefficients = checker.best, s.coefficients(checker.bestX)
	return r, ctx.Err()
}

func (s *Solver) newTask(ctx context.Context, lambda float64, start []float64) *task {
	t := &task{Solver: s, lambda: lambda, mu: slices.Clone(s.factors), start: s.position(start)}
	vector.Scale(t.mu, lambda, t.mu)
	s.ended = func() bool {
		return ctx.Err() != nil || !s.settings.Deadline.IsZero() && time.Now().After(s.settings.Deadline)
	}
	return t
}

// run steps until a reason to stop. A check costs about as much as a step, so
// after the first 100 it comes once for every 2% more iterations.
func (t *task) run(m method, checker *checker) Status {
	var status Status
	iterations := 0
	for due := 1; status == ""; {
		if m.step() {
			iterations++
		} else {
			status = Stalled
		}
		switch {
		case t.ended():
			status = TimeLimit
		case iterations == t.settings.MaxIterations:
			status = IterationLimit
		case status == "" && iterations < due:
			continue
		}
		due = iterations + max(iterations/50, 1)
		checker.check(checker.sparse(m.iterate()), iterations)
		if checker.converged() && (status != "" || !t.algorithm.Homotopy) {
			status = Converged
		}
	}
	checker.best.Iterations = iterations
	return status
}

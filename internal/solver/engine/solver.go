package engine

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/solver/engine/effort"
	"github.com/riata-solver/riata/internal/solver/engine/screen"
	"github.com/riata-solver/riata/internal/solver/engine/subproblem"
)

// Settings say when a Solver stops.
type Settings struct {
	Tolerance float64
	// MaxIterations limits the sweeps, Newton steps and conjugate gradient steps
	// for one lambda; 0 picks a generous limit.
	MaxIterations int
	Deadline      time.Time

	// method lets a test reach those for large problems.
	method subproblem.Method
}

// A Solver follows one problem along a sequence of lambdas, best a falling one.
type Solver struct {
	problem  *Problem
	settings Settings
	budget   effort.Budget

	at        iterate
	screen    *screen.Screen
	newton    proximalNewton
	certifier certifier
	history   history
	gatherer  gatherer

	lambda, lambdaMax float64
	intercepts        int
}

// New fits the intercepts and the unpenalized columns.
func New(ctx context.Context, problem *Problem, settings Settings) (*Solver, error) {
	s := newSolver(ctx, problem, settings)
	if s.explained() {
		return s, ctx.Err()
	}
	s.fitUnpenalized()
	s.lambdaMax = s.findLambdaMax()
	s.history.reach(s.lambdaMax)
	return s, ctx.Err()
}

// newSolver fits the intercepts alone.
func newSolver(ctx context.Context, problem *Problem, settings Settings) *Solver {
	s := &Solver{problem: problem, settings: settings, lambda: 1, at: newIterate(problem)}
	s.budget.Restart(ctx, time.Time{}, nullIterations)
	s.screen = screen.New(s.at.layout, &s.at.set, &s.budget)
	config := subproblem.Config{X: problem.X, Outputs: s.at.layout.Outputs, Exact: problem.Quadratic()}
	s.certifier = certifier{at: &s.at, tolerance: settings.Tolerance, projector: projector{at: &s.at, config: config, outer: &s.budget}}
	config.Forced = settings.method
	s.newton = proximalNewton{at: &s.at, budget: &s.budget, subproblem: subproblem.New(config, &s.at.set, &s.budget)}
	s.fitIntercepts()
	return s
}

func (s *Solver) fitIntercepts() {
	if x := s.problem.X; s.problem.Intercept {
		ones := x.Columns([]int{x.Cols})[0]
		for output, start := range s.problem.Loss.Start() {
			ones.Output = output
			s.at.set.AddUnpenalized(ones, -1-output, 1)
			s.at.set.B[output] = start
			s.intercepts++
		}
	}
	s.at.evaluate()
	s.at.markNull()
	if s.intercepts > 0 && !s.explained() {
		s.optimize(nullTolerance)
		s.at.markNull()
	}
}

func (s *Solver) fitUnpenalized() {
	var free []int
	for id := 0; s.problem.Factors != nil && id < s.at.layout.Blocks(); id++ {
		if s.at.layout.Factor(id) == 0 && s.screen.Outside(id) {
			free = append(free, id)
		}
	}
	if len(free) > 0 {
		s.admit(free)
		s.budget.SetDeadline(s.settings.Deadline)
		s.optimize(min(s.settings.Tolerance, fullAccuracy))
	}
}

// explained reports whether the intercepts leave nothing to fit.
func (s *Solver) explained() bool { return s.at.nullLoss <= s.problem.Negligible }

// NullLoss returns the loss with the intercepts alone.
func (s *Solver) NullLoss() float64 { return s.at.nullLoss }

// LambdaMax returns the least lambda at which every penalized coefficient is 0.
// For a penalty that never selects, it is one at which all are close to 0. It is
// 0 if no penalized column can lower the loss.
func (s *Solver) LambdaMax() float64 { return s.lambdaMax }

// Loss returns the loss at the current point.
func (s *Solver) Loss() float64 { return s.at.loss }

// Spread returns the range of the linear predictor at the current point.
func (s *Solver) Spread() float64 {
	lo, hi := kernel.Range(s.at.eta)
	return hi - lo
}

// Size returns the penalty at the current point for a lambda of 1.
func (s *Solver) Size() float64 { return s.at.set.UnitPenalty(s.at.layout) }

// Solve continues from the current point to the solution at lambda. Its only
// error is that of ctx.
func (s *Solver) Solve(ctx context.Context, lambda float64) (Result, error) {
	s.budget.Restart(ctx, s.settings.Deadline, cmp.Or(s.settings.MaxIterations, defaultIterations))
	if s.explained() {
		return s.result(0), ctx.Err()
	}
	for _, waypoint := range s.waypoints(lambda) {
		if !s.budget.Spent() {
			s.advance(waypoint, max(s.settings.Tolerance, waypointTolerance))
		}
	}
	tolerance := s.settings.Tolerance
	if lambda == 0 || s.polishes(lambda) { // the gap is then quadratic in the error, and says little of the coefficients
		tolerance = min(tolerance, fullAccuracy)
	}
	return s.result(s.advance(lambda, tolerance)), ctx.Err()
}

// Certify judges the current point at lambda without moving it.
func (s *Solver) Certify(ctx context.Context, lambda float64) (Result, error) {
	s.budget.Restart(ctx, time.Time{}, 0)
	if s.explained() {
		return s.result(0), ctx.Err()
	}
	return s.result(s.advance(lambda, s.settings.Tolerance)), ctx.Err()
}

// Revalue follows a change that the caller has made to the loss, and sets a new limit
// on the iterations of each Solve, or none for 0.
func (s *Solver) Revalue(maxIterations int) {
	s.settings.MaxIterations = maxIterations
	s.at.evaluate()
	s.newton.jumped()
}

// waypoints breaks a long way down into steps. They keep the working set small,
// and keep a non-convex problem on the branch of solutions that starts at 0.
func (s *Solver) waypoints(lambda float64) (list []float64) {
	if lambda == 0 || !s.problem.Selects() {
		return nil
	}
	ratio := convexRatio
	if !s.problem.Convex() {
		ratio = nonConvexRatio
	}
	floor := max(lambda/math.Sqrt(ratio), lastWaypoint*s.lambdaMax)
	for next := min(s.history.last(), s.lambdaMax) * ratio; next > floor; next *= ratio {
		list = append(list, next)
	}
	return list
}

// advance solves for one lambda, and returns the certificate over all columns.
func (s *Solver) advance(lambda, tolerance float64) float64 {
	s.lambda = lambda
	s.at.set.SetLambda(s.at.layout, lambda)
	if lambda < min(s.history.last(), s.lambdaMax) && !s.budget.Spent() {
		s.anticipate()
	}
	defer s.history.reach(min(lambda, s.lambdaMax))
	for {
		gap := s.optimize(tolerance)
		violators := s.screen.Violators(s.certifier.dual(), lambda, !s.budget.Spent())
		if len(violators) == 0 || s.budget.Cancelled() {
			return gap
		}
		s.admit(violators)
	}
}

// anticipate revises the working set for a new lambda, and guesses the first step.
func (s *Solver) anticipate() {
	trend, inner, policy := s.history.trend(s.lambda), s.newton.subproblem, screen.Fluid
	if inner.Factored() {
		policy = screen.Steady
	}
	s.dismiss(s.screen.Leavers(policy))
	if s.screen.Outsiders() > 0 {
		s.admit(s.screen.Entrants(s.certifier.dual(), s.lambda, trend, policy, inner.LeastBatch()))
	}
	guess := s.history.extrapolate(&s.at.set, trend, !s.problem.Quadratic())
	if s.lambda == 0 || !s.problem.Convex() { // nothing would stop a wrong guess along a null direction
		guess.Gradient = nil
	}
	s.newton.offer(guess)
}

// admit adds blocks to the working set.
func (s *Solver) admit(blocks []int) {
	s.at.add(blocks, s.lambda)
	s.screen.Entered(blocks)
}

// dismiss takes blocks, listed in its order, out of the working set.
func (s *Solver) dismiss(blocks []int) {
	if len(blocks) == 0 {
		return
	}
	s.screen.Left(blocks)
	kept := s.at.set.Remove(blocks)
	s.newton.subproblem.Keep(kept)
	s.history.keep(kept)
}

// optimize solves the problem on the working set, and returns its certificate there.
func (s *Solver) optimize(tolerance float64) float64 {
	violation, objective := s.at.set.Violation(), s.at.objective()
	least, idle, caution := violation, 0, 1.0
	s.newton.begin()
	for steps := 0; ; steps++ {
		target := s.certifier.target(tolerance, objective, caution)
		if done := idle >= patience || steps >= maxSteps || s.budget.Spent(); done || violation <= target {
			gap := s.certifier.certify()
			if done || gap <= max(tolerance, s.settings.Tolerance) || violation == 0 {
				return gap
			}
			caution *= min(retreat, violation/target/2)
			target = violation / 2
		}
		s.newton.step(target, violation)
		before, objectiveBefore := violation, objective
		violation, objective = s.at.set.Violation(), s.at.objective()
		progress := violation < progressShare*least || objective < objectiveBefore*(1-objectiveRounding)
		if ample := s.settings.Tolerance / ampleDivisor; tolerance < ample && violation <= s.certifier.target(ample, objective, 1) {
			progress = violation < least/2
		}
		if progress {
			idle = 0
		} else if !s.newton.retreat() {
			idle++
		}
		least = min(least, violation)
		s.newton.review(outcome{contraction: violation / before, first: steps == 0, finished: violation <= target, idle: !progress})
	}
}

// Load moves to the given point, as far as the limits allow. Intercepts that
// are not given stay as they are.
func (s *Solver) Load(point Point) {
	if s.explained() {
		return
	}
	l := s.at.layout
	values := point.ByCoordinate(l)
	var entering, coordinates []int
	for id := range l.Blocks() {
		coordinates = l.AppendCoordinates(coordinates[:0], id)
		if s.screen.Outside(id) && slices.ContainsFunc(coordinates, func(c int) bool { return values[c] != 0 }) {
			entering = append(entering, id)
		}
	}
	s.admit(entering)
	s.at.moveTo(s.onSet(point, values))
	s.history.forgetLambdas()
	s.newton.jumped()
}

// onSet returns a point's coefficients in the order of the working set, given them by coordinate.
func (s *Solver) onSet(point Point, values []float64) []float64 {
	set := &s.at.set
	var reference float64 // the intercept of an output that has none of its own
	if last := len(point.Intercepts) - 1; last >= s.intercepts {
		reference = point.Intercepts[last]
	}
	x := slices.Clone(set.B)
	for _, b := range set.Blocks {
		for i := b.Lo; i < b.Hi; i++ {
			if c := set.Coordinates[i]; c >= 0 {
				x[i] = min(max(values[c], b.Lower), b.Upper)
			} else if point.Intercepts != nil {
				x[i] = point.Intercepts[-1-c] - reference
			}
		}
	}
	return x
}

func (s *Solver) result(gap float64) Result {
	return Result{Point: s.gatherer.point(s.at.layout, &s.at.set), Loss: s.at.loss, Penalty: s.at.set.Penalty(s.at.set.B),
		Gap: gap, Converged: gap <= s.settings.Tolerance, Iterations: s.budget.Iterations(),
		Method: s.newton.subproblem.Method(), Work: s.budget.Work()}
}

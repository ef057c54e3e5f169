// Package quantile minimizes the pinball loss, which the engine cannot, as it has no curvature.
//
// With a penalty that is linear in the sizes of the coefficients the problem is a linear program,
// and a simplex method follows it from vertex to vertex. A concave penalty is a series of those.
// Any other penalty goes to the method of multipliers, whose steps are smooth problems for the engine.
package quantile

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/penalty"
	"github.com/riata-solver/riata/internal/solver/engine"
	"github.com/riata-solver/riata/internal/solver/engine/effort"
)

// Takes reports whether a problem's loss is the pinball loss.
func Takes(p *engine.Problem) bool {
	_, pinball := p.Loss.(*family.Pinball)
	return pinball
}

// Steepens reports whether a penalty's slope ever rises, as it does with a ridge share.
// If it does, the penalty must be convex.
func Steepens(f penalty.Penalty) bool {
	first, _ := f.Derivatives(0, 1)
	last, _ := f.Derivatives(family.LargestValue, 1)
	return last > first
}

// A Solver follows one problem along a sequence of lambdas. Its methods are those of [engine.Solver].
type Solver struct {
	problem  *engine.Problem
	settings engine.Settings
	budget   effort.Budget
	// factors holds each column's. For a group it only tells 0 and infinity from the rest.
	factors []float64

	simplex *simplex
	// multipliers is nil if the simplex takes every lambda.
	multipliers *multipliers

	// null has the intercept and the unpenalized columns, and latest is the last point reached.
	null, latest                point
	nullResidual                []float64
	nullLoss, lambda, lambdaMax float64
	size                        float64
}

// New fits the intercept and the unpenalized columns.
func New(ctx context.Context, problem *engine.Problem, settings engine.Settings) (*Solver, error) {
	s := &Solver{problem: problem, settings: settings, factors: columnFactors(problem)}
	s.simplex = newSimplex(problem, s.factors, &s.budget)
	s.nullResidual = make([]float64, problem.X.Rows)
	s.latest = s.simplex.point() // y is centred, so the intercept alone is 0
	if s.null, s.nullLoss = s.latest, s.latest.loss; s.nullLoss == 0 {
		return s, ctx.Err()
	}
	s.budget.Restart(ctx, settings.Deadline, defaultPivots)
	s.setThresholds(math.Inf(1), point{})
	s.null, _ = s.solveLinear(false)
	s.latest, s.nullResidual = s.null, s.evenMultipliers()
	if problem.Groups != nil || Steepens(problem.Penalty) {
		var err error
		if s.multipliers, err = newMultipliers(ctx, s); err != nil {
			return nil, err
		}
	}
	s.lambdaMax = s.findLambdaMax()
	s.lambda = s.lambdaMax
	return s, ctx.Err()
}

func columnFactors(p *engine.Problem) []float64 {
	if p.Groups == nil && p.Factors != nil {
		return p.Factors
	}
	factors := slices.Repeat([]float64{1}, p.X.Cols)
	for g, factor := range p.Factors {
		for _, j := range p.Groups[g] {
			factors[j] = factor
		}
	}
	return factors
}

// setThresholds gives each column the penalty's slope at a point, and reports whether any has changed.
func (s *Solver) setThresholds(lambda float64, at point) (changed bool) {
	next := 0
	for j, factor := range s.factors {
		var size, slope float64
		if next < len(at.columns) && at.columns[next] == j {
			size, next = math.Abs(at.values[next]), next+1
		}
		switch strength := lambda * factor; {
		case math.IsInf(strength, 1):
			slope = strength
		case strength > 0:
			slope, _ = s.problem.Penalty.Derivatives(size, strength)
		}
		c := &s.simplex.coefficients[j]
		changed, c.threshold = changed || c.threshold != slope, slope
	}
	return changed
}

// solveLinear returns the solution for the present thresholds, and its relative gap.
func (s *Solver) solveLinear(near bool) (point, float64) {
	for {
		s.simplex.optimize(near)
		p := s.simplex.point()
		gap := s.relativeGap(p)
		if gap <= s.settings.Tolerance/100 || s.simplex.shake*shakeRatio < leastShake || s.budget.Spent() {
			return p, gap
		}
		s.simplex.setShake(s.simplex.shake * shakeRatio)
	}
}

func (s *Solver) relativeGap(p point) float64 {
	return s.simplex.gap(p) / max(s.simplex.objective(p), lossFloor*s.nullLoss)
}

// NullLoss returns the loss with the intercept alone.
func (s *Solver) NullLoss() float64 { return s.nullLoss }

// NullResidual returns minus a subgradient of the loss, at which the intercept and the unpenalized columns are optimal.
func (s *Solver) NullResidual() []float64 { return s.nullResidual }

// LambdaMax returns the top of the automatic grid.
func (s *Solver) LambdaMax() float64 { return s.lambdaMax }

// Size returns the penalty at the last solution, for a lambda of 1.
func (s *Solver) Size() float64 { return s.size }

// Load moves to the given point, as far as the limits allow.
func (s *Solver) Load(start engine.Point) {
	if s.multipliers != nil { // without its multipliers a point is of no use to it
		return
	}
	values := make([]float64, s.problem.X.Cols+1)
	copy(values[s.problem.X.Cols:], start.Intercepts)
	for at, j := range start.Columns {
		values[j] = start.Values[at]
	}
	s.simplex.moveTo(values)
	s.latest, s.lambda = s.simplex.point(), math.Inf(1)
}

// Solve continues from the current point to the solution at lambda. Its only error is that of ctx.
func (s *Solver) Solve(ctx context.Context, lambda float64) (engine.Result, error) {
	s.budget.Restart(ctx, s.settings.Deadline, cmp.Or(s.settings.MaxIterations, defaultPivots))
	switch {
	case s.nullLoss == 0:
		return s.result(s.null, lambda, 0), ctx.Err()
	case s.multipliers == nil || lambda == 0:
		return s.solveBySimplex(lambda), ctx.Err()
	case s.lambdaMax == 0 || lambda >= s.lambdaMax && s.problem.Groups == nil && s.problem.Selects():
		return s.certifyNull(lambda), ctx.Err()
	}
	result, err := s.multipliers.solve(ctx, lambda)
	s.size = s.multipliers.engine.Size()
	return result, err
}

// certifyNull judges the null point against a linear penalty that lies below the true one.
func (s *Solver) certifyNull(lambda float64) engine.Result {
	if s.problem.Groups == nil {
		s.setThresholds(lambda, point{})
	} else {
		s.setThresholds(0, point{})
	}
	s.solveLinear(false)
	return s.result(s.null, lambda, s.relativeGap(s.null))
}

func (s *Solver) solveBySimplex(lambda float64) engine.Result {
	near, start := lambda < s.lambda && lambda >= nearRatio*s.lambda, s.latest
	s.lambda = lambda
	s.setThresholds(lambda, start)
	p, gap := s.solveLinear(near)
	switch {
	case lambda >= s.lambdaMax && s.simplex.objective(s.null) <= s.simplex.objective(p)*(1+objectiveRounding):
		p = s.null // at lambdaMax other points are as good
		gap = s.relativeGap(p)
	case gap > s.settings.Tolerance && s.simplex.objective(start) < s.simplex.objective(p): // it was stopped outside its window
		p = start
		gap = s.relativeGap(p)
	}
	for count := 0; !s.problem.Convex() && s.setThresholds(lambda, p); count++ {
		if gap = s.relativeGap(p); gap <= s.settings.Tolerance/100 || count == maxApproximations || s.budget.Spent() {
			break
		}
		p, gap = s.solveLinear(near)
	}
	s.latest = p
	return s.result(p, lambda, gap)
}

func (s *Solver) result(p point, lambda, gap float64) engine.Result {
	r := engine.Result{Point: s.publish(p), Loss: p.loss, Gap: gap, Converged: gap <= s.settings.Tolerance,
		Iterations: s.budget.Iterations(), Work: s.budget.Work()}
	r.Penalty, s.size = s.penaltyOf(p, lambda), s.penaltyOf(p, 1)
	return r
}

func (s *Solver) publish(p point) engine.Point {
	public := engine.Point{Intercepts: []float64{0}, Columns: []int{}}
	for at, j := range p.columns {
		if j == s.problem.X.Cols {
			public.Intercepts[0] = p.values[at]
		} else if p.values[at] != 0 {
			public.Columns, public.Values = append(public.Columns, j), append(public.Values, p.values[at])
		}
	}
	return public
}

func (s *Solver) penaltyOf(p point, lambda float64) (total float64) {
	for at, j := range p.columns {
		if j < len(s.factors) && s.factors[j] > 0 && p.values[at] != 0 {
			total += s.problem.Penalty.Value(math.Abs(p.values[at]), lambda*s.factors[j])
		}
	}
	return total
}

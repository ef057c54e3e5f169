package quantile

import (
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/penalty"
)

// findLambdaMax returns the least lambda at which the null point is optimal. The simplex must be there.
func (s *Solver) findLambdaMax() float64 {
	switch {
	case s.null.loss <= roundingLevel*s.nullLoss:
		return 0
	case s.problem.Groups != nil || !s.problem.Selects():
		return s.multipliers.engine.LambdaMax()
	}
	// Any other penalty starts as a multiple of the lasso.
	problem, lasso := s.problem, *s.problem
	lasso.Penalty = penalty.ElasticNet{Alpha: 1}
	s.problem = &lasso
	defer func() { s.problem = problem }()
	top := s.largestGradient()
	if len(s.tiedRows()) > len(s.simplex.exact) {
		top = s.searchLambdaMax(top)
	}
	return top / problem.Penalty.Threshold(1, 1)
}

// largestGradient returns the least lambda at which the present multipliers hold every penalized column at 0.
func (s *Solver) largestGradient() (top float64) {
	simplex := s.simplex
	s.setThresholds(0, point{})
	simplex.x.Dots(simplex.x.AllColumns(), simplex.dual, simplex.gradient[:len(s.factors)])
	simplex.scanned = false
	for j, factor := range s.factors {
		if excess, room := simplex.excess(j, simplex.gradient[j]); factor > 0 && room > 0 {
			top = max(top, excess/factor)
		}
	}
	return top
}

// tiedRows lists those that the null point fits exactly.
func (s *Solver) tiedRows() []int {
	return slices.DeleteFunc(slices.Clone(s.simplex.usable), func(i int) bool {
		return math.Abs(s.null.residual[i]) > roundingLevel*s.simplex.spread
	})
}

// evenMultipliers returns those of the null point. With the intercept alone only their
// sum over the tied rows is fixed, and those share it by their weights.
func (s *Solver) evenMultipliers() []float64 {
	dual, weights := slices.Clone(s.simplex.dual), s.simplex.loss.Weights
	if !slices.Contains(s.factors, 0) {
		tied := s.tiedRows()
		var slope float64
		if s.problem.Intercept {
			slope = kernel.Sum(vector.Pick(dual, tied)) / kernel.Sum(vector.Pick(weights, tied))
		}
		for _, i := range tied {
			dual[i] = slope * weights[i]
		}
	}
	return dual
}

// searchLambdaMax is for ties, which leave a choice of multipliers, so that the present ones
// give only an upper bound. Any solution with a penalty is as good as the null point at some
// lambda, which is a lower bound. Solving there raises it, to the answer in a few steps (Dinkelbach 1967).
func (s *Solver) searchLambdaMax(upper float64) (lower float64) {
	const firstShare, stepShare, leastShare = 0.95, 0.5, 1e-6
	for lambda := firstShare * upper; lambda > leastShare*upper && !s.budget.Spent(); {
		s.setThresholds(lambda, point{})
		p, _ := s.solveLinear(false)
		size := s.penaltyOf(p, 1)
		switch {
		case size > 0 && p.loss+lambda*size < s.null.loss*(1-objectiveRounding):
			lower = (s.null.loss - p.loss) / size
			lambda = lower
		case lower > 0:
			return lower
		default:
			lambda *= stepShare
		}
	}
	if s.budget.Spent() {
		return upper
	}
	return 0
}

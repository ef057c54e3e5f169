package path

import (
	"context"
	"maps"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
	"github.com/riata-solver/riata/internal/pipeline/solve"
	"github.com/riata-solver/riata/internal/solver/engine"
	"github.com/riata-solver/riata/internal/solver/quantile"
)

// A probe is the solution at one lambda, and by how much it exceeds the bound.
type probe struct {
	solve.Result
	lambda, excess float64
}

// A boundSearch finds the lambda whose solution meets the bound. The size of the
// solution falls as lambda rises.
type boundSearch struct {
	solver          solve.Sizer
	bound           float64
	unit            float64 // the penalty on a coefficient of 1
	inside, outside *probe  // the nearest known on each side
}

// boundAccuracy is the relative distance from the bound at which the search ends.
const boundAccuracy = 1e-12

func (s *boundSearch) try(ctx context.Context, lambda float64) (*probe, error) {
	result, err := s.solver.Solve(ctx, lambda)
	p := &probe{Result: result, lambda: lambda, excess: s.solver.Size()/s.unit - s.bound}
	if p.excess <= 0 {
		s.inside = p
	} else {
		s.outside = p
	}
	return p, err
}

// solveBound returns the solution of the constrained form and its lambda.
func solveBound(ctx context.Context, q *Problem, solver solve.Sizer) (solve.Result, float64, error) {
	s := &boundSearch{solver: solver, bound: *q.plan.Grid.Bound, unit: q.standard.Penalty.Value(1, 1)}
	if err := s.bracket(ctx); err != nil {
		return solve.Result{}, 0, err
	}
	if s.inside == nil {
		return solve.Result{}, 0, message.BadOption(setting.Bound, "%v is too small for any finite %s to reach", s.bound, setting.Lambda)
	}
	if s.outside != nil {
		if err := s.narrow(ctx); err != nil {
			return solve.Result{}, 0, err
		}
	}
	// The constrained problem's gap is the penalized one's plus the unused penalty.
	result, lambda := s.inside.Result, s.inside.lambda
	if s.jumps(q) {
		result = s.between()
	} else if unused := -lambda * s.unit * s.inside.excess; unused > 0 {
		result.Gap += unused / max(result.Loss+result.Penalty, 1e-12*solver.NullLoss())
	}
	result.Converged = result.Gap <= q.plan.Solving.Tolerance
	return result, lambda, nil
}

// jumps reports whether the size has jumped across the bound at one lambda, as that of a linear program's solution does.
func (s *boundSearch) jumps(q *Problem) bool {
	return quantile.Takes(&q.standard) && !quantile.Steepens(q.standard.Penalty) && s.outside != nil && s.inside.excess < 0
}

// between returns the point on the bound between the two nearest solutions. The objective is
// convex, so at the inner one's lambda it is at most their blend, which gives the gap.
func (s *boundSearch) between() solve.Result {
	in, out := s.inside.Result, s.outside.Result
	share := s.inside.excess / (s.inside.excess - s.outside.excess)
	result, values := in, map[int]float64{}
	for at, j := range in.Columns {
		values[j] += (1 - share) * in.Values[at]
	}
	for at, j := range out.Columns {
		values[j] += share * out.Values[at]
	}
	result.Point = engine.Point{Intercepts: []float64{in.Intercepts[0] + share*(out.Intercepts[0]-in.Intercepts[0])}, Columns: slices.Sorted(maps.Keys(values))}
	for _, j := range result.Columns {
		result.Values = append(result.Values, values[j])
	}
	result.Loss, result.Penalty = in.Loss+share*(out.Loss-in.Loss), s.inside.lambda*s.unit*s.bound
	if rise := result.Loss + result.Penalty - in.Loss - in.Penalty; rise > 0 {
		result.Gap += rise / (result.Loss + result.Penalty)
	}
	return result
}

// bracket moves from the top of the path until it has a lambda on each side of
// the bound, or finds that the unpenalized fit is inside it.
func (s *boundSearch) bracket(ctx context.Context) error {
	top := s.solver.LambdaMax()
	for lambda := top; !math.IsInf(lambda, 1); {
		p, err := s.try(ctx, lambda)
		switch {
		case err != nil || lambda == 0 || p.excess == 0 || s.inside != nil && s.outside != nil:
			return err
		case p.excess > 0:
			lambda *= 16
		case lambda < 1e-10*top:
			lambda = 0
		default:
			lambda /= 3
		}
	}
	return nil
}

// narrow applies the Illinois form of the secant rule. It is exact for the
// lasso once both ends are on one linear piece of the path.
func (s *boundSearch) narrow(ctx context.Context) error {
	below, above, lastInside := s.inside.excess, s.outside.excess, false
	for step := 0; step < 200 && -s.inside.excess > boundAccuracy*s.bound; step++ {
		hi, lo := s.inside.lambda, s.outside.lambda
		lambda := lo + (hi-lo)*above/(above-below)
		if !(lambda > lo && lambda < hi) {
			lambda = (lo + hi) / 2
		}
		if hi-lo <= 1e-15*hi {
			break
		}
		p, err := s.try(ctx, lambda)
		if err != nil {
			return err
		}
		inside, damping := p.excess <= 0, 1.0
		if step > 0 && inside == lastInside {
			damping = 0.5
		}
		lastInside = inside
		if inside {
			below, above = p.excess, above*damping
		} else {
			below, above = below*damping, p.excess
		}
	}
	return nil
}

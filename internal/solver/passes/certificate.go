package passes

import (
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/solver/engine"
	"github.com/riata-solver/riata/internal/solver/engine/workset"
)

// A verdict says how near a lane's point is to the solution on its set.
type verdict struct {
	// gap is the relative duality gap, and hoped what it would be if the free blocks had no gradient.
	gap, hoped float64
	// penaltyGap is the penalty's part of what is hoped.
	penaltyGap float64
	// violation should fall to target, and on the free blocks to freeTarget.
	violation, target, freeTarget float64
	free                          []workset.Block
	// shortfall is the factor by which the worse of those is missed.
	shortfall float64

	met, onlyFreeLeft, atRounding bool
}

// shrink returns the multiple of the residual at which a pass bounds the loss's gap. That
// gap is of second order, and so a small part of the tolerance.
func (s *Solver) shrink() float64 { return 1 - math.Sqrt(max(s.settings.Tolerance, 1e-12))/4 }

// rounding returns that of a lane's gradient, for a column of norm 1.
func (s *Solver) rounding(l *lane) float64 {
	curvature := l.sums.Curvature
	if s.layout.Outputs > 1 { // it is at most that
		curvature = 1
	}
	return gradientRounding * (min(s.nullSize, max(l.size(), s.naturalStep())) + curvature*l.set.Magnitude())
}

// judge takes the residual itself, scaled down, for the dual point. That is feasible only
// once the gradient of the free blocks is at the level of rounding.
func (s *Solver) judge(l *lane) (v verdict) {
	set, size, objective := &l.set, l.size(), l.objective()
	denominator := engine.GapDenominator(objective, s.rows.Loss, s.nullLoss, s.nullSize)
	// Where the residual is small, a coefficient's last digit can be worth more than that level. A
	// gradient so small is forgiven, at the price of what an ordinary step could gain from it.
	floor := s.rounding(l)
	u, forgiven := slices.Clone(set.G), slices.Clone(set.G)
	var freeViolation, price float64
	for k := range set.Blocks {
		if b := &set.Blocks[k]; b.Free(set.B, size, l.tolerance) && !(b.AtLimit(set.B[b.Lo]) && b.ScaledViolation(set.B, set.G) == 0) {
			v.free, freeViolation = append(v.free, *b), max(freeViolation, b.ScaledViolation(set.B, set.G))
			if pull := vector.Norm(u[b.Lo:b.Hi]) / b.Norm; pull > workset.OrthogonalLevel*size && pull <= floor {
				price += pull * s.naturalStep()
				clear(forgiven[b.Lo:b.Hi])
			}
			clear(u[b.Lo:b.Hi])
		}
	}
	v.gap, _ = s.gap(l, forgiven, objective)
	v.hoped, v.penaltyGap = s.gap(l, u, objective)
	v.gap, v.hoped, v.penaltyGap = min(objective, v.gap+price)/denominator, v.hoped/denominator, v.penaltyGap/denominator
	v.violation, v.freeTarget = set.Violation(), workset.OrthogonalLevel*size
	// A small gap alone says little about the coefficients of a ridge-like fit.
	stationary := max(l.tolerance*size, 10*floor)
	v.target = stationary
	if v.hoped > l.tolerance { // it falls in step with the violation
		v.target = min(v.target, v.violation*max(l.tolerance/v.hoped, leastForcing))
	}
	v.target = max(v.target, floor/10)
	isWaypoint := l.tolerance == waypointTolerance && s.settings.Tolerance < waypointTolerance
	others := v.hoped <= l.tolerance && v.violation <= stationary
	v.met = others && (v.gap <= l.tolerance || isWaypoint) || objective <= 1e-3*l.tolerance*denominator
	v.onlyFreeLeft = others && len(v.free) < len(set.Blocks)
	if v.shortfall = max(v.violation/stationary, freeViolation/v.freeTarget); others {
		v.target, v.shortfall = min(v.target, v.freeTarget), freeViolation/v.freeTarget
	}
	v.atRounding = v.violation <= floor
	return v
}

// gap returns primal - dual at the best multiple of a dual point whose products with the set are u,
// and the part of that which is not the loss's.
func (s *Solver) gap(l *lane, u []float64, objective float64) (gap, penaltyGap float64) {
	scale := l.set.Feasible(u, l.size(), l.tolerance)
	gap = min(objective, l.set.FenchelGap(u)) // the objective is the gap at 0
	if scale < 1 {
		// The loss's gap is convex in the scale: 0 at 1, and at most the loss at 0.
		steepness := l.sums.Loss
		if bounded := l.sums.Gap / (1 - s.shrink()); scale >= s.shrink() && bounded < steepness {
			steepness = bounded
		}
		vector.Scale(u, scale, u)
		penaltyGap = l.set.FenchelGap(u)
		gap = min(gap, penaltyGap+(1-scale)*steepness)
	}
	return max(gap, 0), min(gap, penaltyGap)
}

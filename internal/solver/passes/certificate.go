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

// rounding returns that of a lane's gradient, for a column of norm 1. It is that of the
// residual itself, plus what the last digits of the coefficients are worth.
func (s *Solver) rounding(l *lane) float64 {
	curvature := l.sums.Curvature
	if s.layout.Outputs > 1 { // it is at most that
		curvature = 1
	}
	return gradientRounding * (s.residualScale(l) + curvature*l.set.Magnitude())
}

// residualScale is the size that the rounding of a lane's residual is relative to.
func (s *Solver) residualScale(l *lane) float64 {
	return min(s.nullSize, max(l.size(), s.naturalStep()))
}

// judge takes the residual itself, scaled down, for the dual point. That is feasible only
// once the gradient of the free blocks is at the level of rounding.
func (w *wave) judge(l *lane) (v verdict) {
	set, size, objective := &l.set, l.size(), l.objective()
	if objective <= 0 { // no loss is negative, and the denominator may be 0 too
		return verdict{met: true}
	}
	denominator, floor := engine.GapDenominator(objective, w.rows.Loss, w.nullLoss, w.nullSize), w.rounding(l)
	u := slices.Clone(set.G)
	var freeViolation float64
	for k := range set.Blocks {
		if b := &set.Blocks[k]; b.Free(set.B, size, l.tolerance) && (!b.AtLimit(set.B[b.Lo]) || b.ScaledViolation(set.B, set.G) != 0) {
			v.free, freeViolation = append(v.free, *b), max(freeViolation, b.ScaledViolation(set.B, set.G))
			clear(u[b.Lo:b.Hi])
		}
	}
	forgiven, price := w.forgive(l, v.free)
	v.gap, _ = w.gap(l, forgiven, objective)
	v.hoped, v.penaltyGap = w.gap(l, u, objective)
	v.gap, v.hoped, v.penaltyGap = min(objective, v.gap+price)/denominator, v.hoped/denominator, v.penaltyGap/denominator
	v.violation, v.freeTarget = set.Violation(), workset.OrthogonalLevel*size
	// A small gap alone says little about the coefficients of a ridge-like fit.
	stationary := max(l.tolerance*size, 10*floor)
	v.target = stationary
	if v.hoped > l.tolerance { // it falls in step with the violation
		v.target = min(v.target, v.violation*max(l.tolerance/v.hoped, leastForcing))
	}
	v.target = max(v.target, floor/10)
	isWaypoint := l.tolerance == waypointTolerance && w.settings.Tolerance < waypointTolerance
	others := v.hoped <= l.tolerance && v.violation <= stationary
	v.met = others && (v.gap <= l.tolerance || isWaypoint) || objective <= 1e-3*l.tolerance*denominator
	v.onlyFreeLeft = others && len(v.free) < len(set.Blocks)
	if v.shortfall = max(v.violation/stationary, freeViolation/v.freeTarget); others {
		v.target, v.shortfall = min(v.target, v.freeTarget), freeViolation/v.freeTarget
	}
	v.atRounding = v.violation <= floor
	return v
}

// forgive returns a lane's gradient without that of the free blocks where it is only rounding, and
// what that adds to the gap. Where the residual is small or the coefficients are large, a
// last digit is worth more than the level at which the residual counts as orthogonal.
//
// Such rounding can also hide a real gradient along a direction of all but no curvature, from which
// a very long step would gain much. So nothing is forgiven unless a Newton step would remove it.
func (w *wave) forgive(l *lane, free []workset.Block) (g []float64, price float64) {
	g = slices.Clone(l.set.G)
	orthogonal, floor := workset.OrthogonalLevel*l.size(), w.rounding(l)
	var largest float64
	for _, b := range free {
		if pull := vector.Norm(g[b.Lo:b.Hi]) / b.Norm; pull > orthogonal && pull <= floor {
			largest, price = max(largest, pull), price+pull*w.naturalStep()
			clear(g[b.Lo:b.Hi])
		}
	}
	if level := max(orthogonal, gradientRounding*w.residualScale(l)); largest > level {
		gain, left := w.hessian.newtonStep(free, l.set.G)
		// The Hessian's tail shows no such direction, so with one only very little is forgiven.
		unproved := len(w.hessian.tail) > 0 && largest > workset.OrthogonalLevel*w.residualScale(l)
		if unproved || !(left <= level) {
			return slices.Clone(l.set.G), 0
		}
		price += gain
	}
	return g, price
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

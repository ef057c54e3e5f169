package subproblem

import (
	"cmp"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/penalty"
	"github.com/riata-solver/riata/internal/solver/engine/workset"
)

// An activeSet holds the coefficients around which the penalty is smooth, and
// its expansion there. Its vectors have one entry for each coefficient of the
// working set, and are zero for those that are not active.
type activeSet struct {
	set   *workset.Set
	point []float64 // the solver's
	free  []int     // the active coefficients, increasing
	// released is the direction, 1 or -1, in which a coefficient at a kink or a
	// limit may leave it.
	released []float64
	entering bool // some coefficient is released

	slope        []float64 // the penalty's gradient
	lower, upper []float64 // the interval in which a coefficient stays active
	// The penalty's Hessian is diag(curvature), plus radial xx' for each group.
	curvature []float64
	groups    []activeGroup
	// inverseNorm turns a gradient into a violation.
	inverseNorm []float64
}

// An activeGroup is a non-zero block of several coefficients.
type activeGroup struct {
	lo, hi int
	// convexRadial leaves out the penalty's negative curvature.
	radial, convexRadial float64
	kinked               bool
}

func (a *activeSet) start(point []float64) {
	a.point, a.released = point, vector.Zeroed(a.released, len(point))
}

func (a *activeSet) has(i int) bool { return a.inverseNorm[i] != 0 }

func (a *activeSet) unpenalized(i int) bool { return a.slope[i] == 0 && a.curvature[i] == 0 }

// convex reports whether the penalty's Hessian has no negative part.
func (a *activeSet) convex() bool {
	return slices.Min(a.curvature) >= 0 && !slices.ContainsFunc(a.groups, func(g activeGroup) bool { return g.radial < g.convexRadial })
}

// collect expands the penalty at the current point.
func (a *activeSet) collect() {
	a.free, a.groups = a.free[:0], a.groups[:0]
	for _, v := range []*[]float64{&a.slope, &a.curvature, &a.inverseNorm, &a.lower, &a.upper} {
		*v = vector.Zeroed(*v, len(a.point))
	}
	for k := range a.set.Blocks {
		if b := &a.set.Blocks[k]; b.Scalar() {
			a.collectScalar(b)
		} else {
			a.collectGroup(b)
		}
	}
}

func (a *activeSet) include(b *workset.Block, i int, slope, curvature, side float64) {
	a.free = append(a.free, i)
	a.slope[i], a.curvature[i], a.inverseNorm[i] = slope, curvature, 1/b.Norm
	a.lower[i], a.upper[i] = b.Lower, b.Upper
	if side > 0 {
		a.lower[i] = 0
	} else if side < 0 {
		a.upper[i] = 0
	}
}

func (a *activeSet) collectScalar(b *workset.Block) {
	x := a.point[b.Lo]
	if b.Pinned(x) && a.released[b.Lo] == 0 {
		return
	}
	slope, curvature := b.Derivatives(math.Abs(x))
	if math.Abs(curvature) > largestCurvature { // too steep to move
		return
	}
	side := cmp.Or(x, a.released[b.Lo])
	slope = math.Copysign(slope, side)
	if !b.Kinked() {
		side = 0
	}
	a.include(b, b.Lo, slope, curvature, side)
}

// collectGroup uses that P(|x|), with slope s and curvature c at r = |x|, has the
// gradient s x/r and the Hessian (s/r) I + (c - s/r) xx'/r^2.
func (a *activeSet) collectGroup(b *workset.Block) {
	r := penalty.Norm(a.point[b.Lo:b.Hi])
	slope, along := b.Derivatives(r)
	across := along
	if b.Kinked() {
		if r < smallestMagnitude {
			return
		}
		across = slope / r
		a.groups = append(a.groups, activeGroup{b.Lo, b.Hi, (along - across) / (r * r), (max(along, 0) - across) / (r * r), b.Threshold > 0})
	}
	for i := b.Lo; i < b.Hi; i++ {
		switch x := a.point[i]; {
		case b.L1 == 0:
			a.include(b, i, across*x, across, 0)
		case x != 0:
			a.include(b, i, across*x+math.Copysign(b.L1, x), across, x)
		}
	}
}

// addPenaltyHessian adds factor times the penalty's Hessian times v to out.
func (a *activeSet) addPenaltyHessian(factor float64, v, out []float64) {
	kernel.MulAxpy(factor, a.curvature, v, out)
	for _, g := range a.groups {
		x := a.point[g.lo:g.hi]
		kernel.Axpy(factor*g.radial*kernel.Dot(x, v[g.lo:g.hi]), x, out[g.lo:g.hi])
	}
}

// largestViolation returns the size of a gradient on the active set.
func (a *activeSet) largestViolation(g []float64) (worst float64) {
	for i, scale := range a.inverseNorm {
		if v := math.Abs(g[i]) * scale; v > worst {
			worst = v
		}
	}
	return worst
}

// release frees the pinned coefficients with the largest violations above
// target, and reports whether there were any. All blocks are single coefficients.
func (a *activeSet) release(g []float64, target float64, rows int) bool {
	type violator struct {
		i         int
		violation float64
	}
	var waiting []violator
	room := rows - 1 - len(a.free) // more would make the Hessian singular
	for i := range a.set.Blocks {
		if a.has(i) {
			if a.curvature[i] > 0 {
				room = len(a.point)
			}
		} else if violation := a.set.Blocks[i].ScaledViolation(a.point, g); violation > target {
			waiting = append(waiting, violator{i, violation})
		}
	}
	slices.SortFunc(waiting, func(u, v violator) int { return cmp.Or(cmp.Compare(v.violation, u.violation), cmp.Compare(u.i, v.i)) })
	for _, v := range waiting[:min(len(waiting), max(1, min(room, leastRelease+len(a.free)/releaseDivisor)))] {
		a.released[v.i] = math.Copysign(1, g[v.i])
		if x := a.point[v.i]; x != 0 && a.set.Blocks[v.i].AtLimit(x) {
			a.released[v.i] = -math.Copysign(1, x)
		}
	}
	a.entering = len(waiting) > 0
	return a.entering
}

// recall pins again the released coefficients that direction would not move
// inward, and reports whether there were any.
func (a *activeSet) recall(direction []float64) (recalled bool) {
	for i, side := range a.released {
		if side != 0 && side*direction[i] <= 0 {
			a.released[i], recalled = 0, true
		}
	}
	return recalled
}

func (a *activeSet) endRelease() {
	clear(a.released)
	a.entering = false
}

// exit returns the length of direction at which coefficient i reaches the end
// of its interval, and its value there.
func (a *activeSet) exit(i int, direction []float64) (length, value float64) {
	switch d := direction[i]; {
	case d > 0:
		return (a.upper[i] - a.point[i]) / d, a.upper[i]
	case d < 0:
		return (a.lower[i] - a.point[i]) / d, a.lower[i]
	}
	return math.Inf(1), 0
}

// collapse returns the length of direction at which a group passes the origin.
func (a *activeSet) collapse(g activeGroup, direction []float64) float64 {
	x := a.point[g.lo:g.hi]
	if inward := -kernel.Dot(x, direction[g.lo:g.hi]); g.kinked && inward > 0 {
		return kernel.Dot(x, x) / inward
	}
	return math.Inf(1)
}

// edge returns the length of direction at which the active set first changes.
func (a *activeSet) edge(direction []float64) float64 {
	edge := math.Inf(1)
	for _, i := range a.free {
		if length, _ := a.exit(i, direction); length < edge {
			edge = length
		}
	}
	for _, g := range a.groups {
		edge = min(edge, a.collapse(g, direction))
	}
	return edge
}

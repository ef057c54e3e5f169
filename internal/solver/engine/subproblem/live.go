package subproblem

import (
	"math"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/penalty"
	"github.com/riata-solver/riata/internal/solver/engine/workset"
)

// A liveSet is the part of the working set that is non-zero or may soon be, with
// the state of ProjectedCG on it: first the single coefficients, then the groups.
// Every term is an elastic net.
type liveSet struct {
	team      *parallel.Team
	blocks    []int // of the working set
	positions []int // of its coefficients

	x, g []float64 // the point, and minus the model's gradient
	// descent is minus the objective's shortest subgradient.
	descent, direction []float64
	// trial is a point along the direction, and overshoot how far a kink or a limit
	// has brought each of its coefficients back.
	trial, overshoot []float64

	scalars liveScalars
	groups  []liveGroup
	parts   []float64 // by task over the groups
}

// liveScalars has an entry for each single coefficient.
type liveScalars struct {
	threshold, ridge []float64
	// inverse is about the reciprocal of the objective's curvature, and inverseNorm
	// turns a gradient into a violation.
	inverse, inverseNorm, scratch []float64
	limits                        []liveLimit
}

type liveLimit struct {
	i            int
	lower, upper float64
}

// chooseBlocks lists the blocks that are not zero, or would move if their gradient
// changed by the largest violation, with the single coefficients first.
func chooseBlocks(list []int, set *workset.Set, x, g []float64) []int {
	var worst float64
	for k := range set.Blocks {
		if violation := set.Blocks[k].ScaledViolation(x, g); violation > worst {
			worst = violation
		}
	}
	for _, scalar := range []bool{true, false} {
		for k := range set.Blocks {
			b := &set.Blocks[k]
			if b.Scalar() == scalar && (x[b.Lo] != 0 || penalty.Norm(x[b.Lo:b.Hi]) > 0 || !(b.DualNorm(g[b.Lo:b.Hi]) < b.Threshold-worst*b.Norm)) {
				list = append(list, k)
			}
		}
	}
	return list
}

// setBlocks makes the listed blocks live.
func (l *liveSet) setBlocks(set *workset.Set, blocks []int) {
	s := &l.scalars
	l.blocks, l.positions, l.groups = append(l.blocks[:0], blocks...), l.positions[:0], l.groups[:0]
	s.threshold, s.ridge, s.inverseNorm, s.limits = s.threshold[:0], s.ridge[:0], s.inverseNorm[:0], s.limits[:0]
	for _, k := range blocks {
		b, lo := &set.Blocks[k], len(l.positions)
		for i := b.Lo; i < b.Hi; i++ {
			l.positions = append(l.positions, i)
		}
		if !b.Scalar() {
			l.groups = append(l.groups, liveGroup{lo: lo, hi: len(l.positions), threshold: b.Threshold, ridge: b.Ridge, l1: b.L1, inverseNorm: 1 / b.Norm})
			continue
		}
		s.threshold, s.ridge, s.inverseNorm = append(s.threshold, b.Threshold), append(s.ridge, b.Ridge), append(s.inverseNorm, 1/b.Norm)
		if !math.IsInf(b.Lower, -1) || !math.IsInf(b.Upper, 1) {
			s.limits = append(s.limits, liveLimit{lo, b.Lower, b.Upper})
		}
	}
	s.inverse, s.scratch = vector.Sized(s.inverse, l.count()), vector.Sized(s.scratch, l.count())
	for _, v := range []*[]float64{&l.x, &l.g, &l.descent, &l.direction, &l.trial, &l.overshoot} {
		*v = vector.Sized(*v, len(l.positions))
	}
}

// count returns that of the single coefficients.
func (l *liveSet) count() int { return len(l.scalars.threshold) }

// gather starts from a point and gradient of the working set, with no direction.
func (l *liveSet) gather(x, g []float64) {
	for k, i := range l.positions {
		l.x[k], l.g[k] = x[i], g[i]
	}
	for k := range l.groups {
		b := &l.groups[k]
		b.norm = penalty.Norm(l.x[b.lo:b.hi])
	}
	clear(l.direction)
}

func (l *liveSet) scatter(x, g []float64) {
	for k, i := range l.positions {
		x[i], g[i] = l.x[k], l.g[k]
	}
}

// overGroups runs visit on all cores, and returns what each run of groups gave.
func (l *liveSet) overGroups(visit func(groups []liveGroup) float64) []float64 {
	size := max(1, groupTaskCoefficients*len(l.groups)/len(l.x))
	l.parts = vector.Sized(l.parts, (len(l.groups)+size-1)/size)
	l.team.Chunks(len(l.groups), size, func(_, lo, hi int) { l.parts[lo/size] = visit(l.groups[lo:hi]) })
	return l.parts
}

// setCurvatures takes the model's for each coefficient of the working set.
func (l *liveSet) setCurvatures(of func(i int) float64, rows int) {
	for k := range l.groups {
		b, total := &l.groups[k], 0.0
		for _, i := range l.positions[b.lo:b.hi] {
			total += of(i)
		}
		b.curvature = max(total/float64(b.hi-b.lo), tiny)
	}
	own := 1.0
	if len(l.groups) > 0 {
		own = ownShare(rows, func(share float64) float64 {
			freedom := float64(l.count())
			for k := range l.groups {
				freedom += l.groups[k].freedom(share)
			}
			return freedom
		})
	}
	for k := range l.groups {
		l.groups[k].curvature *= own
	}
	for k, ridge := range l.scalars.ridge {
		l.scalars.inverse[k] = 1 / (max(own*of(l.positions[k]), tiny) + ridge)
	}
}

// descend sets descent, and returns the largest violation.
func (l *liveSet) descend() (worst float64) {
	s, n := &l.scalars, l.count()
	kernel.Subgradient(l.descent, l.x[:n], l.g, s.threshold, s.ridge)
	for _, limit := range s.limits {
		if x, p := l.x[limit.i], l.descent[limit.i]; x == limit.lower && p < 0 || x == limit.upper && p > 0 {
			l.descent[limit.i] = 0
		}
	}
	if n > 0 {
		kernel.Mul(s.scratch, s.inverseNorm, l.descent)
		lo, hi := kernel.Range(s.scratch)
		worst = max(hi, -lo)
	}
	return max(worst, vector.MaxAbs(l.overGroups(func(groups []liveGroup) (worst float64) {
		for k := range groups {
			worst = max(worst, groups[k].descend(l))
		}
		return worst
	})))
}

// scale sets out to v over the objective's curvature within each block. out may be v.
func (l *liveSet) scale(v, out []float64) {
	kernel.Mul(out, l.scalars.inverse, v)
	l.overGroups(func(groups []liveGroup) float64 {
		for k := range groups {
			groups[k].scale(l, v, out)
		}
		return 0
	})
}

// scales sets about what scale multiplies each coefficient by, and whether it is
// away from kinks and limits.
func (l *liveSet) scales(scales []float64, moving []bool) {
	copy(scales, l.scalars.inverse)
	for i, threshold := range l.scalars.threshold {
		moving[i] = l.x[i] != 0 || threshold == 0
	}
	for _, limit := range l.scalars.limits {
		moving[limit.i] = moving[limit.i] && l.x[limit.i] != limit.lower && l.x[limit.i] != limit.upper
	}
	for k := range l.groups {
		b := &l.groups[k]
		for i, inverse := b.lo, 1/(b.curvature+b.across()); i < b.hi; i++ {
			scales[i], moving[i] = inverse, b.norm > 0 && (l.x[i] != 0 || b.l1 == 0)
		}
	}
}

// restrict keeps v from moving a block off a kink or a limit, other than along its descent.
func (l *liveSet) restrict(v []float64) {
	kernel.KeepOutward(v, l.x[:l.count()], l.descent, l.scalars.threshold)
	for _, limit := range l.scalars.limits {
		if i := limit.i; (l.x[i] == limit.lower || l.x[i] == limit.upper) && !(v[i]*l.descent[i] > 0) {
			v[i] = 0
		}
	}
	for k := range l.groups {
		if b := &l.groups[k]; b.norm == 0 || b.l1 > 0 {
			b.restrict(l, v)
		}
	}
}

// penaltyCurvature returns the second derivative of the penalty along the direction.
func (l *liveSet) penaltyCurvature() float64 {
	_, curvature := kernel.ShiftedSums(l.direction[:l.count()], l.scalars.ridge, 0)
	return curvature + kernel.Sum(l.overGroups(func(groups []liveGroup) (sum float64) {
		for k := range groups {
			sum += groups[k].penaltyCurvature(l)
		}
		return sum
	}))
}

// move sets the trial at length along the direction. It returns the change in the
// objective but for the model's quadratic term, summed so that little cancels, and
// whether any coefficient was brought back.
func (l *liveSet) move(length float64) (change float64, clipped bool) {
	s, x := &l.scalars, l.x[:l.count()]
	kernel.StepToKinks(l.trial, l.overshoot, x, l.direction, s.threshold, length)
	for _, limit := range s.limits {
		to := l.trial[limit.i]
		l.trial[limit.i] = min(max(to, limit.lower), limit.upper)
		l.overshoot[limit.i] += l.trial[limit.i] - to
	}
	kernel.Blend(s.scratch, l.trial[:len(x)], x, 1, -1, 0)
	_, squares := kernel.ShiftedSums(s.scratch, s.ridge, 0)
	change = squares/2 - kernel.Dot(s.scratch, l.descent) + kernel.Sum(l.overGroups(func(groups []liveGroup) (sum float64) {
		lo, hi := groups[0].lo, groups[len(groups)-1].hi
		kernel.Blend(l.trial[lo:hi], l.x[lo:hi], l.direction[lo:hi], 1, length, 0)
		clear(l.overshoot[lo:hi])
		for k := range groups {
			sum += groups[k].move(l, length)
		}
		return sum
	}))
	lo, hi := kernel.Range(l.overshoot)
	return change, lo < 0 || hi > 0
}

// accept goes to the trial, and takes what was brought back out of the direction.
func (l *liveSet) accept(clipped bool) {
	l.x, l.trial = l.trial, l.x
	for k := range l.groups {
		l.groups[k].norm = l.groups[k].trialNorm
	}
	for i := 0; clipped && i < len(l.x); i++ {
		if l.overshoot[i] != 0 {
			l.direction[i] = 0
		}
	}
}

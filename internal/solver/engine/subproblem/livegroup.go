package subproblem

import (
	"math"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/model/penalty"
)

// A liveGroup is coefficients lo to hi of a liveSet, under the term
// threshold |x| + ridge |x|^2/2 + l1 |x|_1. Its methods are those of the set, for its part.
type liveGroup struct {
	lo, hi               int
	threshold, ridge, l1 float64
	curvature            float64 // about the model's
	inverseNorm          float64
	// The norms of x and of the trial.
	norm, trialNorm float64
	// The products of the direction with x, with g and with itself.
	outward, downhill, squares float64
}

// across returns the penalty's curvature across x. Along x it is the ridge alone,
// and a group at 0 moves only along its descent.
func (b *liveGroup) across() float64 {
	if b.norm == 0 {
		return b.ridge
	}
	return b.threshold/b.norm + b.ridge
}

// freedom returns the group's degrees of freedom if share of its curvature is its own.
func (b *liveGroup) freedom(share float64) float64 {
	if b.norm == 0 {
		return 0
	}
	h := share * b.curvature
	return h/(h+b.ridge) + float64(b.hi-b.lo-1)*h/(h+b.across())
}

func (b *liveGroup) descend(l *liveSet) (violation float64) {
	x := l.x[b.lo:b.hi]
	g, descent := l.g[b.lo:][:len(x)], l.descent[b.lo:][:len(x)]
	if b.l1 > 0 {
		for i, v := range x {
			descent[i] = g[i] - math.Copysign(b.l1, v)
			if v == 0 {
				descent[i] = penalty.SoftThreshold(g[i], b.l1)
			}
		}
		g = descent
	}
	if b.norm == 0 {
		norm, share := penalty.Norm(g), 0.0
		if norm > b.threshold {
			share = 1 - b.threshold/norm
		}
		for i, v := range g {
			descent[i] = share * v
		}
		return share * norm * b.inverseNorm
	}
	across, squares := b.across(), 0.0
	for i, v := range x {
		p := g[i] - across*v
		descent[i], squares = p, squares+p*p
	}
	return math.Sqrt(squares) * b.inverseNorm
}

func (b *liveGroup) scale(l *liveSet, v, out []float64) {
	x := l.x[b.lo:b.hi]
	v, out = v[b.lo:][:len(x)], out[b.lo:][:len(x)]
	inverse, radial := 1/(b.curvature+b.across()), 0.0
	if b.norm > 0 {
		for i := range x {
			radial += x[i] * v[i]
		}
		radial *= (1/(b.curvature+b.ridge) - inverse) / (b.norm * b.norm)
	}
	for i := range x {
		out[i] = v[i]*inverse + radial*x[i]
	}
}

func (b *liveGroup) restrict(l *liveSet, v []float64) {
	descent, v := l.descent[b.lo:b.hi], v[b.lo:b.hi]
	if b.norm == 0 && b.threshold > 0 {
		kernel.Affine(v, descent, 0, max(0, kernel.Dot(v, descent))/max(kernel.Dot(descent, descent), tiny))
		return
	}
	for i, x := range l.x[b.lo:b.hi] {
		if b.l1 > 0 && x == 0 && !(v[i]*descent[i] > 0) {
			v[i] = 0
		}
	}
}

func (b *liveGroup) penaltyCurvature(l *liveSet) float64 {
	var outward, downhill, squares float64
	x := l.x[b.lo:b.hi]
	g := l.g[b.lo:][:len(x)]
	for i, d := range l.direction[b.lo:][:len(x)] {
		outward, downhill, squares = outward+x[i]*d, downhill+g[i]*d, squares+d*d
	}
	b.outward, b.downhill, b.squares = outward, downhill, squares
	if b.norm == 0 {
		return b.ridge * squares
	}
	inverse := 1 / b.norm
	radial := outward * inverse
	return b.ridge*squares + b.threshold*inverse*math.Abs(squares-radial*radial)
}

// move takes a trial that has gone straight. Unless the group has kinks of its own or
// comes near the origin, where digits would cancel, its products give all the rest.
func (b *liveGroup) move(l *liveSet, length float64) (change float64) {
	inward := -length * b.outward
	if b.l1 > 0 || inward > b.norm*b.norm/4 {
		return b.moveWithCare(l, length)
	}
	growth := length*length*b.squares - 2*inward
	b.trialNorm = math.Sqrt(b.norm*b.norm + growth)
	return b.penaltyChange(growth) - length*b.downhill
}

// penaltyChange returns that of the norm's terms, given the growth of its square.
func (b *liveGroup) penaltyChange(growth float64) float64 {
	if growth == 0 {
		return 0
	}
	return growth * (b.threshold/(b.norm+b.trialNorm) + b.ridge/2)
}

// moveWithCare sends to 0 a group that would pass the origin.
func (b *liveGroup) moveWithCare(l *liveSet, length float64) (change float64) {
	x := l.x[b.lo:b.hi]
	d, g, trial, overshoot := l.direction[b.lo:][:len(x)], l.g[b.lo:][:len(x)], l.trial[b.lo:][:len(x)], l.overshoot[b.lo:][:len(x)]
	collapses := b.threshold > 0 && b.norm > 0 && b.norm*b.norm+length*b.outward <= 0
	var growth, squares float64 // of the squared norm
	for i, v := range x {
		to, back := v+length*d[i], 0.0
		if collapses || b.l1 > 0 && to*v < 0 {
			to, back = 0, -to
		}
		if b.l1 > 0 {
			change += b.l1 * (math.Abs(to) - math.Abs(v))
		}
		trial[i], overshoot[i] = to, back
		growth, squares, change = growth+(to-v)*(to+v), squares+to*to, change-g[i]*(to-v)
	}
	b.trialNorm = math.Sqrt(squares)
	return change + b.penaltyChange(growth)
}

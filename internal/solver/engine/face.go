package engine

import (
	"cmp"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/model/penalty"
)

// A face holds the coefficients around which the penalty is smooth, and its
// expansion there. Its vectors have one entry for each coefficient of the set,
// and are zero off the face.
type face struct {
	free []int // increasing
	// released is the direction, 1 or -1, in which a coefficient at a kink or a
	// limit may leave it.
	released []float64
	entering bool // some coefficient is released

	slope        []float64 // the penalty's gradient
	lower, upper []float64 // the interval in which a coefficient stays on the face
	// The penalty's Hessian is diag(bend), plus radial xx' for each round block.
	bend  []float64
	round []roundBlock
	// inverseNorm turns a gradient into a violation.
	inverseNorm []float64
}

type roundBlock struct {
	lo, hi int
	// convexRadial leaves out the penalty's negative curvature.
	radial, convexRadial float64
	kinked               bool
}

// collectFace expands the penalty at the current point.
func (p *subproblem) collectFace() {
	size := len(p.point)
	p.free, p.round = p.free[:0], p.round[:0]
	p.slope, p.bend, p.inverseNorm = zeroed(p.slope, size), zeroed(p.bend, size), zeroed(p.inverseNorm, size)
	p.lower, p.upper = zeroed(p.lower, size), zeroed(p.upper, size)
	for k := range p.set.blocks {
		if b := &p.set.blocks[k]; b.scalar() {
			p.collectScalar(b)
		} else {
			p.collectRound(b)
		}
	}
}

func (p *subproblem) include(b *block, i int, slope, bend, side float64) {
	p.free = append(p.free, i)
	p.slope[i], p.bend[i], p.inverseNorm[i] = slope, bend, 1/b.norm
	p.lower[i], p.upper[i] = b.Lower, b.Upper
	if side > 0 {
		p.lower[i] = 0
	} else if side < 0 {
		p.upper[i] = 0
	}
}

func (p *subproblem) collectScalar(b *block) {
	x := p.point[b.lo]
	if b.pinned(x) && p.released[b.lo] == 0 {
		return
	}
	slope, bend := b.derivatives(math.Abs(x))
	if math.Abs(bend) > 1e100 { // too steep to move, and its square would overflow
		return
	}
	side := cmp.Or(x, p.released[b.lo])
	slope = math.Copysign(slope, side)
	if !b.kinked() {
		side = 0
	}
	p.include(b, b.lo, slope, bend, side)
}

// collectRound uses that P(|x|) has gradient P' x/r and Hessian
// (P'/r) I + (P” - P'/r) xx'/r^2.
func (p *subproblem) collectRound(b *block) {
	r := penalty.Norm(p.point[b.lo:b.hi])
	slope, curvature := b.derivatives(r)
	bend := curvature
	if b.kinked() {
		if r < 1e-100 {
			return
		}
		bend = slope / r
		p.round = append(p.round, roundBlock{b.lo, b.hi, (curvature - bend) / (r * r), (max(curvature, 0) - bend) / (r * r), b.Threshold > 0})
	}
	for i := b.lo; i < b.hi; i++ {
		switch x := p.point[i]; {
		case b.L1 == 0:
			p.include(b, i, bend*x, bend, 0)
		case x != 0:
			p.include(b, i, bend*x+math.Copysign(b.L1, x), bend, x)
		}
	}
}

// addBend adds factor times the penalty's Hessian times v to out.
func (p *subproblem) addBend(factor float64, v, out []float64) {
	kernel.MulAxpy(factor, p.bend, v, out)
	for _, b := range p.round {
		x := p.point[b.lo:b.hi]
		kernel.Axpy(factor*b.radial*kernel.Dot(x, v[b.lo:b.hi]), x, out[b.lo:b.hi])
	}
}

// largestViolation returns the size of a gradient on the face.
func (p *subproblem) largestViolation(g []float64) (worst float64) {
	for i, scale := range p.inverseNorm {
		if v := math.Abs(g[i]) * scale; v > worst {
			worst = v
		}
	}
	return worst
}

// release frees the pinned coefficients with the largest violations above
// target, and reports whether there were any. All blocks are single coefficients.
func (p *subproblem) release(target float64) bool {
	g := p.model.gradients(nil)
	var waiting []candidate
	room := p.outputs*p.x.Rows - 1 - len(p.free) // more would make the Hessian singular
	for i := range p.set.blocks {
		if b := &p.set.blocks[i]; p.inverseNorm[i] == 0 {
			if violation := b.violation(p.point, g); violation > target {
				waiting = append(waiting, candidate{i, violation})
			}
		} else if p.bend[i] > 0 {
			room = len(p.point)
		}
	}
	slices.SortFunc(waiting, byStrength)
	for _, c := range waiting[:min(len(waiting), max(1, min(room, 8+len(p.free)/4)))] {
		b := &p.set.blocks[c.id]
		p.released[c.id] = math.Copysign(1, g[c.id])
		if x := p.point[c.id]; x != 0 && (x == b.Lower || x == b.Upper) {
			p.released[c.id] = -math.Copysign(1, x)
		}
	}
	p.entering = len(waiting) > 0
	return p.entering
}

// recall pins again the released coefficients that direction would not move
// inward, and reports whether there were any.
func (p *subproblem) recall(direction []float64) (recalled bool) {
	for i, side := range p.released {
		if side != 0 && side*direction[i] <= 0 {
			p.released[i], recalled = 0, true
		}
	}
	return recalled
}

func (p *subproblem) endRelease() {
	clear(p.released)
	p.entering = false
}

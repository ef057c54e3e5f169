package engine

import (
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
)

// secants improve an old Hessian by the steps already taken at this lambda, as
// L-BFGS does. Its two loops run before and after the subproblem, on the
// coefficients that are not pinned. Every block must be plain.
type secants struct {
	pairs []secant
	// Scratch.
	free, descent, shift, move []float64
}

// A secant is a step, and the rise in the objective's gradient along it.
type secant struct {
	step, rise       []float64
	curvature, share float64
}

// maxSecants is more steps than a Hessian worth keeping needs.
const maxSecants = 12

func (m *secants) forget() { m.pairs = m.pairs[:0] }

// depart notes the point that a step starts from.
func (m *secants) depart(set *workingSet) {
	if len(m.pairs) == maxSecants {
		m.forget()
	}
	m.pairs = slices.Grow(m.pairs, 1)[:len(m.pairs)+1] // a forgotten pair keeps its memory
	pair := &m.pairs[len(m.pairs)-1]
	pair.step, pair.rise = append(pair.step[:0], set.b...), append(pair.rise[:0], set.g...)
}

// arrive completes the pair that depart began.
func (m *secants) arrive(set *workingSet) {
	pair := &m.pairs[len(m.pairs)-1]
	for i := range set.blocks {
		pair.step[i] = set.b[i] - pair.step[i]
		pair.rise[i] += set.blocks[i].bend*pair.step[i] - set.g[i]
	}
}

// before returns what to add to the gradient that the subproblem starts from.
func (m *secants) before(set *workingSet) []float64 {
	size := set.size()
	m.free, m.descent, m.shift = zeroed(m.free, size), zeroed(m.descent, size), zeroed(m.shift, size)
	for i, x := range set.b {
		if b := &set.blocks[i]; !b.pinned(x) {
			m.free[i], m.descent[i] = 1, set.g[i]-math.Copysign(b.Threshold, x)-b.bend*x
		}
	}
	for k := len(m.pairs) - 1; k >= 0; k-- {
		pair := &m.pairs[k]
		kernel.Mul(pair.step, pair.step, m.free)
		if pair.curvature = kernel.Dot(pair.step, pair.rise); !(pair.curvature > 0) {
			pair.curvature = math.Inf(1) // the pair then has no effect
		}
		pair.share = (kernel.Dot(pair.step, m.descent) + kernel.Dot(pair.step, m.shift)) / pair.curvature
		kernel.Axpy(-pair.share, pair.rise, m.shift)
	}
	return m.shift
}

// after adjusts the subproblem's proposal, as far as that keeps to its face.
func (m *secants) after(set *workingSet, proposal []float64) {
	m.move = append(m.move[:0], proposal...)
	kernel.Axpy(-1, set.b, m.move)
	for _, pair := range m.pairs {
		kernel.Axpy(pair.share-kernel.Dot(pair.rise, m.move)/pair.curvature, pair.step, m.move)
	}
	for i, x := range proposal {
		b, next := &set.blocks[i], set.b[i]+m.move[i]
		if !b.pinned(x) && next > b.Lower && next < b.Upper && (x*next > 0 || !b.kinked()) {
			proposal[i] = next
		}
	}
}

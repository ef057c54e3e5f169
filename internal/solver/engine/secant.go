package engine

import (
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/solver/engine/workset"
)

// secants improve an old Hessian by the steps already taken at this lambda, as
// L-BFGS does. Its two loops run before and after the subproblem, on the
// coefficients that are not pinned. Every block must be a scalar elastic net.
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

func (m *secants) forget() { m.pairs = m.pairs[:0] }

// depart notes the point that a step starts from.
func (m *secants) depart(set *workset.Set) {
	if len(m.pairs) == maxSecants {
		m.forget()
	}
	m.pairs = slices.Grow(m.pairs, 1)[:len(m.pairs)+1] // a forgotten pair keeps its memory
	pair := &m.pairs[len(m.pairs)-1]
	pair.step, pair.rise = append(pair.step[:0], set.B...), append(pair.rise[:0], set.G...)
}

// arrive completes the pair that depart began.
func (m *secants) arrive(set *workset.Set) {
	pair := &m.pairs[len(m.pairs)-1]
	for i := range set.Blocks {
		pair.step[i] = set.B[i] - pair.step[i]
		pair.rise[i] += set.Blocks[i].Ridge*pair.step[i] - set.G[i]
	}
}

// before returns what to add to the gradient that the subproblem starts from.
func (m *secants) before(set *workset.Set) []float64 {
	size := set.Size()
	m.free, m.descent, m.shift = vector.Zeroed(m.free, size), vector.Zeroed(m.descent, size), vector.Zeroed(m.shift, size)
	for i, x := range set.B {
		if b := &set.Blocks[i]; !b.Pinned(x) {
			m.free[i], m.descent[i] = 1, set.G[i]-math.Copysign(b.Threshold, x)-b.Ridge*x
		}
	}
	for k := len(m.pairs) - 1; k >= 0; k-- {
		pair := &m.pairs[k]
		kernel.Mul(pair.step, pair.step, m.free)
		pair.curvature = kernel.Dot(pair.step, pair.rise)
		if !(pair.curvature > 0) {
			pair.curvature = math.Inf(1) // the pair then has no effect
		}
		pair.share = (kernel.Dot(pair.step, m.descent) + kernel.Dot(pair.step, m.shift)) / pair.curvature
		kernel.Axpy(-pair.share, pair.rise, m.shift)
	}
	return m.shift
}

// after adjusts the subproblem's proposal, as far as that keeps its active set.
func (m *secants) after(set *workset.Set, proposal []float64) {
	m.move = append(m.move[:0], proposal...)
	kernel.Axpy(-1, set.B, m.move)
	for _, pair := range m.pairs {
		kernel.Axpy(pair.share-kernel.Dot(pair.rise, m.move)/pair.curvature, pair.step, m.move)
	}
	for i, x := range proposal {
		b, next := &set.Blocks[i], set.B[i]+m.move[i]
		if !b.Pinned(x) && next > b.Lower && next < b.Upper && (x*next > 0 || !b.Kinked()) {
			proposal[i] = next
		}
	}
}

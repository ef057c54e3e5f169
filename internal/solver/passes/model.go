package passes

import (
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/penalty"
	"github.com/riata-solver/riata/internal/solver/engine/workset"
)

// A model is a quadratic plus the penalty. Its solver alternates a proximal gradient step, which
// frees coefficients, with Newton steps on those that are free, which stop others at their kinks.
type model struct {
	curvature *quasiNewton
	blocks    []workset.Block // those that may move
	x, g      []float64       // the point, and minus the quadratic's gradient there
	// bound is the multiple of the diagonal that has lately been enough to bound the curvature.
	bound float64
	// caution is the multiple of it that is added for a Newton step, since a face may be singular.
	caution float64
	// products is how many more of the curvature this solve may take.
	products int

	face           face
	to, step, bent []float64
}

// minimize starts from a point and the loss's descent there, and returns where the violation is below target.
func (m *model) minimize(curvature *quasiNewton, blocks []workset.Block, from, descent []float64, target float64) []float64 {
	n := len(from)
	m.curvature, m.blocks, m.x, m.g, m.bound = curvature, blocks, slices.Clone(from), append(m.g[:0], descent...), 1
	m.to, m.step, m.bent = vector.Sized(m.to, n), vector.Sized(m.step, n), vector.Sized(m.bent, n)
	for m.caution, m.products = 0, mostProducts; m.products > 0; {
		moved := m.descend()
		for range mostFaces {
			progress, cut := m.stepOnFace(target)
			if moved = moved || progress; !progress || !cut || m.products <= 0 {
				break
			}
		}
		if set := (workset.Set{Blocks: blocks, B: m.x, G: m.g}); !moved || set.Violation() <= target {
			break
		}
	}
	return m.x
}

// descend takes a proximal gradient step, and reports whether it moved.
func (m *model) descend() bool {
	diagonal := m.curvature.base.diagonal
	for m.bound = max(1, m.bound/2); m.bound < 1e20; {
		copy(m.to, m.x)
		var allowed float64
		for k := range m.blocks {
			b := &m.blocks[k]
			q, to := m.bound*m.curvature.scale*slices.Max(diagonal[b.Lo:b.Hi]), m.to[b.Lo:b.Hi]
			for i := range to {
				to[i] = q*to[i] + m.g[b.Lo+i]
			}
			b.Prox(to, q)
			for i, value := range to {
				allowed += q * (value - m.x[b.Lo+i]) * (value - m.x[b.Lo+i])
			}
		}
		if !(allowed > 0) {
			return false
		}
		m.aim()
		excess := kernel.Dot(m.step, m.bent) / allowed
		if excess <= 1.5 { // below 2, the step lowers the model
			m.move()
			return true
		}
		m.bound *= max(2, excess)
	}
	return false
}

// aim sets step to the way to m.to, and bent to the curvature times that.
func (m *model) aim() {
	kernel.Blend(m.step, m.to, m.x, 1, -1, 0)
	m.times(m.bent, m.step)
}

func (m *model) times(dst, v []float64) {
	m.curvature.times(dst, v)
	m.products--
}

func (m *model) move() {
	copy(m.x, m.to)
	kernel.Axpy(-1, m.bent, m.g)
}

// stepOnFace takes a Newton step on the free coefficients. It reports whether that
// lowered the model, and whether it was cut short.
func (m *model) stepOnFace(target float64) (progress, cut bool) {
	direction, image := m.face.solve(m, target)
	if direction == nil {
		return false, false
	}
	const projections = 4 // then it goes just to the first kink
	first := m.firstKink(direction)
	for length, tries := 1.0, 0; length > 1e-3*min(1, first); length, tries = length/2, tries+1 {
		if length > first && (tries >= projections || length < 2*first && tries > 0) {
			length = first
		}
		stopped := m.project(direction, length)
		if stopped {
			m.aim()
		} else {
			kernel.Blend(m.step, m.to, m.x, 1, -1, 0)
			vector.Scale(m.bent, length, image)
		}
		if kernel.Dot(m.step, m.bent)/2-kernel.Dot(m.step, m.g)+penaltyChange(m.blocks, m.x, m.to) < 0 {
			m.move()
			m.adjustCaution(length)
			return true, stopped || length < 1
		}
	}
	m.adjustCaution(0)
	return false, false
}

// adjustCaution follows a Newton step of that length.
func (m *model) adjustCaution(length float64) {
	switch {
	case length == 1:
		m.caution /= cautionFactor
	case length < 0.3:
		m.caution = min(max(m.caution*cautionFactor, firstCaution), 1)
	}
}

// stop returns where a coefficient of a block that moves from x in a direction meets a kink or a limit.
func stop(b *workset.Block, x, direction float64) float64 {
	switch {
	case x*direction < 0 && (b.Scalar() && b.Kinked() || b.L1 > 0):
		return 0
	case direction > 0:
		return b.Upper
	}
	return b.Lower
}

// firstKink returns the length of a step at which a coefficient first stops, with a margin for rounding.
func (m *model) firstKink(direction []float64) float64 {
	first := math.Inf(1)
	for k := range m.blocks {
		b := &m.blocks[k]
		for i := b.Lo; i < b.Hi; i++ {
			if direction[i] != 0 {
				first = min(first, (stop(b, m.x[i], direction[i])-m.x[i])/direction[i])
			}
		}
	}
	return first * (1 + 1e-12)
}

// project sets m.to to the end of a step, and reports whether anything stopped on the way.
func (m *model) project(direction []float64, length float64) (stopped bool) {
	vector.AddScaled(m.to, m.x, length, direction)
	for k := range m.blocks {
		b := &m.blocks[k]
		for i := b.Lo; i < b.Hi; i++ {
			if end := stop(b, m.x[i], direction[i]); direction[i] != 0 && (m.to[i] > end) == (direction[i] > 0) {
				m.to[i], stopped = end, true
			}
		}
		if to := m.to[b.Lo:b.Hi]; !b.Scalar() && b.Threshold > 0 && kernel.Dot(to, m.x[b.Lo:b.Hi]) < 0 { // it has passed the origin
			clear(to)
			stopped = true
		}
	}
	return stopped
}

// penaltyChange returns the penalty at one point less that at another. It is accurate however near they are.
func penaltyChange(blocks []workset.Block, from, to []float64) (change float64) {
	for k := range blocks {
		b := &blocks[k]
		before, after := penalty.Norm(from[b.Lo:b.Hi]), penalty.Norm(to[b.Lo:b.Hi])
		if before+after == 0 {
			continue
		}
		var rise float64 // of the norm
		for i := b.Lo; i < b.Hi; i++ {
			rise += (to[i] - from[i]) * (to[i] + from[i]) / (before + after)
			change += b.L1 * (math.Abs(to[i]) - math.Abs(from[i]))
		}
		if b.Net || math.Abs(rise) < 1e-5*before {
			slope, _ := b.Derivatives((before + after) / 2)
			change += slope * rise
		} else {
			change += b.Penalty.Value(after, b.Strength) - b.Penalty.Value(before, b.Strength)
		}
	}
	return change
}

package passes

import (
	"math"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/penalty"
)

// A face is the coefficients of a model that are at no kink or limit, on which it is smooth.
// Its vectors cover all coefficients, and are 0 off the face.
type face struct {
	// The penalty's Hessian is the diagonal, plus bend times xx' on each curved group.
	diagonal []float64
	groups   []curvedGroup
	// mask is 1, inverse is that of the whole diagonal, and units turns a gradient into a violation.
	mask, inverse, units []float64

	direction, image, residual, search, bent, curved, scaled []float64
}

type curvedGroup struct {
	lo, hi int
	bend   float64
}

// prepare finds the face, and sets the residual to minus the gradient there. It returns the face's size.
func (f *face) prepare(m *model) (size int) {
	for _, v := range []*[]float64{&f.diagonal, &f.mask, &f.inverse, &f.units, &f.direction, &f.image, &f.residual, &f.search, &f.bent, &f.curved, &f.scaled} {
		*v = vector.Zeroed(*v, len(m.x))
	}
	f.groups = f.groups[:0]
	for k := range m.blocks {
		b := &m.blocks[k]
		r := penalty.Norm(m.x[b.Lo:b.Hi])
		if b.Scalar() && b.Pinned(m.x[b.Lo]) || r == 0 && b.Kinked() {
			continue
		}
		slope, along := b.Derivatives(r)
		across, pull := along, 0.0
		if r > 0 {
			pull = slope / r
		}
		if r > 0 && !b.Scalar() {
			across = pull
			f.groups = append(f.groups, curvedGroup{b.Lo, b.Hi, (along - across) / (r * r)})
		}
		for i := b.Lo; i < b.Hi; i++ {
			if x := m.x[i]; x != 0 || b.L1 == 0 {
				own := m.curvature.scale * m.curvature.base.diagonal[i]
				f.diagonal[i], f.mask[i], f.units[i] = across+m.caution*own, 1, 1/b.Norm
				f.inverse[i] = 1 / (own + f.diagonal[i])
				f.residual[i] = m.g[i] - pull*x - math.Copysign(b.L1, x)
				size++
			}
		}
	}
	return size
}

func (f *face) violation() float64 {
	kernel.Mul(f.scaled, f.residual, f.units)
	lo, hi := kernel.Range(f.scaled)
	return max(-lo, hi)
}

// solve returns Newton's direction on the face, by conjugate gradients, and the model's curvature
// times that. It returns nil if the violation there is already well below target.
func (f *face) solve(m *model, target float64) (direction, image []float64) {
	const gain = 1e-3 // more would be lost if the face changes
	size := f.prepare(m)
	if size == 0 || f.violation() <= target/2 {
		return nil, nil
	}
	goal, previous := max(target/2, min(0.1, gain+m.caution)*f.violation()), math.Inf(1)
	for range min(mostConjugate, 2*size+10) {
		kernel.Mul(f.scaled, f.residual, f.inverse)
		fit := kernel.Dot(f.scaled, f.residual)
		kernel.Blend(f.search, f.scaled, f.search, 1, fit/previous, 0)
		previous = fit
		m.times(f.bent, f.search)
		kernel.Mul(f.curved, f.bent, f.mask)
		kernel.MulAxpy(1, f.diagonal, f.search, f.curved)
		for _, g := range f.groups {
			x := m.x[g.lo:g.hi]
			kernel.Axpy(g.bend*kernel.Dot(x, f.search[g.lo:g.hi]), x, f.curved[g.lo:g.hi])
		}
		length := fit / kernel.Dot(f.search, f.curved)
		if !(length > 0 && length < math.Inf(1)) {
			break
		}
		kernel.Axpy(length, f.search, f.direction)
		kernel.Axpy(length, f.bent, f.image)
		if kernel.Axpy(-length, f.curved, f.residual); f.violation() <= goal {
			break
		}
	}
	return f.direction, f.image
}

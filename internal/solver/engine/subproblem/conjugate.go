package subproblem

import (
	"math"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/solver/engine/effort"
)

// conjugateGradients is the workspace of that method on the active set.
type conjugateGradients struct {
	remainder, work, conjugate, response []float64
	// diagonal is the model's, and inverse the reciprocal of that plus the
	// penalty's. scaledPoint is inverse times the point, and shares holds each
	// group's coefficient in the Sherman-Morrison formula.
	diagonal, inverse, scaledPoint, shares []float64
}

func (p *Solver) startIteration() {
	c, a := &p.conjugate, &p.active
	c.remainder = append(c.remainder[:0], p.newton.descent...)
	p.zeros(&c.work, &c.conjugate, &c.response, &c.diagonal, &c.inverse, &c.scaledPoint, &p.newton.direction, &p.newton.curved)
	for _, i := range a.free {
		c.diagonal[i] = p.model.diagonal(i)
	}
	own := 1.0
	if len(a.groups) > 0 {
		own = ownShare(p.stackedRows(), func(share float64) float64 {
			freedom := float64(len(a.groups))
			for _, i := range a.free {
				freedom += share * c.diagonal[i] / (share*c.diagonal[i] + a.curvature[i] + tiny)
			}
			return freedom
		})
	}
	for _, i := range a.free {
		c.inverse[i] = 1 / max(own*c.diagonal[i]+max(a.curvature[i], 0), tiny)
	}
	kernel.Mul(c.scaledPoint, c.inverse, p.point)
	c.shares = c.shares[:0]
	for _, g := range a.groups {
		weight := kernel.Dot(p.point[g.lo:g.hi], c.scaledPoint[g.lo:g.hi])
		c.shares = append(c.shares, g.convexRadial/max(1+g.convexRadial*weight, rounding))
	}
}

// ownShare estimates how much of a column's curvature h is left when the rest of
// the active set may make up for it. For columns in general position that share s
// solves s = 1 - df/rows, where the degrees of freedom sum s h/(s h + the
// penalty's curvature). Scaling by it matters where the latter varies, as it does between groups.
func ownShare(rows int, freedom func(share float64) float64) float64 {
	lo, hi := leastOwnShare, 1.0
	for range ownShareBisections {
		if share := math.Sqrt(lo * hi); share > 1-freedom(share)/float64(rows) {
			hi = share
		} else {
			lo = share
		}
	}
	return hi
}

// scaleByBlocks inverts the model's diagonal plus the penalty's Hessian.
func (p *Solver) scaleByBlocks(v, out []float64) {
	c := &p.conjugate
	kernel.Mul(out, v, c.inverse)
	for k, g := range p.active.groups {
		scaled := c.scaledPoint[g.lo:g.hi]
		kernel.Axpy(-c.shares[k]*kernel.Dot(scaled, v[g.lo:g.hi]), scaled, out[g.lo:g.hi])
	}
}

// iterate finds the direction by conjugate gradients, and returns the number of
// steps. It stops early where the curvature is not positive.
func (p *Solver) iterate(tolerance float64, limit int, precondition func(v, out []float64)) (steps int) {
	p.startIteration()
	c, a, n := &p.conjugate, &p.active, &p.newton
	alignment, restart := 0.0, true
	tolerance = max(tolerance, p.floor()/2)
	for ; steps < limit && a.largestViolation(c.remainder) > tolerance && p.budget.Take(effort.ConjugateSteps); steps++ {
		precondition(c.remainder, c.work)
		previous := alignment
		alignment = kernel.Dot(c.remainder, c.work)
		if !(alignment > 0) {
			break
		}
		if !restart {
			kernel.Axpy(alignment/previous, c.conjugate, c.work)
		}
		copy(c.conjugate, c.work)
		p.model.product(a.free, c.conjugate, c.response)
		copy(c.work, c.response)
		a.addPenaltyHessian(1, c.conjugate, c.work)
		curvature := kernel.Dot(c.conjugate, c.work)
		_, onDiagonal := kernel.ShiftedSums(c.conjugate, c.diagonal, 0)
		length, flat := alignment/curvature, !(curvature > rounding*onDiagonal)
		if flat && steps > 0 && curvature >= 0 {
			break
		}
		// Rounding errors in the null space inflate the alignment, and so the length.
		restart = flat || p.factor.shifted() && length*a.largestViolation(c.work) > overshootRatio*a.largestViolation(c.remainder)
		if restart {
			length = 1
		}
		kernel.Axpy(length, c.conjugate, n.direction)
		kernel.Axpy(length, c.response, n.curved)
		kernel.Axpy(-length, c.work, c.remainder)
		if flat || (steps+1)%edgeCheckSteps == 0 && a.edge(n.direction) < uselessShare {
			break
		}
	}
	return steps
}

package engine

import (
	"math"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
)

// conjugateState is the workspace of conjugate gradients on a face.
type conjugateState struct {
	remainder, guess, conjugate, response []float64
	// diagonal is the model's, and inverse the reciprocal of that plus the bend.
	// spread is inverse times the point, and shares holds each round block's
	// coefficient in the Sherman-Morrison formula.
	diagonal, inverse, spread, shares []float64
}

// maxConjugateSteps bounds one linear solve; the caller may go on with another.
const maxConjugateSteps = 2000

func (p *subproblem) startConjugateGradients() {
	size := len(p.point)
	p.remainder = append(p.remainder[:0], p.descent...)
	p.guess, p.conjugate, p.response = zeroed(p.guess, size), zeroed(p.conjugate, size), zeroed(p.response, size)
	p.diagonal, p.inverse, p.spread = zeroed(p.diagonal, size), zeroed(p.inverse, size), zeroed(p.spread, size)
	clear(p.direction)
	clear(p.curved)
	for _, i := range p.free {
		p.diagonal[i] = p.model.diagonal(i)
	}
	own := p.ownShare()
	for _, i := range p.free {
		p.inverse[i] = 1 / max(own*p.diagonal[i]+max(p.bend[i], 0), 1e-300)
	}
	kernel.Mul(p.spread, p.inverse, p.point)
	p.shares = p.shares[:0]
	for _, b := range p.round {
		weight := kernel.Dot(p.point[b.lo:b.hi], p.spread[b.lo:b.hi])
		p.shares = append(p.shares, b.convexRadial/max(1+b.convexRadial*weight, 1e-14))
	}
}

// ownShare estimates how much of a column's curvature is left when the rest of
// the face may make up for it. For columns in general position that share s
// solves s = 1 - df/n, where df sums s h/(s h + bend) over the face. Scaling by
// it matters where the bend varies, as it does between groups.
func (p *subproblem) ownShare() float64 {
	if len(p.round) == 0 {
		return 1
	}
	rows, lo, hi := float64(p.outputs*p.x.Rows), 0.01, 1.0
	for range 5 {
		share, freedom := math.Sqrt(lo*hi), float64(len(p.round))
		for _, i := range p.free {
			freedom += share * p.diagonal[i] / (share*p.diagonal[i] + p.bend[i] + 1e-300)
		}
		if share > 1-freedom/rows {
			hi = share
		} else {
			lo = share
		}
	}
	return hi
}

// scaleByBlocks inverts the model's diagonal plus the penalty's Hessian.
func (p *subproblem) scaleByBlocks(v, out []float64) {
	kernel.Mul(out, v, p.inverse)
	for k, b := range p.round {
		spread := p.spread[b.lo:b.hi]
		kernel.Axpy(-p.shares[k]*kernel.Dot(spread, v[b.lo:b.hi]), spread, out[b.lo:b.hi])
	}
}

// conjugateGradients finds the direction iteratively, and returns the number of
// steps. It stops early where the curvature is not positive.
func (p *subproblem) conjugateGradients(tolerance float64, limit int, precondition func(v, out []float64)) (steps int) {
	p.startConjugateGradients()
	alignment, restart := 0.0, true
	tolerance = max(tolerance, p.floor()/2)
	for ; steps < limit && p.largestViolation(p.remainder) > tolerance && p.budget.take(); steps++ {
		precondition(p.remainder, p.guess)
		previous := alignment
		if alignment = kernel.Dot(p.remainder, p.guess); !(alignment > 0) {
			break
		}
		if !restart {
			kernel.Axpy(alignment/previous, p.conjugate, p.guess)
		}
		copy(p.conjugate, p.guess)
		p.model.product(p.free, p.conjugate, p.response)
		copy(p.guess, p.response)
		p.addBend(1, p.conjugate, p.guess)
		curvature := kernel.Dot(p.conjugate, p.guess)
		_, onDiagonal := kernel.ShiftedSums(p.conjugate, p.diagonal, 0)
		length, flat := alignment/curvature, !(curvature > 1e-14*onDiagonal)
		if flat && steps > 0 && curvature >= 0 {
			break
		}
		// Rounding errors in the null space inflate the alignment, and so the length.
		overshoots := p.shift > 0 && length*p.largestViolation(p.guess) > 4*p.largestViolation(p.remainder)
		if restart = flat || overshoots; restart {
			length = 1
		}
		kernel.Axpy(length, p.conjugate, p.direction)
		kernel.Axpy(length, p.response, p.curved)
		kernel.Axpy(-length, p.guess, p.remainder)
		if flat || steps%16 == 15 && p.distanceToEdge() < 1e-3 {
			break
		}
	}
	return steps
}

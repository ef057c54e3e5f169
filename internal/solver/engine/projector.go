package engine

import (
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
)

// A projector solves Newton's equations for the unpenalized columns alone.
type projector struct {
	set        workingSet
	subproblem subproblem
	budget     budget
}

// project sets the dual point to the residual after a Newton step on the listed
// blocks, to first order. That is orthogonal to their columns and, unlike a
// plain projection, stays inside the domain of the loss's conjugate. It
// reports whether it got there to within rounding.
func (s *Solver) project(blocks []int) bool {
	p, size := s.projectorFor(blocks), s.residualSize
	p.budget = budget{ctx: s.budget.ctx, limit: defaultIterations / 20}
	if s.budget.spent() { // a deadline must not be overrun by much
		p.budget.limit = 100
	}
	s.projected, s.scanned = append(s.projected[:0], s.residual...), false
	s.scaled = sized(s.scaled, len(s.residual))
	for attempt := range 4 {
		s.X.Dots(p.set.columns, s.projected, p.set.g)
		if p.set.violation() <= 2e-13*size {
			return true
		}
		if attempt == 0 && (!s.Quadratic() || p.subproblem.hessian.Factor == 0) {
			p.subproblem.setHessian(s.currentHessian())
		}
		s.X.Combine(p.set.columns, p.subproblem.solve(s.projected, 1e-15*size, 1e-13*size), s.scaled)
		p.subproblem.hessian.Apply(s.scaled)
		kernel.Axpy(-1, s.scaled, s.projected)
	}
	return false
}

// projectorFor reuses the last projector, and its factor, if the columns are the same.
func (s *Solver) projectorFor(blocks []int) *projector {
	s.projectedOn = s.projectedOn[:0]
	for _, k := range blocks {
		b := &s.set.blocks[k]
		s.projectedOn = append(s.projectedOn, s.set.coordinates[b.lo:b.hi]...)
	}
	if s.projector != nil && slices.Equal(s.projectedOn, s.projector.set.coordinates) {
		return s.projector
	}
	p := &projector{}
	for _, k := range blocks {
		b := &s.set.blocks[k]
		for i := b.lo; i < b.hi; i++ {
			p.set.add(block{Term: unpenalized, id: noBlock, norm: b.norm}, s.set.columns[i:i+1], s.set.coordinates[i:i+1])
		}
	}
	p.subproblem, s.projector = s.newSubproblem(&p.set, &p.budget), p
	return p
}

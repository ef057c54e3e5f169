package engine

import (
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/family"
	"github.com/riata-solver/riata/internal/kernel"
	"github.com/riata-solver/riata/internal/penalty"
)

// A certifier holds the dual point.
type certifier struct {
	// projected is the residual made orthogonal to the unpenalized columns. It is
	// empty while the residual itself is the dual point.
	projected       []float64
	scaled, scaledU []float64 // scratch
	projector       *projector
}

func (s *Solver) dualPoint() []float64 {
	if len(s.projected) > 0 {
		return s.projected
	}
	return s.residual
}

func (s *Solver) resetDualPoint() { s.projected, s.scanned = s.projected[:0], false }

// denominator keeps a relative gap meaningful when the fit is nearly exact.
// A squared error resolves twice the digits that other losses do.
func (s *Solver) denominator(objective float64) float64 {
	if s.Quadratic() {
		return max(objective, 1e-12*s.nullLoss)
	}
	return max(objective, 1e-6*min(s.nullLoss, 1))
}

// roundingScale is the size of residual whose rounding errors a gradient has.
// Outside the Gaussian family a residual has natural units, and that of the
// empty model may be vastly larger.
func (s *Solver) roundingScale() float64 {
	if s.Quadratic() {
		return s.unit
	}
	return min(s.unit, max(1, s.residualSize()))
}

// gradientScale is what violations are relative to: the size of the residual,
// unless that is so small that the tolerance would ask for less than rounding.
func (s *Solver) gradientScale() float64 {
	resolution := 1e-11
	if s.Quadratic() {
		resolution = 1e-14
	}
	return min(s.unit, max(s.residualSize(), s.roundingScale()*min(1, resolution/s.settings.Tolerance)))
}

// certificate judges the current point on the working set. It holds for the
// whole problem if no outside block violates its threshold at the dual point.
func (s *Solver) certificate() float64 {
	if !s.HasDual() {
		return s.set.violation() / s.gradientScale()
	}
	objective := s.objective()
	gap := objective // at the dual point 0, which is always feasible
	if gap > 1e-3*s.settings.Tolerance*s.denominator(objective) {
		if better := s.dualityGap(); better < gap {
			gap = max(better, 0)
		}
	}
	reach := s.unit + s.set.magnitude()
	return (gap + s.Uncertainty*reach*reach) / s.denominator(objective)
}

// dualityGap returns primal - dual at a multiple of the dual point theta, as the
// sum of the Fenchel-Young gaps of the loss and of each term. None is negative,
// so nothing cancels.
func (s *Solver) dualityGap() float64 {
	size := s.residualSize()
	// The threshold of a free block is too small to be told from the rounding of
	// its gradient, so theta must be orthogonal to it.
	free := func(b *block) bool {
		slope, _ := b.Penalty.Derivatives(penalty.Norm(s.set.b[b.lo:b.hi]), b.Strength)
		return b.Strength == 0 || b.Threshold > 0 && slope+b.L1 < min(5e-9, s.settings.Tolerance/20)*b.norm*size
	}
	atLimit := func(b *block) bool { return s.set.b[b.lo] == b.Lower || s.set.b[b.lo] == b.Upper }

	u := slices.Clone(s.set.g)
	var orthogonal []int
	for k := range s.set.blocks {
		if b := &s.set.blocks[k]; free(b) && !atLimit(b) {
			orthogonal = append(orthogonal, k)
		}
	}
	if len(orthogonal) > 0 {
		s.project(orthogonal, size)
		s.X.Dots(s.set.columns, s.projected, u)
	} else if len(s.projected) > 0 {
		s.resetDualPoint()
	}

	feasible := 1.0
	for k := range s.set.blocks {
		b := &s.set.blocks[k]
		part := u[b.lo:b.hi]
		if free(b) && penalty.Norm(part) <= 1e-12*b.norm*size {
			clear(part)
		}
		held := b.scalar() && s.set.b[b.lo] != 0 && atLimit(b)
		if pull := b.Pull(part); b.Threshold > 0 && pull > b.Threshold && !held {
			feasible = min(feasible, b.Threshold/pull*(1-1e-15))
		}
	}
	gap := s.gapAt(1, u)
	if feasible < 1 {
		gap = min(gap, s.gapAt(feasible, u))
	}
	return gap
}

// gapAt returns the gap at scale theta, given u = X'theta on the working set.
func (s *Solver) gapAt(scale float64, u []float64) (gap float64) {
	s.scaledU = zeroed(s.scaledU, len(u))
	scaled := s.scaledU
	kernel.Affine(scaled, u, 0, scale)
	for k := range s.set.blocks {
		b := &s.set.blocks[k]
		x, v := s.set.b[b.lo:b.hi], scaled[b.lo:b.hi]
		if gap += b.Value(x) + b.Conjugate(v) - kernel.Dot(x, v); !(gap < math.Inf(1)) {
			return math.Inf(1)
		}
	}
	s.scaled = zeroed(s.scaled, len(s.residual))
	kernel.Affine(s.scaled, s.dualPoint(), 0, scale)
	return gap + s.Family.(family.Dual).Gap(s.residual, s.scaled)
}

// A projector solves Newton's equations for the unpenalized columns alone.
type projector struct {
	set        workingSet
	subproblem subproblem
	budget     budget
}

// project sets the dual point to the residual after a Newton step on the listed
// blocks, to first order. That is orthogonal to their columns and, unlike a
// plain projection, stays inside the domain of the loss's conjugate.
func (s *Solver) project(blocks []int, size float64) {
	p := s.projectorFor(blocks)
	p.budget = budget{ctx: s.budget.ctx, limit: defaultIterations / 20}
	if s.budget.spent() { // a deadline must not be overrun by much
		p.budget.limit = 100
	}
	s.projected, s.scanned = append(s.projected[:0], s.residual...), false
	s.scaled = zeroed(s.scaled, len(s.residual))
	for attempt := range 4 {
		s.X.Dots(p.set.columns, s.projected, p.set.g)
		if p.set.violation() <= 2e-13*size {
			return
		}
		if attempt == 0 && (!s.Quadratic() || p.subproblem.hessian.Factor == 0) {
			p.subproblem.setHessian(s.Family.Hessian())
		}
		s.X.Combine(p.set.columns, p.subproblem.solve(s.projected, 1e-15*size, 1e-13*size), s.scaled)
		p.subproblem.hessian.Apply(s.scaled)
		kernel.Axpy(-1, s.scaled, s.projected)
	}
}

// projectorFor reuses the last projector, and its factor, if the columns are the same.
func (s *Solver) projectorFor(blocks []int) *projector {
	p := &projector{}
	for _, k := range blocks {
		b := &s.set.blocks[k]
		for i := b.lo; i < b.hi; i++ {
			p.set.add(block{Term: unpenalized, id: noBlock, norm: b.norm}, s.set.columns[i:i+1], s.set.coordinates[i:i+1])
		}
	}
	if s.projector == nil || !slices.Equal(p.set.coordinates, s.projector.set.coordinates) {
		p.subproblem = s.newSubproblem(&p.set, &p.budget)
		s.projector = p
	}
	return s.projector
}

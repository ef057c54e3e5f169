package engine

import (
	"math"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/penalty"
)

// A certifier holds the dual point.
type certifier struct {
	// projected is the residual made orthogonal to the unpenalized columns. It is
	// empty while the residual itself is the dual point.
	projected []float64
	projector *projector
	// Scratch.
	u, scaled, scaledU      []float64
	orthogonal, projectedOn []int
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
	return min(s.unit, max(1, s.residualSize))
}

// gradientScale is what violations are relative to: the size of the residual,
// unless that is so small that the tolerance would ask for less than rounding.
func (s *Solver) gradientScale() float64 {
	resolution := 1e-11
	if s.Quadratic() {
		resolution = 1e-14
	}
	return min(s.unit, max(s.residualSize, s.roundingScale()*min(1, resolution/s.settings.Tolerance)))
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
		if better := s.dualityGap(s.settings.Tolerance * s.denominator(objective)); better < gap {
			gap = max(better, 0)
		}
	}
	reach := s.unit + s.set.magnitude()
	return (gap + s.Uncertainty*reach*reach) / s.denominator(objective)
}

// dualityGap returns primal - dual at a multiple of the dual point theta, as the
// sum of the Fenchel-Young gaps of the loss and of each term. None is negative,
// so nothing cancels. It settles for the bound from widenGradient if that is below enough.
func (s *Solver) dualityGap(enough float64) float64 {
	s.u, s.orthogonal = append(s.u[:0], s.set.g...), s.orthogonal[:0]
	for k := range s.set.blocks {
		if b := &s.set.blocks[k]; s.isFree(b) && !s.atLimit(b) {
			s.orthogonal = append(s.orthogonal, k)
		}
	}
	if len(s.orthogonal) == 0 {
		if len(s.projected) > 0 {
			s.resetDualPoint()
		}
		return s.leastGap(0)
	}
	if s.project(s.orthogonal) && s.Lower == nil {
		if gap := s.leastGap(s.widenGradient()); gap <= enough {
			return gap
		}
	}
	s.X.Dots(s.set.columns, s.projected, s.u)
	return s.leastGap(0)
}

// isFree reports whether a block's threshold is too small to be told from the
// rounding of its gradient, so that theta must be orthogonal to it.
func (s *Solver) isFree(b *block) bool {
	slope, _ := b.derivatives(penalty.Norm(s.set.b[b.lo:b.hi]))
	return b.Strength == 0 || b.Threshold > 0 && slope+b.L1 < min(5e-9, s.settings.Tolerance/20)*b.norm*s.residualSize
}

func (s *Solver) atLimit(b *block) bool { return s.set.b[b.lo] == b.Lower || s.set.b[b.lo] == b.Upper }

// widenGradient bounds X'theta without a pass over X. An entry differs from the
// gradient by at most its column's norm times the size of theta - residual, so it
// sets u that much further from 0. It returns b'u - b'X'theta, since X b is eta.
func (s *Solver) widenGradient() (excess float64) {
	kernel.Blend(s.scaled, s.projected, s.residual, 1, -1, 0)
	reach := s.X.Size(s.scaled) * (1 + 1e-9)
	for i, g := range s.set.g {
		s.u[i] = g + math.Copysign(reach*s.X.Norm(s.columnOf(s.set.coordinates[i])), g)
	}
	for _, k := range s.orthogonal {
		clear(s.u[s.set.blocks[k].lo:s.set.blocks[k].hi])
	}
	for i, x := range s.set.b {
		excess += x * (s.u[i] - s.set.g[i])
	}
	return excess - kernel.Dot(s.eta, s.scaled)
}

// leastGap tries theta itself and its largest feasible multiple. The conjugates
// are taken at u, and b'u exceeds b'X'theta by excess.
func (s *Solver) leastGap(excess float64) float64 {
	feasible := 1.0
	for k := range s.set.blocks {
		b := &s.set.blocks[k]
		part := s.u[b.lo:b.hi]
		if penalty.Norm(part) <= 1e-12*b.norm*s.residualSize && s.isFree(b) {
			clear(part)
		}
		held := b.scalar() && s.set.b[b.lo] != 0 && s.atLimit(b)
		if pull := b.Pull(part); b.Threshold > 0 && pull > b.Threshold && !held {
			feasible = min(feasible, b.Threshold/pull*(1-1e-15))
		}
	}
	gap := s.gapAt(1) + excess
	if feasible < 1 {
		gap = min(gap, s.gapAt(feasible)+feasible*excess)
	}
	return gap
}

// gapAt returns the gap at scale theta, taking u for X'theta on the working set.
func (s *Solver) gapAt(scale float64) (gap float64) {
	s.scaledU = sized(s.scaledU, len(s.u))
	kernel.Affine(s.scaledU, s.u, 0, scale)
	for k := range s.set.blocks {
		if gap += s.set.blocks[k].fenchelGap(s.set.b, s.scaledU); !(gap < math.Inf(1)) {
			return math.Inf(1)
		}
	}
	s.scaled = sized(s.scaled, len(s.residual))
	kernel.Affine(s.scaled, s.dualPoint(), 0, scale)
	return gap + s.Problem.Loss.(family.Dual).Gap(s.residual, s.scaled)
}

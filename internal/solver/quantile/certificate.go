package quantile

import (
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/vector"
)

// A point is a solution for the true y, with the intercept as the last column.
type point struct {
	columns          []int
	values, residual []float64
	loss             float64
}

// point returns the vertex for the true y.
func (s *simplex) point() point {
	p := point{columns: slices.Clone(s.used), values: s.values(), residual: make([]float64, s.x.Rows)}
	s.correct(p.values, s.unshaken(p.residual))
	for at, j := range p.columns {
		c := &s.coefficients[j]
		// Ties can leave a moving coefficient at 0, or at a limit, but for rounding.
		if c.moves && math.Abs(p.values[at]) < roundingLevel*s.spread*s.unit[j] {
			p.values[at] = 0
		}
		p.values[at] = min(max(p.values[at], c.lower), c.upper)
	}
	s.residualsAt(p.values, s.loss.Y, p.residual)
	p.loss = s.lossOf(p.residual)
	return p
}

// unshaken sets residual to that of the true y on the exact rows.
func (s *simplex) unshaken(residual []float64) []float64 {
	for _, i := range s.exact {
		residual[i] = s.residual[i] - (s.shaken[i] - s.loss.Y[i])
	}
	return residual
}

func (s *simplex) lossOf(residual []float64) (loss float64) {
	tilt := s.loss.Level - 0.5
	for i, w := range s.loss.Weights {
		loss += w * (tilt*residual[i] + math.Abs(residual[i])/2)
	}
	return loss
}

// objective returns that of a point under the present thresholds.
func (s *simplex) objective(p point) float64 {
	objective := p.loss
	for at, j := range p.columns {
		if p.values[at] != 0 {
			objective += s.coefficients[j].threshold * math.Abs(p.values[at])
		}
	}
	return objective
}

// gap returns primal - dual for a point, at the largest feasible multiple of the vertex's
// multipliers. It sums the Fenchel-Young gaps of the rows and of the columns, none of which is negative.
func (s *simplex) gap(p point) (gap float64) {
	for _, i := range s.exact {
		w := s.loss.Weights[i]
		if clipped := min(max(s.dual[i], w*(s.loss.Level-1)), w*s.loss.Level); clipped != s.dual[i] {
			s.dual[i], s.scanned = clipped, false
		}
	}
	s.scan()
	scale := 1.0
	for j, g := range s.gradient {
		if excess, room := s.excess(j, g); excess > 0 && math.IsInf(room, 1) {
			scale = min(scale, s.coefficients[j].threshold/math.Abs(g))
		}
	}
	for j, g := range s.gradient {
		if excess, room := s.excess(j, scale*g); excess > 0 && !math.IsInf(room, 1) {
			gap += excess * room
		}
	}
	gradients := make([]float64, len(p.columns))
	s.x.Dots(s.x.Columns(p.columns), s.dual, gradients)
	for at, j := range p.columns {
		if b := p.values[at]; b != 0 {
			gap += s.coefficients[j].threshold*math.Abs(b) - scale*gradients[at]*b
		}
	}
	tilt := s.loss.Level - 0.5
	for i, r := range p.residual {
		gap += (s.loss.Weights[i]*(tilt+math.Copysign(0.5, r)) - scale*s.dual[i]) * r
	}
	if !vector.Finite(gap) {
		return s.objective(p)
	}
	return min(max(gap, 0), s.objective(p)) // the dual point 0 is always feasible
}

// excess returns by how much a gradient passes column j's threshold, unless that is
// only rounding, and how far the coefficient may go that way.
func (s *simplex) excess(j int, g float64) (excess, room float64) {
	c := &s.coefficients[j]
	if excess = math.Abs(g) - c.threshold; c.lower == c.upper || excess*s.unit[j] <= orthogonalLevel*s.dualSize {
		return 0, 0
	}
	if g < 0 {
		return excess, -c.lower
	}
	return excess, c.upper
}

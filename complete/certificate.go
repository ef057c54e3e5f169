package complete

import (
	"context"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
)

// A certificate bounds how far the estimate is from optimal.
type certificate struct {
	objective, gap float64
	// missing are directions on the short side, outside the estimate, along
	// which the residual is stronger than lambda.
	missing [][]float64
	capped  bool // there is such a direction, but no room for it
}

// certify bounds the spectral norm of the residual R, and from it the gap. It
// works only until it knows which side of the tolerance the gap is on.
//
// Near the optimum R has as many singular values near lambda as X has rank, a
// cluster that an iteration would be slow to resolve. So G = R'R is split along
// the estimate's own vectors into [H E'; E W]. H and E are computed outright,
// a Lanczos run bounds W, and |G| <= |[|H| |E|; |E| |W|]|.
func (s *solver) certify(ctx context.Context, lambda, tolerance float64) certificate {
	objective, gapAt := s.duality(lambda)
	basis, inside, coupling := s.split()
	gap := func(outside float64) float64 {
		return gapAt(math.Sqrt((inside+outside)/2 + math.Hypot((inside-outside)/2, coupling)))
	}
	room := max(8, len(s.sigma))
	l := s.newLanczos(basis)
	var lo, hi float64
	for l.step() && ctx.Err() == nil {
		lo, hi = l.bounds()
		searched := hi < lambda*lambda || len(l.diagonal) >= 24+room
		if gap(hi) <= tolerance || searched && gap(lo) > tolerance {
			break
		}
	}
	c := certificate{objective: objective, gap: gap(hi)}
	if c.gap > tolerance {
		c.missing = l.above(lambda*lambda, min(room, s.options.MaxRank-len(s.sigma)))
		c.capped = len(s.sigma) == s.options.MaxRank && lo > lambda*lambda
	}
	return c
}

// duality returns the objective, and its relative gap as a function of a bound
// on the spectral norm of R. The dual point is c R for the best c up to
// lambda/bound, and has the value c R'M - c^2 Q/2. Q is |R|^2 plus, with
// offsets, the squared row and column sums of R over the offset penalty.
func (s *solver) duality(lambda float64) (objective float64, gap func(bound float64) float64) {
	r := s.axes[long].residual
	q, linear := kernel.Dot(r, r), kernel.Dot(r, s.value)
	objective = q/2 + lambda*kernel.Sum(s.sigma)
	if s.centred {
		for side, offsets := range s.offsets {
			lineSums := s.lineSums(side)
			objective += s.options.OffsetPenalty * kernel.Dot(offsets, offsets) / 2
			q += kernel.Dot(lineSums, lineSums) / s.options.OffsetPenalty
		}
	}
	return objective, func(bound float64) float64 {
		if objective == 0 {
			return 0
		}
		if linear <= 0 {
			return 1
		}
		c := min(linear/q, lambda/bound)
		return max(0, 1-c*(linear-c*q/2)/objective)
	}
}

// split returns an orthonormal basis V of the estimate's short side, and the
// spectral norms of H = V'GV and E = GV - VH.
func (s *solver) split() (basis [][]float64, inside, coupling float64) {
	for _, v := range s.vectors[short] {
		v = slices.Clone(v)
		if orthonormalize(v, basis) > 0 {
			basis = append(basis, v)
		}
	}
	if len(basis) == 0 {
		return nil, 0, 0
	}
	panels := &s.work.direction // free between descents
	panels[short].reset(s.axes[short].lines(), len(basis))
	panels[short].fill(s.team, basis, slices.Repeat([]float64{1}, len(basis)))
	for side := range panels {
		panels[side].reset(s.axes[side].lines(), len(basis))
		s.sweep(side, func(worker, lo, hi int) {
			for i := lo; i < hi; i++ {
				s.accumulate(side, i, panels, worker, panels[side].line(i))
			}
		})
	}
	image := panels[short].columns(s.team, len(basis), &s.work.scaled[short])
	h := cross(s.team, image, basis)
	inside = topEigenvalue(s.team, h)
	for _, row := range h {
		vector.Scale(row, -1, row)
	}
	addProduct(s.team, basis, h, image)
	return basis, inside, math.Sqrt(topEigenvalue(s.team, gram(s.team, image)))
}

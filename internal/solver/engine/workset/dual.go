package workset

import (
	"math"

	"github.com/riata-solver/riata/internal/model/penalty"
)

// This file has the penalty's side of a duality gap. u is X'theta on the set, for a dual point
// theta, and size is the weighted root mean square of the residual.

const (
	// A slope below freeSlope of the residual, and 1/freeDivisor of the tolerance,
	// is treated as no penalty at all.
	freeSlope, freeDivisor = 5e-9, 20
	// OrthogonalLevel is the share of the residual's size within which the dual point counts as orthogonal to a column.
	OrthogonalLevel = 1e-12
	// feasibleMargin covers the rounding of a quotient.
	feasibleMargin = 1 - 1e-15
)

// Free reports whether a block's threshold at x is too small to be told from the
// rounding of its gradient, so that theta must be orthogonal to it.
func (b *Block) Free(x []float64, size, tolerance float64) bool {
	slope, _ := b.Derivatives(penalty.Norm(x[b.Lo:b.Hi]))
	return b.Strength == 0 || b.Threshold > 0 && slope+b.L1 < min(freeSlope, tolerance/freeDivisor)*b.Norm*size
}

// Feasible returns the largest multiple of u, up to 1, that is within every threshold. It
// first clears u on the free blocks to which theta is orthogonal.
func (w *Set) Feasible(u []float64, size, tolerance float64) float64 {
	feasible := 1.0
	for k := range w.Blocks {
		b := &w.Blocks[k]
		part := u[b.Lo:b.Hi]
		if penalty.Norm(part) <= OrthogonalLevel*b.Norm*size && b.Free(w.B, size, tolerance) {
			clear(part)
		}
		held := b.Scalar() && w.B[b.Lo] != 0 && b.AtLimit(w.B[b.Lo])
		if norm := b.DualNorm(part); b.Threshold > 0 && norm > b.Threshold && !held {
			feasible = min(feasible, b.Threshold/norm*feasibleMargin)
		}
	}
	return feasible
}

// FenchelGap returns the sum of the blocks' at the current point, which may be +Inf.
func (w *Set) FenchelGap(u []float64) (gap float64) {
	for k := range w.Blocks {
		if gap += w.Blocks[k].FenchelGap(w.B, u); !(gap < math.Inf(1)) {
			return math.Inf(1)
		}
	}
	return gap
}

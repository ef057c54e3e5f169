package engine

import (
	"math"

	"github.com/riata-solver/riata/internal/matrix"
	"github.com/riata-solver/riata/internal/penalty"
)

// A block is a run of the working set's coefficients under one penalty term.
type block struct {
	penalty.Term
	id     int
	lo, hi int
	// norm is the root mean square of the block's columns, which makes
	// violations comparable across blocks.
	norm         float64
	byFixedPoint bool
	shape        *shape // of the Hessian; see sweep.go
}

func (b *block) scalar() bool { return b.hi-b.lo == 1 }

// violation measures how far the block is from optimal, in units of the residual.
func (b *block) violation(x, g []float64) float64 {
	if !b.byFixedPoint {
		return b.Violation(x[b.lo:b.hi], g[b.lo:b.hi]) / b.norm
	}
	q, from := b.norm*b.norm, x[b.lo]
	to := b.Minimize(g[b.lo]+q*from, q)
	if to == from {
		return 0
	}
	_, curvature := b.Penalty.Derivatives(max(math.Abs(from), math.Abs(to)), b.Strength)
	return min(q+max(curvature, 0), math.MaxFloat64) * math.Abs(to-from) / b.norm
}

// A workingSet holds the blocks that may be non-zero. All others are zero.
type workingSet struct {
	blocks []block
	// One entry for each coefficient:
	columns     []matrix.Column
	coordinates []int     // an intercept has -1 - output
	b           []float64 // the current point
	g           []float64 // minus the gradient of the loss there
	// earlierB and earlierG are the same at the lambda before last. earlierG is
	// NaN for a coefficient that was not in the set.
	earlierB, earlierG []float64
}

func (w *workingSet) size() int { return len(w.b) }

// add appends a block of zero coefficients. Its part of g is left for the caller.
func (w *workingSet) add(b block, columns []matrix.Column, coordinates []int) {
	b.lo, b.hi = w.size(), w.size()+len(columns)
	w.blocks = append(w.blocks, b)
	w.columns, w.coordinates = append(w.columns, columns...), append(w.coordinates, coordinates...)
	for range columns {
		w.b, w.g = append(w.b, 0), append(w.g, 0)
		w.earlierB, w.earlierG = append(w.earlierB, 0), append(w.earlierG, math.NaN())
	}
}

// remove drops the blocks that leaving accepts, and returns the old positions
// of the coefficients that stay.
func (w *workingSet) remove(leaving func(*block) bool) (kept []int) {
	blocks := w.blocks[:0]
	for _, b := range w.blocks {
		if leaving(&b) {
			continue
		}
		lo := len(kept)
		for i := b.lo; i < b.hi; i++ {
			kept = append(kept, i)
		}
		b.lo, b.hi = lo, len(kept)
		blocks = append(blocks, b)
	}
	w.blocks, w.columns, w.coordinates = blocks, compact(w.columns, kept), compact(w.coordinates, kept)
	w.b, w.g = compact(w.b, kept), compact(w.g, kept)
	w.earlierB, w.earlierG = compact(w.earlierB, kept), compact(w.earlierG, kept)
	return kept
}

// compact moves the entries at the increasing positions kept to the front, and
// ignores positions past the end.
func compact[T any](values []T, kept []int) []T {
	for to, from := range kept {
		if from >= len(values) {
			return values[:to]
		}
		values[to] = values[from]
	}
	return values[:len(kept)]
}

// penalty returns the sum of the terms at x.
func (w *workingSet) penalty(x []float64) (total float64) {
	for k := range w.blocks {
		b := &w.blocks[k]
		total += b.Value(x[b.lo:b.hi])
	}
	return total
}

// violation returns the largest violation at the current point.
func (w *workingSet) violation() (worst float64) {
	for k := range w.blocks {
		worst = max(worst, w.blocks[k].violation(w.b, w.g))
	}
	return worst
}

// magnitude returns the sum of the blocks' norms at the current point, in units
// of the linear predictor.
func (w *workingSet) magnitude() (total float64) {
	for k := range w.blocks {
		b := &w.blocks[k]
		total += b.norm * penalty.Norm(w.b[b.lo:b.hi])
	}
	return total
}

// zeroed returns a slice of n zeros, reusing the memory of values.
func zeroed[T any](values []T, n int) []T {
	if cap(values) < n {
		return make([]T, n, n+n/2)
	}
	clear(values[:n])
	return values[:n]
}

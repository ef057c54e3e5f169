package engine

import (
	"math"

	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/model/penalty"
)

// A workingSet holds the blocks that may be non-zero. All others are zero.
type workingSet struct {
	blocks []block
	// One entry for each coefficient:
	columns     []matrix.Column
	coordinates []int     // an intercept has -1 - output
	b           []float64 // the current point
	g           []float64 // minus the gradient of the loss there
	past        []history
}

func (w *workingSet) size() int { return len(w.b) }

// add appends a block of zero coefficients. Its part of g is left for the caller.
func (w *workingSet) add(b block, columns []matrix.Column, coordinates []int) {
	b.lo, b.hi = w.size(), w.size()+len(columns)
	b.setTerm(b.Term)
	w.blocks = append(w.blocks, b)
	w.columns, w.coordinates = append(w.columns, columns...), append(w.coordinates, coordinates...)
	for range columns {
		w.b, w.g = append(w.b, 0), append(w.g, 0)
		w.past = append(w.past, history{g: math.NaN(), guessedG: math.NaN()})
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
	w.b, w.g, w.past = compact(w.b, kept), compact(w.g, kept), compact(w.past, kept)
	return kept
}

// plain reports whether every block is plain. The subproblem is then quadratic
// between its kinks, and Newton's method alone solves it in finitely many steps.
func (w *workingSet) plain() bool {
	for k := range w.blocks {
		if !w.blocks[k].plain {
			return false
		}
	}
	return true
}

// penalty returns the sum of the terms at x.
func (w *workingSet) penalty(x []float64) (total float64) {
	for k := range w.blocks {
		if b := &w.blocks[k]; b.plain {
			total += b.plainValue(x[b.lo])
		} else {
			total += b.Value(x[b.lo:b.hi])
		}
	}
	return total
}

// violation returns the largest violation at the current point.
func (w *workingSet) violation() (worst float64) {
	for k := range w.blocks {
		if violation := w.blocks[k].violation(w.b, w.g); !(violation <= worst) {
			worst = max(worst, violation) // which keeps a NaN
		}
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

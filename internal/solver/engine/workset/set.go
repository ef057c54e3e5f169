package workset

import (
	"math"

	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/penalty"
)

// A Set holds the blocks that may be non-zero. All others are zero.
type Set struct {
	Blocks []Block
	// One entry for each coefficient:
	Columns          []matrix.Column
	Coordinates      []int
	B                []float64 // the current point
	G                []float64 // minus the gradient of the loss there
	entries, version int
}

// Size returns the number of coefficients.
func (w *Set) Size() int { return len(w.B) }

// Version is positive unless the set is empty, and changes with its blocks and their terms.
func (w *Set) Version() int { return w.version }

// Entries returns the number that a pass over the columns reads.
func (w *Set) Entries() int { return w.entries }

// Add appends blocks of zero coefficients. Their part of G is left for the caller.
func (w *Set) Add(l *Layout, blocks []int, lambda float64) {
	coordinates, columns, ends := l.Fetch(blocks)
	lo := 0
	for k, id := range blocks {
		hi := ends[k]
		var squares float64
		for _, c := range coordinates[lo:hi] {
			norm := l.X.Norm(c % l.X.Cols)
			squares += norm * norm
		}
		b := Block{Term: l.Term(id, hi-lo, lambda), ID: id, Norm: math.Sqrt(squares / float64(hi-lo)), ByFixedPoint: l.byFixedPoint}
		w.add(b, columns[lo:hi], coordinates[lo:hi])
		lo = hi
	}
}

// AddUnpenalized appends one coefficient that is in no block of the layout.
func (w *Set) AddUnpenalized(column matrix.Column, coordinate int, norm float64) {
	w.add(Block{Term: unpenalized, ID: noBlock, Norm: norm}, []matrix.Column{column}, []int{coordinate})
}

func (w *Set) add(b Block, columns []matrix.Column, coordinates []int) {
	b.Lo, b.Hi = w.Size(), w.Size()+len(columns)
	b.setTerm(b.Term)
	w.Blocks = append(vector.Grown(w.Blocks, 1), b)
	w.version++
	w.entries += matrix.Entries(columns)
	w.Columns, w.Coordinates = append(vector.Grown(w.Columns, len(columns)), columns...), append(w.Coordinates, coordinates...)
	for range columns {
		w.B, w.G = append(w.B, 0), append(w.G, 0)
	}
}

// Remove drops the blocks with the given ids, which are in the set's order, and
// returns the old positions of the coefficients that stay.
func (w *Set) Remove(leaving []int) (kept []int) {
	blocks := w.Blocks[:0]
	for _, b := range w.Blocks {
		if len(leaving) > 0 && leaving[0] == b.ID {
			leaving = leaving[1:]
			continue
		}
		lo := len(kept)
		for i := b.Lo; i < b.Hi; i++ {
			kept = append(kept, i)
		}
		b.Lo, b.Hi = lo, len(kept)
		blocks = append(blocks, b)
	}
	w.Blocks, w.Columns, w.Coordinates = blocks, vector.Compact(w.Columns, kept), vector.Compact(w.Coordinates, kept)
	w.B, w.G = vector.Compact(w.B, kept), vector.Compact(w.G, kept)
	w.version++
	w.entries = matrix.Entries(w.Columns)
	return kept
}

// SetLambda gives every block its term at lambda.
func (w *Set) SetLambda(l *Layout, lambda float64) {
	w.version++
	for k := range w.Blocks {
		b := &w.Blocks[k]
		b.setTerm(l.Term(b.ID, b.Hi-b.Lo, lambda))
	}
}

// ScalarNet reports whether every block is a scalar elastic net. The subproblem
// is then quadratic between its kinks, and an active-set method solves it in
// finitely many steps.
func (w *Set) ScalarNet() bool {
	for k := range w.Blocks {
		if !w.Blocks[k].ScalarNet {
			return false
		}
	}
	return true
}

// Net reports whether every term is an elastic net.
func (w *Set) Net() bool {
	for k := range w.Blocks {
		if !w.Blocks[k].Net {
			return false
		}
	}
	return true
}

// Penalty returns the sum of the terms at x.
func (w *Set) Penalty(x []float64) (total float64) {
	for k := range w.Blocks {
		if b := &w.Blocks[k]; b.ScalarNet {
			total += b.scalarNetValue(x[b.Lo])
		} else {
			total += b.Value(x[b.Lo:b.Hi])
		}
	}
	return total
}

// UnitPenalty returns the penalty at the current point for a lambda of 1.
func (w *Set) UnitPenalty(l *Layout) (total float64) {
	for _, b := range w.Blocks {
		term := l.Term(b.ID, b.Hi-b.Lo, 1)
		total += term.Value(w.B[b.Lo:b.Hi])
	}
	return total
}

// Violation returns the largest scaled violation at the current point.
func (w *Set) Violation() (worst float64) {
	for k := range w.Blocks {
		if violation := w.Blocks[k].ScaledViolation(w.B, w.G); !(violation <= worst) {
			worst = max(worst, violation) // which keeps a NaN
		}
	}
	return worst
}

// Magnitude returns the sum of the blocks' norms at the current point, in units
// of the linear predictor.
func (w *Set) Magnitude() (total float64) {
	for k := range w.Blocks {
		b := &w.Blocks[k]
		total += b.Norm * penalty.Norm(w.B[b.Lo:b.Hi])
	}
	return total
}

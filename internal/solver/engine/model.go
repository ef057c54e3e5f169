package engine

import (
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/model/family"
)

// A model is a quadratic approximation of the loss on the working set, with
// Hessian H, and its gradient at a point that moves. Vectors have one entry for
// each coefficient of the set, and a face lists some of them.
type model interface {
	// start takes in new columns of the set, and returns to the set's point,
	// where the loss has the given residual.
	start(residual []float64)
	// keep follows the removal of columns from the set.
	keep(kept []int)

	// gradient returns minus the derivative for coefficient i.
	gradient(i int) float64
	// gradients returns the same for the face, or all if that is nil, in a vector
	// valid until the next move.
	gradients(face []int) []float64
	// diagonal and submatrix return parts of H, or of a matrix above H that
	// move acts by.
	diagonal(i int) float64
	submatrix(lo, hi int) [][]float64
	// lowerRows returns a function, safe for concurrent use, that copies a row of H on
	// the face, from first on, up to its diagonal. The face may be in any order.
	lowerRows(face []int, first int) func(row int, entries []float64)
	// product sets out to H v on the face. v is zero off the face.
	product(face []int, v, out []float64)
	// curvature returns v'H v for the vector with the given entries.
	curvature(positions []int, values []float64) float64

	// move changes one coefficient.
	move(i int, step float64)
	// moveFace changes the face by length v, where hv is H v on the face.
	moveFace(face []int, v, hv []float64, length float64)
	// settle ends a run of moves.
	settle()
}

// curvedColumns returns transform applied to each column, as a stacked vector.
// It reuses the memory of buffers.
func curvedColumns(x *matrix.View, outputs int, columns []matrix.Column, buffers *[][]float64, transform func([]float64)) [][]float64 {
	if missing := len(columns) - len(*buffers); missing > 0 {
		*buffers = append(*buffers, matrix.Vectors(missing, outputs*x.Rows)...)
	}
	vectors := (*buffers)[:len(columns)]
	x.Team.Chunks(len(columns), 1+16384/(outputs*x.Rows), func(_, lo, hi int) {
		for k := lo; k < hi; k++ {
			if outputs > 1 {
				clear(vectors[k])
			}
			columns[k].Expand(x.Run(vectors[k], columns[k].Output))
			transform(vectors[k])
		}
	})
	return vectors
}

// A basis is what both kinds of model are built from.
type basis struct {
	x       *matrix.View
	set     *workingSet
	budget  *budget
	outputs int
	hessian family.Hessian
	buffers [][]float64
	// work counts the cells read, for the choice between models.
	work float64
}

// crossesByRow reports whether the Gram matrix needs only pairs of entries that share a row.
func (b *basis) crossesByRow() bool { return b.x.Sparse() && b.hessian.Product == nil }

// batch is how many columns to curve at once. Their buffers take at most 16 MiB,
// unless 12 of them need more.
func (b *basis) batch() int { return min(96, max(12, (2<<20)/(b.outputs*b.x.Rows)/12*12)) }

package subproblem

import (
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/solver/engine/effort"
	"github.com/riata-solver/riata/internal/solver/engine/workset"
)

// A model is a quadratic approximation of the loss on the working set, with
// Hessian H, and its gradient at a point that moves. Vectors have one entry for
// each coefficient of the set, and an active set lists some of them.
type model interface {
	// start takes in new columns of the set, and returns to the set's point,
	// where the loss has the given residual.
	start(residual []float64)
	// keep follows the removal of columns from the set.
	keep(kept []int)

	// gradient returns minus the derivative for coefficient i.
	gradient(i int) float64
	// gradients returns the same for the active set, or all if that is nil, in a vector
	// valid until the next move.
	gradients(active []int) []float64
	// diagonal and submatrix return parts of H, or of a matrix above H that
	// move acts by.
	diagonal(i int) float64
	submatrix(lo, hi int) [][]float64
	// lowerRows returns a function, safe for concurrent use, that copies a row of H on
	// the active set, from first on, up to its diagonal. The active may be in any order.
	lowerRows(active []int, first int) func(row int, entries []float64)
	// product sets out to H v on the active set. v is zero off the active set.
	product(active []int, v, out []float64)
	// curvature returns v'H v for the vector with the given entries.
	curvature(positions []int, values []float64) float64

	// move changes one coefficient.
	move(i int, step float64)
	// moveActive changes the active set by length v, where hv is H v on the active set.
	moveActive(active []int, v, hv []float64, length float64)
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
	x.Team.Chunks(len(columns), 1+fillCells/(outputs*x.Rows), func(_, lo, hi int) {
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

// data is what the models and the factor are built from.
type data struct {
	x       *matrix.View
	set     *workset.Set
	budget  *effort.Budget
	outputs int
	hessian family.Hessian
	buffers [][]float64
	// cellsRead is the cost of the current solve, for the choice of method.
	cellsRead float64
}

// crossesByRow reports whether the Gram matrix needs only pairs of entries that share a row.
func (d *data) crossesByRow() bool { return d.x.Sparse() && d.hessian.Product == nil }

func (d *data) stackedRows() int { return d.outputs * d.x.Rows }

// batch is how many columns to multiply by the Hessian at once.
func (d *data) batch() int {
	return min(maxBatch, max(fullBatch, cacheCells/d.stackedRows()/fullBatch*fullBatch))
}

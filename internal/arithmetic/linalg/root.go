package linalg

import (
	"context"
	"math"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
)

// Root factors a positive semidefinite matrix by Cholesky's method with
// diagonal pivoting. It fills the zeroed rows of root so that their dot products
// are the entries of a, and returns the rank: no later column of root is used.
// a is overwritten.
func Root(ctx context.Context, team *parallel.Team, a, root [][]float64) (rank int, err error) {
	const panel = 64
	remaining := make([]float64, len(a)) // the diagonal of the Schur complement
	inverse := make([]float64, len(a))   // of the diagonal of a
	var live []int
	for i := range a {
		if remaining[i] = a[i][i]; remaining[i] > 0 {
			live, inverse[i] = append(live, i), 1/remaining[i]
		}
	}
	recent := make([][]float64, 0, panel) // columns of root not yet taken out of a
	weights := make([]float64, 0, panel)
	for ; len(live) > 0; rank++ {
		best := 0
		for k, i := range live {
			if remaining[i]*inverse[i] > remaining[live[best]]*inverse[live[best]] {
				best = k
			}
		}
		pivot := live[best]
		if remaining[pivot]*inverse[pivot] <= rankTolerance {
			break
		}
		live = append(live[:best], live[best+1:]...)
		column := a[pivot] // this row of a is not needed again
		weights = weights[:0]
		for _, earlier := range recent {
			weights = append(weights, -earlier[pivot])
		}
		kernel.Combine(recent, 0, weights, column)
		size := math.Sqrt(remaining[pivot])
		kernel.Affine(column, column, 0, 1/size)
		root[pivot][rank] = size
		for _, i := range live {
			root[i][rank] = column[i]
			remaining[i] -= column[i] * column[i]
		}
		if recent = append(recent, column); len(recent) == panel {
			if err := ctx.Err(); err != nil {
				return 0, err
			}
			subtractOuter(team, a, live, recent)
			recent = recent[:0]
		}
	}
	return rank, nil
}

// rankTolerance is the share of a column's square below which what is left of
// it is the rounding error of forming and factoring the matrix.
const rankTolerance = 1e-14

// subtractOuter takes the columns' outer products from the listed rows of a.
func subtractOuter(team *parallel.Team, a [][]float64, rows []int, columns [][]float64) {
	team.Chunks(len(rows), 48, func(_, lo, hi int) {
		out, weights := make([][]float64, hi-lo), make([][]float64, hi-lo)
		cells := make([]float64, (hi-lo)*len(columns))
		for k, i := range rows[lo:hi] {
			out[k], weights[k] = a[i], cells[k*len(columns):][:len(columns)]
			for c, column := range columns {
				weights[k][c] = -column[i]
			}
		}
		kernel.Product(columns, weights, 0, len(a), out)
	})
}

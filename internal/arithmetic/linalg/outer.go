package linalg

import (
	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
)

// OuterUntil returns A A', at least up to its diagonal, for the matrix whose k-th
// column the function writes. It gives up and returns nil once ended reports true.
func OuterUntil(team *parallel.Team, rows, columns int, column func(k int, dst []float64), ended func() bool) [][]float64 {
	const mostColumns, taskRows = 256, 48 // transposed at once; in one task
	batch := min(columns, mostColumns)
	product, byColumn, byRow := make([][]float64, rows), make([]float64, batch*rows), make([][]float64, rows)
	for i := range rows {
		product[i], byRow[i] = make([]float64, rows), make([]float64, batch)
	}
	for first := 0; first < columns; first += batch {
		if ended() {
			return nil
		}
		count := min(batch, columns-first)
		for k := range count {
			column(first+k, byColumn[k*rows:][:rows])
		}
		kernel.Transpose(byRow, 0, byColumn, rows, count)
		team.Chunks(rows, taskRows, func(_, lo, hi int) { kernel.Cross(byRow[lo:hi], byRow[:hi], 0, count, product[lo:hi], 0) })
	}
	return product
}

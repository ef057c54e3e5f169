package matrix

import (
	"fmt"
	"math"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
)

// Apply multiplies the listed rows, or all if rows is nil, by several vectors
// of coefficients: it adds the sum over j of weights[k][j] times the cell in
// row rows[i] and column columns[j] to out[k][i].
func (m *Matrix) Apply(team *parallel.Team, rows, columns []int, weights, out [][]float64) {
	if len(out) == 0 || len(columns) == 0 {
		return
	}
	if m.layout == Sparse {
		m.applySparse(rows, columns, weights, out)
		return
	}
	if m.layout == ColumnMajor && rows == nil {
		m.applyInPlace(team, columns, weights, out)
		return
	}
	rowStep, columnStep := 1, m.stride
	if m.layout == RowMajor {
		rowStep, columnStep = m.stride, 1
	}
	const blockRows, blockColumns = 256, 128
	blocks := make([][][]float64, team.Size())
	team.Chunks(len(out[0]), blockRows, func(worker, lo, hi int) {
		if blocks[worker] == nil {
			blocks[worker] = Vectors(min(blockColumns, len(columns)), blockRows)
		}
		var cells [blockRows]int
		for i := range cells[:hi-lo] {
			if cells[i] = (lo + i) * rowStep; rows != nil {
				cells[i] = rows[lo+i] * rowStep
			}
		}
		someWeights, someOut := make([][]float64, len(out)), make([][]float64, len(out))
		for first := 0; first < len(columns); first += blockColumns {
			some := columns[first:min(len(columns), first+blockColumns)]
			block := blocks[worker][:len(some)]
			for k, j := range some {
				values, gathered := m.values[j*columnStep:], block[k]
				for i, cell := range cells[:hi-lo] {
					gathered[i] = values[cell]
				}
			}
			for k := range out {
				someWeights[k], someOut[k] = weights[k][first:][:len(some)], out[k][lo:hi]
			}
			kernel.Product(block, someWeights, 0, hi-lo, someOut)
		}
	})
}

// applyInPlace takes tiles that fit the L2 cache. The first output streams one
// from memory, and the others find it there.
func (m *Matrix) applyInPlace(team *parallel.Team, columns []int, weights, out [][]float64) {
	const tileRows, tileColumns = 1536, 24
	team.Chunks(m.rows, tileRows, func(_, lo, hi int) {
		tile, someWeights := make([][]float64, 0, tileColumns), make([][]float64, len(out))
		for first := 0; first < len(columns); first += tileColumns {
			tile = tile[:0]
			for _, j := range columns[first:min(len(columns), first+tileColumns)] {
				tile = append(tile, m.values[j*m.stride:][:m.rows])
			}
			for k := range out {
				someWeights[k] = weights[k][first:]
			}
			kernel.Combine(tile, lo, someWeights[0], out[0][lo:hi])
			kernel.Product(tile, someWeights[1:], lo, hi, out[1:])
		}
	})
}

func (m *Matrix) applySparse(rows, columns []int, weights, out [][]float64) {
	var position []int32 // of each row in rows, plus 1
	if rows != nil {
		position = make([]int32, m.rows)
		for k, i := range rows {
			position[i] = int32(k + 1)
		}
	}
	var someIndex []int32
	var someValues []float64
	for c, j := range columns {
		index, values := m.sparseColumn(j)
		if rows != nil {
			someIndex, someValues = someIndex[:0], someValues[:0]
			for k, i := range index {
				if position[i] > 0 {
					someIndex, someValues = append(someIndex, position[i]-1), append(someValues, values[k])
				}
			}
			index, values = someIndex, someValues
		}
		for k := range out {
			if weights[k][c] != 0 {
				kernel.SparseAxpy(weights[k][c], index, values, out[k])
			}
		}
	}
}

// CheckRow returns a *ValueError for the first of the columns that is not finite in row i.
func (m *Matrix) CheckRow(i int, columns []int) error {
	for _, j := range columns {
		if x := m.At(i, j); math.IsNaN(x) || math.IsInf(x, 0) {
			return notFinite(i, j, x)
		}
	}
	return nil
}

func notFinite(i, j int, x float64) error {
	return &ValueError{i, j, fmt.Sprintf("%v is not a finite number", x)}
}

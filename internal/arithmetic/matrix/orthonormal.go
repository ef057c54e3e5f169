package matrix

import (
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/linalg"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
)

// Orthonormalize returns a matrix of the same shape whose columns, centred as
// in v, are an orthonormal basis of each group, with zeros past its rank. Column
// groups[g][k] of it is the sum over i of bases[g][k][i] z_groups[g][i]. In a
// sparse matrix the columns of a group come to share their rows. It gives up and
// returns nil once ended reports true.
func (v *View) Orthonormalize(groups [][]int, ended func() bool) (m *Matrix, bases [][][]float64) {
	index, values := make([][]int32, v.Cols), make([][]float64, v.Cols)
	var cells []float64
	if !v.Sparse() {
		cells = Allocate[float64](v.Rows * v.Cols)
	}
	run := make([]float64, v.Rows)
	for _, group := range groups {
		columns := v.Columns(group)
		basis := whiten(v.Team, v.GramUntil(columns, ended), ended)
		bases = append(bases, basis)
		var rows []int32
		for k := range columns {
			if v.Sparse() {
				rows, columns[k].center = append(rows, columns[k].index...), 0
			}
		}
		slices.Sort(rows)
		rows = slices.Compact(rows)
		for k, weights := range basis {
			if ended() {
				break
			}
			j := group[k]
			if !v.Sparse() {
				v.Combine(columns, weights, cells[j*v.Rows:][:v.Rows])
				continue
			}
			v.Combine(columns, weights, run)
			index[j] = rows
			for _, i := range rows {
				values[j] = append(values[j], run[i])
			}
		}
	}
	if ended() {
		return nil, nil
	}
	if !v.Sparse() {
		return NewStrided(v.Rows, v.Cols, ColumnMajor, v.Rows, cells), bases
	}
	return joinColumns(v.Rows, index, values), bases
}

// rankTolerance is the share of the largest eigenvalue of a correlation matrix
// below which another is taken for rounding error.
const rankTolerance = 1e-12

// whiten returns as many vectors w as gram has rank, with w_k' gram w_l = 1 if
// k = l and otherwise 0. It overwrites gram.
func whiten(team *parallel.Team, gram [][]float64, ended func() bool) [][]float64 {
	scales := make([]float64, len(gram)) // so that the rank does not depend on units
	for i, row := range gram {
		if row[i] > 0 {
			scales[i] = 1 / math.Sqrt(row[i])
		}
	}
	for i, row := range gram {
		kernel.Mul(row, row, scales)
		kernel.Affine(row, row, 0, scales[i])
	}
	values, vectors := linalg.EigenUntil(team, gram, ended)
	for k, vector := range vectors {
		if values[k] <= rankTolerance*values[0] {
			return vectors[:k]
		}
		kernel.Mul(vector, vector, scales)
		kernel.Affine(vector, vector, 0, 1/math.Sqrt(values[k]))
	}
	return vectors
}

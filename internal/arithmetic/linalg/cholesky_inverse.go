package linalg

import (
	"math"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
)

// FirstIndefinite returns the first row whose pivot is negative or lost in rounding,
// or -1 if A is positive definite.
func (f *Cholesky) FirstIndefinite() int {
	for i, row := range f.rows {
		if f.dependent(i) || !(kernel.Dot(row[:i], row) < f.diagonal[i]) {
			return i
		}
	}
	return -1
}

// LogDet returns the logarithm of the determinant of a positive definite A.
func (f *Cholesky) LogDet() (sum float64) {
	for i, row := range f.rows {
		sum += 2 * math.Log(row[i])
	}
	return sum
}

// Invert fills the zeroed rows of inverse with that of a positive definite A.
func (f *Cholesky) Invert(team *parallel.Team, inverse [][]float64) {
	const perTask = 6 * tile
	size := f.Size()
	solved := make([][]float64, size) // the columns of the inverse of L
	team.Chunks(size, perTask, func(_, lo, hi int) {
		for i := lo; i < hi; i++ {
			solved[i] = make([]float64, size)
			solved[i][i] = 1
		}
		f.eliminate(solved[lo:hi], lo, size)
	})
	team.Chunks(size, perTask, func(_, lo, hi int) {
		kernel.Cross(solved[lo:hi], solved[:hi], lo, size, inverse[lo:hi], 0)
	})
	for i, row := range inverse {
		for j, value := range row[:i] {
			inverse[j][i] = value
		}
	}
}

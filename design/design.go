// Package design wraps predictors in memory as a design matrix: one row for
// each observation and one column for each predictor.
//
// A Matrix shares the slices it is given wherever it can. Riata never writes to
// them, and the caller must not while the Matrix is in use. Sparse matrices
// stay sparse: centring and scaling are implicit. A matrix has at most
// 2^31 - 1 rows and as many columns; the number of cells is limited by memory.
package design

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/riata-solver/riata/internal/arithmetic/matrix"
)

// A Matrix is an immutable dense or sparse design matrix, safe for concurrent use.
type Matrix matrix.Matrix

func wrap(m *matrix.Matrix, err error) (*Matrix, error) { return (*Matrix)(m), err }

// RowMajor wraps values that run row by row, without copying them.
func RowMajor(rows, cols int, values []float64) (*Matrix, error) {
	return wrap(matrix.NewDense(rows, cols, matrix.RowMajor, values))
}

// ColumnMajor wraps values that run column by column, without copying them.
func ColumnMajor(rows, cols int, values []float64) (*Matrix, error) {
	return wrap(matrix.NewDense(rows, cols, matrix.ColumnMajor, values))
}

// RowMajor32 is RowMajor for float32 values, which stay float32. All arithmetic
// is in float64, so a fit is that of the same values as float64, in half the memory.
func RowMajor32(rows, cols int, values []float32) (*Matrix, error) {
	return wrap(matrix.NewDense(rows, cols, matrix.RowMajor, values))
}

// ColumnMajor32 is ColumnMajor for float32 values, which stay float32 as in [RowMajor32].
func ColumnMajor32(rows, cols int, values []float32) (*Matrix, error) {
	return wrap(matrix.NewDense(rows, cols, matrix.ColumnMajor, values))
}

// CSC wraps compressed sparse columns: column j holds values[start[j]:start[j+1]]
// in the 0-based rows given by the same range of index. Repeated cells are added
// up. Nothing is copied if the rows increase within each column.
func CSC(rows, cols int, start []int, index []int32, values []float64) (*Matrix, error) {
	return wrap(matrix.NewCSC(rows, cols, start, index, values))
}

// CSR copies compressed sparse rows: row i holds values[start[i]:start[i+1]] in
// the 0-based columns given by the same range of index. Repeated cells are added up.
func CSR(rows, cols int, start []int, index []int32, values []float64) (*Matrix, error) {
	return wrap(matrix.NewCSR(rows, cols, start, index, values))
}

// Triplets copies a sparse matrix whose cell (row[k], col[k]) is values[k], with
// 0-based indices in any order. Repeated cells are added up.
func Triplets(rows, cols int, row, col []int32, values []float64) (*Matrix, error) {
	return wrap(matrix.NewTriplets(rows, cols, row, col, values))
}

// FromGonum wraps a gonum matrix. A *mat.Dense, a slice of one or its transpose
// is shared. Any other type is copied, as a sparse matrix if it can list its
// non-zeros.
func FromGonum(m mat.Matrix) (*Matrix, error) {
	if dense, isDense := m.(*mat.Dense); m == nil || isDense && dense == nil {
		return nil, errors.New("the gonum matrix is nil")
	}
	rows, cols := m.Dims()
	if max(rows, cols) > matrix.MaxDimension {
		return nil, fmt.Errorf("a %d by %d matrix is beyond the limit of %d rows or columns", rows, cols, matrix.MaxDimension)
	}
	inner, layout := m, matrix.RowMajor
	if transpose, ok := m.(mat.Untransposer); ok {
		inner, layout = transpose.Untranspose(), matrix.ColumnMajor
	}
	switch inner := inner.(type) {
	case *mat.Dense:
		raw := inner.RawMatrix()
		return wrap(matrix.NewStrided(rows, cols, layout, raw.Stride, raw.Data), nil)
	case mat.NonZeroDoer:
		var row, col []int32
		var values []float64
		inner.DoNonZero(func(i, j int, v float64) {
			row, col, values = append(row, int32(i)), append(col, int32(j)), append(values, v)
		})
		if layout == matrix.ColumnMajor {
			row, col = col, row
		}
		return Triplets(rows, cols, row, col, values)
	}
	values := make([]float64, 0, rows*cols)
	for j := range cols {
		for i := range rows {
			values = append(values, m.At(i, j))
		}
	}
	return ColumnMajor(rows, cols, values)
}

// Dims returns the number of rows and columns.
func (m *Matrix) Dims() (rows, cols int) { return (*matrix.Matrix)(m).Dims() }

// At returns the cell in row i and column j, or NaN if there is no such cell.
func (m *Matrix) At(i, j int) float64 {
	if rows, cols := m.Dims(); i < 0 || i >= rows || j < 0 || j >= cols {
		return math.NaN()
	}
	return (*matrix.Matrix)(m).At(i, j)
}

// IsSparse reports whether the matrix stores only some of its cells.
func (m *Matrix) IsSparse() bool { return (*matrix.Matrix)(m).Sparse() }

// Stored returns the number of cells held in memory.
func (m *Matrix) Stored() int { return (*matrix.Matrix)(m).Stored() }

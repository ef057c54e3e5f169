// Package matrix implements design matrices: their storage, the standardized
// view that solvers work on, and the cross-products that stand in for tall data.
package matrix

import "slices"

// Layout says how a Matrix stores its cells.
type Layout int

// The layouts.
const (
	ColumnMajor Layout = iota
	RowMajor
	Sparse
)

// A Matrix is the caller's data, shared and never written.
type Matrix struct {
	rows, cols int
	layout     Layout
	values     []float64
	stride     int     // dense: distance between columns, or between rows
	start      []int   // sparse: column j is entries start[j] to start[j+1]
	index      []int32 // sparse: each entry's row, increasing within a column
}

// Dims returns the number of rows and columns.
func (m *Matrix) Dims() (rows, cols int) { return m.rows, m.cols }

// Layout returns the storage order.
func (m *Matrix) Layout() Layout { return m.layout }

// Stored returns the number of cells held in memory.
func (m *Matrix) Stored() int {
	if m.layout == Sparse {
		return m.start[m.cols]
	}
	return m.rows * m.cols
}

// At returns one cell.
func (m *Matrix) At(i, j int) float64 {
	switch m.layout {
	case ColumnMajor:
		return m.values[j*m.stride+i]
	case RowMajor:
		return m.values[i*m.stride+j]
	}
	index, values := m.sparseColumn(j)
	if k, found := slices.BinarySearch(index, int32(i)); found {
		return values[k]
	}
	return 0
}

func (m *Matrix) sparseColumn(j int) ([]int32, []float64) {
	lo, hi := m.start[j], m.start[j+1]
	return m.index[lo:hi], m.values[lo:hi]
}

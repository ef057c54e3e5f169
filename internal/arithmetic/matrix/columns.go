package matrix

import "slices"

// ReadColumn fills values, which has a place for each row, with column j.
func (m *Matrix) ReadColumn(j int, values []float64) {
	clear(values)
	m.Apply(nil, nil, []int{j}, [][]float64{{1}}, [][]float64{values})
}

// WithConstant returns a copy with one more column, whose every cell is value.
func (m *Matrix) WithConstant(value float64) (*Matrix, error) {
	return m.Beside(NewStrided(m.rows, 1, ColumnMajor, m.rows, slices.Repeat([]float64{value}, m.rows)), m.sparse)
}

// Beside returns a copy of m's columns and then of other's, which has as many rows.
func (m *Matrix) Beside(other *Matrix, sparse bool) (*Matrix, error) {
	cols := m.cols + other.cols
	each := func(j int, visit func(i int, x float64) bool) {
		if j < m.cols {
			m.cells.eachStored(j, visit)
		} else {
			other.cells.eachStored(j-m.cols, visit)
		}
	}
	if !sparse {
		cells := Allocate[float64](m.rows * cols)
		for j := range cols {
			each(j, func(i int, x float64) bool { cells[j*m.rows+i] = x; return true })
		}
		return NewDense(m.rows, cols, ColumnMajor, cells)
	}
	start, index, cells := []int{0}, make([]int32, 0, m.stored+other.stored), make([]float64, 0, m.stored+other.stored)
	for j := range cols {
		each(j, func(i int, x float64) bool {
			if x != 0 {
				index, cells = append(index, int32(i)), append(cells, x)
			}
			return true
		})
		start = append(start, len(index))
	}
	return NewCSC(m.rows, cols, start, index, cells)
}

// EachNonZero visits the cells of column j that are not 0, by increasing row.
func (m *Matrix) EachNonZero(j int, visit func(i int, x float64)) {
	m.cells.eachStored(j, func(i int, x float64) bool {
		if x != 0 {
			visit(i, x)
		}
		return true
	})
}

// Transposed returns a copy of a sparse matrix with its rows as columns.
func (m *Matrix) Transposed() *Matrix { return m.cells.(*compressed).transposed().matrix() }

// Compressed returns the columns of a sparse matrix, as [NewCSC] takes them. They must not be changed.
func (m *Matrix) Compressed() (start []int, index []int32, values []float64) {
	s := m.cells.(*compressed)
	return s.start, s.index, s.values
}

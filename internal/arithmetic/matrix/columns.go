package matrix

import "slices"

// ReadColumn fills values, which has a place for each row, with column j.
func (m *Matrix) ReadColumn(j int, values []float64) {
	clear(values)
	m.Apply(nil, nil, []int{j}, [][]float64{{1}}, [][]float64{values})
}

// WithConstant returns a copy with one more column, whose every cell is value.
func (m *Matrix) WithConstant(value float64) (*Matrix, error) {
	constant := slices.Repeat([]float64{value}, m.rows)
	if !m.sparse {
		cells := make([]float64, m.rows*m.cols, m.rows*(m.cols+1))
		for j := range m.cols {
			m.ReadColumn(j, cells[j*m.rows:][:m.rows])
		}
		return NewDense(m.rows, m.cols+1, ColumnMajor, append(cells, constant...))
	}
	start, index, cells := []int{0}, make([]int32, 0, m.stored+m.rows), make([]float64, 0, m.stored+m.rows)
	for j := range m.cols {
		m.cells.eachStored(j, func(i int, x float64) bool {
			index, cells = append(index, int32(i)), append(cells, x)
			return true
		})
		start = append(start, len(index))
	}
	for i := range m.rows {
		index = append(index, int32(i))
	}
	return NewCSC(m.rows, m.cols+1, append(start, len(index)), index, append(cells, constant...))
}

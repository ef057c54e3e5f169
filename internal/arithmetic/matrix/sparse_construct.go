package matrix

import (
	"fmt"
	"math"
	"slices"
)

// MaxDimension is the most rows or columns a matrix can have.
const MaxDimension = math.MaxInt32

func checkShape(rows, cols int) error {
	if rows < 0 || cols < 0 || rows > MaxDimension || cols > MaxDimension {
		return fmt.Errorf("a matrix cannot be %d by %d: rows and columns must each be from 0 to %d", rows, cols, MaxDimension)
	}
	return nil
}

// NewDense wraps exactly rows times cols values.
func NewDense(rows, cols int, layout Layout, values []float64) (*Matrix, error) {
	if err := checkShape(rows, cols); err != nil {
		return nil, err
	}
	if cells := int64(rows) * int64(cols); int64(len(values)) != cells {
		return nil, fmt.Errorf("a %d by %d matrix needs %d values, not %d", rows, cols, cells, len(values))
	}
	if layout == RowMajor {
		return NewStrided(rows, cols, layout, cols, values), nil
	}
	return NewStrided(rows, cols, layout, rows, values), nil
}

// NewStrided wraps dense values whose shape the caller has checked.
func NewStrided(rows, cols int, layout Layout, stride int, values []float64) *Matrix {
	return &Matrix{rows: rows, cols: cols, layout: layout, stride: stride, values: values}
}

// NewCSC wraps compressed sparse columns. It copies them only to sort the rows
// of a column or to add up repeated cells.
func NewCSC(rows, cols int, start []int, index []int32, values []float64) (*Matrix, error) {
	if err := checkShape(rows, cols); err != nil {
		return nil, err
	}
	increasing, err := checkCompressed(cols, rows, "column", "row", start, index, values)
	if err != nil {
		return nil, err
	}
	m := &Matrix{rows: rows, cols: cols, layout: Sparse, start: start, index: index, values: values}
	if !increasing {
		m = m.sorted()
	}
	return m, nil
}

// NewCSR copies compressed sparse rows into columns.
func NewCSR(rows, cols int, start []int, index []int32, values []float64) (*Matrix, error) {
	if err := checkShape(rows, cols); err != nil {
		return nil, err
	}
	increasing, err := checkCompressed(rows, cols, "row", "column", start, index, values)
	if err != nil {
		return nil, err
	}
	m := (&Matrix{rows: cols, cols: rows, layout: Sparse, start: start, index: index, values: values}).transposed()
	if !increasing {
		m.addRepeats()
	}
	return m, nil
}

// NewTriplets copies cells given in any order into columns.
func NewTriplets(rows, cols int, row, col []int32, values []float64) (*Matrix, error) {
	if err := checkShape(rows, cols); err != nil {
		return nil, err
	}
	if len(row) != len(values) || len(col) != len(values) {
		return nil, fmt.Errorf("%d values come with %d row and %d column indices", len(values), len(row), len(col))
	}
	for k := range values {
		if row[k] < 0 || int(row[k]) >= rows || col[k] < 0 || int(col[k]) >= cols {
			return nil, fmt.Errorf("entry %d, at row %d and column %d, is outside the %d by %d matrix", k, row[k], col[k], rows, cols)
		}
	}
	m := &Matrix{rows: rows, cols: cols, layout: Sparse}
	m.start, m.index, m.values = CompressTriplets(rows, cols, row, col, values)
	return m, nil
}

// CompressTriplets copies cells that lie within the shape into compressed columns
// whose rows increase, adding up repeats.
func CompressTriplets(rows, cols int, row, col []int32, values []float64) (start []int, index []int32, sums []float64) {
	m, next := allocateColumns(rows, cols, col)
	increasing := true
	for k, j := range col {
		at := next[j]
		m.index[at], m.values[at], next[j] = row[k], values[k], at+1
		increasing = increasing && (at == m.start[j] || m.index[at-1] < row[k])
	}
	if !increasing {
		m = m.sorted()
	}
	return m.start, m.index, m.values
}

// checkCompressed validates lines (columns or rows) of positions below limit,
// and reports whether the positions increase within every line.
func checkCompressed(lines, limit int, line, position string, start []int, index []int32, values []float64) (increasing bool, err error) {
	switch {
	case len(start) != lines+1:
		return false, fmt.Errorf("%d %ss need %d start offsets, not %d", lines, line, lines+1, len(start))
	case len(index) != len(values):
		return false, fmt.Errorf("%d values come with %d indices", len(values), len(index))
	case start[0] != 0 || start[lines] != len(values) || !slices.IsSorted(start):
		return false, fmt.Errorf("start offsets must rise from 0 to the number of values, %d", len(values))
	}
	increasing = true
	for j := range lines {
		previous := int32(-1)
		for _, i := range index[start[j]:start[j+1]] {
			if i < 0 || int(i) >= limit {
				return false, fmt.Errorf("%s %d has an entry in %s %d, but there are %d %ss", line, j, position, i, limit, position)
			}
			increasing = increasing && i > previous
			previous = i
		}
	}
	return increasing, nil
}

// allocateColumns makes room for entries in the given columns, and returns the
// first free position of each column.
func allocateColumns(rows, cols int, columnOf []int32) (m *Matrix, next []int) {
	start := make([]int, cols+1)
	for _, j := range columnOf {
		start[int(j)+1]++
	}
	for j := range cols {
		start[j+1] += start[j]
	}
	m = &Matrix{rows: rows, cols: cols, layout: Sparse, start: start,
		index: make([]int32, len(columnOf)), values: make([]float64, len(columnOf))}
	return m, slices.Clone(start)
}

// transposed is a counting sort, so its columns come out in row order.
func (m *Matrix) transposed() *Matrix {
	t, next := allocateColumns(m.cols, m.rows, m.index)
	for j := range m.cols {
		index, values := m.sparseColumn(j)
		for k, i := range index {
			t.index[next[i]], t.values[next[i]] = int32(j), values[k]
			next[i]++
		}
	}
	return t
}

// sorted returns a copy whose rows increase within each column.
func (m *Matrix) sorted() *Matrix {
	m = m.transposed().transposed()
	m.addRepeats()
	return m
}

// addRepeats merges neighbouring entries of one cell, in place.
func (m *Matrix) addRepeats() {
	kept, k := 0, 0
	for j := range m.cols {
		for ; k < m.start[j+1]; k++ {
			if kept > m.start[j] && m.index[kept-1] == m.index[k] {
				m.values[kept-1] += m.values[k]
				continue
			}
			m.index[kept], m.values[kept] = m.index[k], m.values[k]
			kept++
		}
		m.start[j+1] = kept
	}
	m.index, m.values = m.index[:kept], m.values[:kept]
}

package matrix

import (
	"fmt"
	"slices"
)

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
	s := &compressed{rows: rows, cols: cols, start: start, index: index, values: values}
	if !increasing {
		s = s.sorted()
	}
	return s.matrix(), nil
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
	s := (&compressed{rows: cols, cols: rows, start: start, index: index, values: values}).transposed()
	if !increasing {
		s.addRepeats()
	}
	return s.matrix(), nil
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
	s := &compressed{rows: rows, cols: cols}
	s.start, s.index, s.values = CompressTriplets(rows, cols, row, col, values)
	return s.matrix(), nil
}

// CompressTriplets copies cells that lie within the shape into compressed columns
// whose rows increase, adding up repeats.
func CompressTriplets(rows, cols int, row, col []int32, values []float64) (start []int, index []int32, sums []float64) {
	s, next := allocateColumns(rows, cols, col)
	increasing := true
	for k, j := range col {
		at := next[j]
		s.index[at], s.values[at], next[j] = row[k], values[k], at+1
		increasing = increasing && (at == s.start[j] || s.index[at-1] < row[k])
	}
	if !increasing {
		s = s.sorted()
	}
	return s.start, s.index, s.values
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
func allocateColumns(rows, cols int, columnOf []int32) (s *compressed, next []int) {
	start := make([]int, cols+1)
	for _, j := range columnOf {
		start[int(j)+1]++
	}
	for j := range cols {
		start[j+1] += start[j]
	}
	s = &compressed{rows: rows, cols: cols, start: start,
		index: make([]int32, len(columnOf)), values: make([]float64, len(columnOf))}
	return s, slices.Clone(start)
}

// transposed is a counting sort, so its columns come out in row order.
func (s *compressed) transposed() *compressed {
	t, next := allocateColumns(s.cols, s.rows, s.index)
	for j := range s.cols {
		index, values := s.column(j)
		for k, i := range index {
			t.index[next[i]], t.values[next[i]] = int32(j), values[k]
			next[i]++
		}
	}
	return t
}

// sorted returns a copy whose rows increase within each column.
func (s *compressed) sorted() *compressed {
	s = s.transposed().transposed()
	s.addRepeats()
	return s
}

// addRepeats merges neighbouring entries of one cell, in place.
func (s *compressed) addRepeats() {
	kept, k := 0, 0
	for j := range s.cols {
		for ; k < s.start[j+1]; k++ {
			if kept > s.start[j] && s.index[kept-1] == s.index[k] {
				s.values[kept-1] += s.values[k]
				continue
			}
			s.index[kept], s.values[kept] = s.index[k], s.values[k]
			kept++
		}
		s.start[j+1] = kept
	}
	s.index, s.values = s.index[:kept], s.values[:kept]
}

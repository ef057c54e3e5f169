package dataset

import (
	"slices"

	"github.com/riata-solver/riata/dataset/internal/median"
	"github.com/riata-solver/riata/design"
)

// wantsSparse reports whether the file is sparse, or a many-level category would
// make most of a dense matrix zeros.
func (r *reader) wantsSparse() bool {
	features, most := 0, 0
	for _, c := range r.predictors {
		features, most = features+c.width(), max(most, c.width())
	}
	return r.file.isSparse() || most > 64 && features > 3*len(r.predictors)
}

// compressed is sparse columns under construction.
type compressed struct {
	start  []int
	index  []int32
	values []float64
}

func (m *compressed) add(row int32, v float64) {
	if v != 0 {
		m.index, m.values = append(m.index, row), append(m.values, v)
	}
}

func (m *compressed) endColumn() { m.start = append(m.start, len(m.values)) }

// sparse compresses the coded output and the stored columns. No column grows, so
// with only one of the two sources the values are compressed where they are.
func (r *reader) sparse(out *output) (*design.Matrix, error) {
	m := &compressed{start: []int{0}}
	var newRow []int32 // of each row of a sparse file; -1 if it is left out
	if file := r.file.Sparse; file == nil {
		m.index, m.values = make([]int32, 0, len(out.x)), out.x[:0]
	} else {
		if out.width == 0 && r.inFileOrder() {
			m.index, m.values = file.Row[:0], file.Values[:0]
		}
		newRow = slices.Repeat([]int32{-1}, file.Rows)
		for i, row := range out.index[:out.rows] {
			newRow[row] = int32(i)
		}
	}
	for _, c := range r.predictors {
		switch {
		case c.at < 0:
			for range c.width() {
				m.endColumn()
			}
		case c.kind == category:
			m.addDummies(c, out.column(c, nil))
		case c.kind == numbers:
			for i, v := range out.column(c, nil) {
				m.add(int32(i), v)
			}
			m.endColumn()
		default:
			r.addStored(m, c, newRow, out.rows)
		}
	}
	return design.CSC(out.rows, len(m.start)-1, m.start, m.index, m.values)
}

func (r *reader) inFileOrder() bool {
	last := -1
	for _, c := range r.predictors {
		if c.at >= 0 && c.at <= last {
			return false
		}
		last = max(last, c.at)
	}
	return true
}

func (m *compressed) addDummies(c *column, codes []float64) {
	rows := make([][]int32, c.width())
	for i, code := range codes {
		if dummy := int(code) - c.baseline(); dummy >= 0 {
			rows[dummy] = append(rows[dummy], int32(i))
		}
	}
	for _, dummy := range rows {
		for _, i := range dummy {
			m.add(i, 1)
		}
		m.endColumn()
	}
}

func (r *reader) addStored(m *compressed, c *column, newRow []int32, rows int) {
	first := len(m.values)
	index, values := r.file.Sparse.Column(c.at)
	for k, i := range index {
		if newRow[i] >= 0 {
			m.add(newRow[i], values[k])
		}
	}
	m.endColumn()
	if listed := m.values[first:]; 2*len(listed) >= rows && !c.hasMedian { // with fewer, the median is 0
		all := make([]float64, rows)
		copy(all, listed)
		c.Median = median.Of(all, make([]float64, rows))
	}
}

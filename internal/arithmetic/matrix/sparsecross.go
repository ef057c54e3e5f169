package matrix

import "github.com/riata-solver/riata/internal/arithmetic/kernel"

// RowLists hold a growing list of sparse columns by row, so that their
// cross-products multiply only entries that share a row.
type RowLists struct {
	rows    [][]rowEntry // stacked; each by increasing column
	columns int
	spare   []rowEntry
	sums    []float64 // x'w
}

type rowEntry struct {
	column int
	value  float64
}

// Reset empties the lists, keeping their memory.
func (l *RowLists) Reset() {
	for i := range l.rows {
		l.rows[i] = l.rows[i][:0]
	}
	l.columns = 0
}

// extend takes in the columns that are new to it.
func (l *RowLists) extend(columns []Column, outputs, height int) {
	if l.rows == nil {
		l.rows = make([][]rowEntry, outputs*height)
	}
	for ; l.columns < len(columns); l.columns++ {
		c := &columns[l.columns]
		rows := l.rows[c.Output*height:]
		for k, i := range c.index {
			if len(rows[i]) == cap(rows[i]) {
				rows[i] = l.grow(rows[i])
			}
			rows[i] = append(rows[i], rowEntry{l.columns, c.values[k]})
		}
	}
}

// grow moves a row to a place three times as large, cut from a slab.
func (l *RowLists) grow(row []rowEntry) []rowEntry {
	size := max(4, 3*len(row))
	if len(l.spare) < size {
		l.spare = make([]rowEntry, max(size, 4*len(l.rows)))
	}
	moved := append(l.spare[:0:size], row...)
	l.spare = l.spare[size:]
	return moved
}

// SparseCross sets out[a][b] to columns[a]'W columns[b], for every a from first
// on and every b up to a. W is factor times the diagonal of the stacked weights,
// with nil standing for ones. Unless first is 0, the last call with these lists
// must have had the same W. They must hold none but the leading columns.
func (v *View) SparseCross(lists *RowLists, columns []Column, first, outputs int, weights []float64, factor float64, out [][]float64) {
	known := min(first, lists.columns)
	lists.extend(columns, outputs, v.Rows)
	lists.sums = append(lists.sums[:known], make([]float64, len(columns)-known)...)
	sums, totals := lists.sums, make([]float64, outputs)
	for output := range totals {
		if totals[output] = float64(v.Rows); weights != nil {
			totals[output] = kernel.Sum(v.Run(weights, output))
		}
	}
	v.Team.Chunks(len(columns)-known, v.columnsPerTask(columns[known:], 1), func(_, lo, hi int) {
		for a := known + lo; a < known+hi; a++ {
			if c := &columns[a]; weights == nil {
				sums[a] = kernel.Sum(c.values)
			} else {
				sums[a] = c.rawDot(v.Run(weights, c.Output))
			}
		}
	})
	const taskProducts = 512 // enough to outweigh handing a task out
	v.Team.Chunks(len(columns)-first, 1+taskProducts/len(columns), func(_, lo, hi int) {
		for a := first + lo; a < first+hi; a++ {
			c, row := &columns[a], out[a][:a+1]
			lists.multiply(c, v.Rows, weights, row)
			centredSum, scale := sums[a]-c.center*totals[c.Output], c.scale*factor
			for b := range row {
				if other := &columns[b]; other.Output == c.Output {
					row[b] = (row[b] - c.center*sums[b] - other.center*centredSum) * scale * other.scale
				}
			}
		}
	})
}

// multiply sets out to the weighted products of c with the leading columns.
func (l *RowLists) multiply(c *Column, height int, weights, out []float64) {
	clear(out)
	for k, i := range c.index {
		at, x := c.Output*height+int(i), c.values[k]
		if weights != nil {
			x *= weights[at]
		}
		for _, e := range l.rows[at] {
			if uint(e.column) >= uint(len(out)) {
				break
			}
			out[e.column] += x * e.value
		}
	}
}

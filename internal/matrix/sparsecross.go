package matrix

import "github.com/riata-solver/riata/internal/kernel"

// SparseCross sets out[a][b] to columns[a]'W columns[b], for every b from first
// on and every a up to b. The columns are sparse, and W is factor times the
// diagonal of the stacked weights, with nil standing for ones. It multiplies
// only entries that share a row.
func (v *View) SparseCross(columns []Column, first, outputs int, weights []float64, factor float64, out [][]float64) {
	byRow := v.listByRow(columns, first, outputs, weights)
	totals, sums := make([]float64, outputs), make([]float64, len(columns)) // of w, and x'w
	for output := range totals {
		if totals[output] = float64(v.Rows); weights != nil {
			totals[output] = kernel.Sum(v.Run(weights, output))
		}
	}
	v.Team.Chunks(len(columns), v.columnsPerTask(columns, 1), func(_, lo, hi int) {
		for a := lo; a < hi; a++ {
			if c := &columns[a]; weights == nil {
				sums[a] = kernel.Sum(c.values)
			} else {
				sums[a] = c.rawDot(v.Run(weights, c.Output))
			}
		}
	})
	v.Team.Chunks(len(columns), 16, func(_, lo, hi int) {
		for a := lo; a < hi; a++ {
			c, row, from := &columns[a], out[a][:len(columns)], max(a, first)
			clear(row[from:])
			start := byRow.start[c.Output*v.Rows:]
			for k, i := range c.index {
				x := c.values[k]
				for _, e := range byRow.entries[start[i]:start[i+1]] {
					if e.column < from {
						break
					}
					row[e.column] += x * e.weighted
				}
			}
			centredSum := sums[a] - c.center*totals[c.Output]
			for b := from; b < len(columns); b++ {
				if other := &columns[b]; other.Output == c.Output {
					row[b] = (row[b] - c.center*sums[b] - other.center*centredSum) * c.scale * other.scale * factor
				}
			}
		}
	})
}

// rowLists holds the entries of each row of a stacked vector, by falling column.
type rowLists struct {
	start   []int
	entries []rowEntry
}

type rowEntry struct {
	column   int
	weighted float64
}

// listByRow transposes the columns from first on, times the weights.
func (v *View) listByRow(columns []Column, first, outputs int, weights []float64) rowLists {
	l := &v.byRow
	if l.start == nil {
		l.start = make([]int, outputs*v.Rows+1)
	}
	clear(l.start)
	for _, c := range columns[first:] {
		counts := l.start[c.Output*v.Rows:]
		for _, i := range c.index {
			counts[i]++
		}
	}
	total := 0
	for i, count := range l.start {
		total += count
		l.start[i] = total // the end of row i, until it is filled from the back
	}
	if cap(l.entries) < total {
		l.entries = make([]rowEntry, total+total/2)
	}
	for b := first; b < len(columns); b++ {
		c := &columns[b]
		for k, i := range c.index {
			at, x := c.Output*v.Rows+int(i), c.values[k]
			if weights != nil {
				x *= weights[at]
			}
			l.start[at]--
			l.entries[l.start[at]] = rowEntry{b, x}
		}
	}
	return *l
}

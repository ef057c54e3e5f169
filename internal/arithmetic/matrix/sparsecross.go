package matrix

import "github.com/riata-solver/riata/internal/arithmetic/kernel"

// SparseCross sets out[a][b] to columns[a]'W columns[b], for every a from first
// on and every b up to a. W is factor times the diagonal of the stacked weights,
// with nil standing for ones. Unless first is 0, the last call with these lists
// must have had the same W. They must hold none but the leading columns.
func (v *View) SparseCross(lists *RowLists, columns []Column, first, outputs int, weights []float64, factor float64, out [][]float64) {
	known := min(first, len(lists.levels))
	lists.extend(v, columns, outputs)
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
					row[b] = (row[b]*lists.levels[b] - c.center*sums[b] - other.center*centredSum) * scale * other.scale
				}
			}
		}
	})
}

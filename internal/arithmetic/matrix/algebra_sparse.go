package matrix

import (
	"math"
	"math/bits"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
)

// sparseAlgebra works on columns that store only some rows.
type sparseAlgebra struct{ cells *compressed }

const (
	// A scattered entry takes about as long as entryCost dense cells, and starting
	// on a column as long as columnStartCost.
	entryCost, columnStartCost = 4, 32

	// Tasks of loops that do not count entries take this many columns, which
	// outweighs handing them out even if the columns are all but empty.
	measureTaskColumns, scanTaskColumns = 512, 128
)

func (a sparseAlgebra) measure(v *View, center bool) {
	weighted := v.Rows
	for _, w := range v.Weights {
		if w == 0 {
			weighted--
		}
	}
	scratch := make([][]float64, v.Team.Size())
	v.Team.Chunks(v.Cols, measureTaskColumns, func(worker, lo, hi int) {
		for j := lo; j < hi; j++ {
			index, values := a.cells.column(j)
			scratch[worker] = slices.Grow(scratch[worker][:0], len(index))
			mean, variance := v.sparseMoments(index, values, scratch[worker], weighted, center)
			v.Mean[j], v.Deviation[j] = mean, math.Sqrt(variance)
		}
	})
	a.centreFarColumns(v)
}

// centreFarColumns makes every explicitly centred copy at once, so that scans
// only read them. Such columns are nearly full, so the copies are no larger.
func (a sparseAlgebra) centreFarColumns(v *View) {
	var everyRow []int32
	for j, mean := range v.Mean {
		if !(v.Deviation[j] > 0 && v.farFromZero(j)) {
			continue
		}
		for i := len(everyRow); i < v.Rows; i++ {
			everyRow = append(everyRow, int32(i))
		}
		x, values := sparseEntries(a.cells.column(j)), make([]float64, v.Rows)
		x.affine(values, mean, 1)
		v.centred[j] = sparseEntries(everyRow, values)
	}
}

func (sparseAlgebra) ones(*View) Column {
	return Column{entries: sparseEntries(nil, nil), center: -1, scale: 1}
}

func (sparseAlgebra) columnCost(_ *View, columns []Column) int {
	return entryCost*Entries(columns)/max(1, len(columns)) + columnStartCost
}

func (sparseAlgebra) dots(v *View, columns []Column, stacked, sums, out []float64) {
	for i := range columns {
		c := &columns[i]
		out[i] = c.standardize(kernel.SparseDot(c.index, c.values, v.Run(stacked, c.Output)), sums[c.Output])
	}
}

func (sparseAlgebra) combine(v *View, columns []Column, weights []float64, _ int, used []int, background float64, run []float64) {
	stored := 0
	for _, i := range used {
		stored += len(columns[i].values)
	}
	// A partial sum costs a pass over the rows and a task, so each gets 2 to 4 times that in entries.
	parts := 1 << min(maxPartialsLog, max(0, bits.Len(uint(stored/(v.Rows+taskCells/entryCost)))-2))
	v.inPartialSums(parts, background, run, func(part int, sum []float64) {
		for k := part; k < len(used); k += parts {
			c := &columns[used[k]]
			kernel.SparseAxpy(weights[used[k]]*c.scale, c.index, c.values, sum)
		}
	})
}

func (sparseAlgebra) cross(_ *View, columns []Column, output int, runs [][]float64, sums []float64, out [][]float64, at int) {
	for j, run := range runs {
		for i := range columns {
			if c := &columns[i]; c.Output == output {
				out[j][at+i] = c.standardize(kernel.SparseDot(c.index, c.values, run), sums[j])
			}
		}
	}
}

func (a sparseAlgebra) scan(v *View, run []float64, skip []bool, estimate, slack []float64) {
	sum, columnCost := kernel.Sum(run), entryCost*(v.Stored()/max(1, v.Cols))+columnStartCost
	v.Team.Chunks(v.Cols, 2*taskCells/columnCost, func(_, lo, hi int) {
		for first, end := lo, hi; first < hi; first, end = end+1, hi {
			if skip != nil {
				if length := slices.Index(skip[first:hi], true); length >= 0 {
					end = first + length
				}
			}
			a.cells.dots(first, run, estimate[first:end])
		}
		for j := lo; j < hi; j++ {
			estimate[j] = (estimate[j] - v.Mean[j]*sum) * v.Scale[j]
		}
	})
	for j, x := range v.centred {
		estimate[j] = x.dot(run) * v.Scale[j]
	}
	clear(slack)
}

func (a sparseAlgebra) scanSome(v *View, run []float64, list []int, estimate, slack []float64) {
	sum := kernel.Sum(run)
	v.Team.Chunks(len(list), scanTaskColumns, func(_, lo, hi int) {
		for _, j := range list[lo:hi] {
			c := Column{entries: sparseEntries(a.cells.column(j))}
			v.standardizeColumn(j, &c)
			estimate[j], slack[j] = c.standardize(c.dot(run), sum), 0
		}
	})
}

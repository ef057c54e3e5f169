package matrix

import (
	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
)

// A model with several outputs lists a column once for each. This file lets
// products read it once for all.

// A numbering gives the distinct columns of a list consecutive numbers.
type numbering struct {
	place    []int32  // by column of the view: its number plus 1
	distinct []Column // for output 0
}

func (n *numbering) reset(v *View) {
	if n.place == nil {
		n.place = make([]int32, v.Cols+1)
	}
	for k := range n.distinct {
		n.place[n.distinct[k].number] = 0
	}
	n.distinct = n.distinct[:0]
}

// of returns a column's number, which it gives if there is none.
func (n *numbering) of(c *Column) int {
	if n.place[c.number] == 0 {
		n.add(c)
	}
	return int(n.place[c.number]) - 1
}

func (n *numbering) add(c *Column) {
	n.distinct = append(vector.Grown(n.distinct, 1), *c)
	n.distinct[len(n.distinct)-1].Output = 0
	n.place[c.number] = int32(len(n.distinct))
}

// blockPays reports whether to multiply each distinct dense column by every output
// at once. A multiplication in such a block takes about a third of the time, so it
// pays even if most of the products are not wanted.
func blockPays(coefficients, distinct, outputs int) bool {
	const blockSpeedup = 3
	return outputs > 1 && distinct*max(outputs, blockSpeedup) < coefficients*blockSpeedup
}

// A block has a cell for each output and each distinct column.
type block struct {
	numbering
	cells, runs [][]float64 // by output
}

// gather prepares the block for the columns whose weight is not 0, or for all if
// weights is nil, and reports whether it pays.
func (b *block) gather(v *View, columns []Column, weights, stacked []float64) bool {
	outputs, count := len(stacked)/v.Rows, 0
	if outputs == 1 || v.Sparse() || v.Coded() {
		return false
	}
	b.reset(v)
	for i := range columns {
		if weights == nil || weights[i] != 0 {
			b.of(&columns[i])
			count++
		}
	}
	if !blockPays(count, len(b.distinct), outputs) {
		return false
	}
	b.cells, b.runs = vector.Sized(b.cells, outputs), b.runs[:0]
	for output, old := range b.cells {
		b.cells[output], b.runs = vector.Zeroed(old, len(b.distinct)), append(b.runs, v.Run(stacked, output))
	}
	return true
}

func (b *block) dots(v *View, columns []Column, out []float64) {
	v.Cross(b.distinct, b.runs, b.cells, 0)
	for i := range columns {
		out[i] = b.cells[columns[i].Output][b.of(&columns[i])]
	}
}

func (b *block) combine(v *View, columns []Column, weights []float64) {
	for i, weight := range weights[:len(columns)] {
		if weight != 0 {
			b.cells[columns[i].Output][b.of(&columns[i])] += weight
		}
	}
	v.combineMany(b.distinct, b.cells, b.runs)
}

// combineMany sets runs[k] to the sum of weights[k][i] columns[i], all of output 0.
// It overwrites weights.
func (v *View) combineMany(columns []Column, weights, runs [][]float64) {
	if v.Sparse() {
		for k, run := range runs {
			v.Combine(columns, weights[k], run)
		}
		return
	}
	for k, run := range runs {
		var background float64
		for i := range columns {
			weights[k][i] *= columns[i].scale
			background -= weights[k][i] * columns[i].center
		}
		fill(run, background)
	}
	// A result does not depend on how the rows are cut, so each worker takes a long stretch.
	rows := min(shortRows, max(taskCells/(len(columns)*len(runs)+1), (v.Rows+v.Team.Size()-1)/v.Team.Size()))
	v.Team.Chunks(v.Rows, (rows+crossTile-1)/crossTile*crossTile, func(_, lo, hi int) {
		some := batch{view: v, columns: columns, lo: lo, hi: hi}
		factors, pieces := make([][]float64, len(runs)), make([][]float64, len(runs))
		for some.next() {
			for k, run := range runs {
				factors[k], pieces[k] = weights[k][some.positions[0]:], run[lo:hi]
			}
			some.product(factors, pieces)
		}
	})
}

// product adds the sum of factors[k][i] x_i to runs[k].
func (b *batch) product(factors, runs [][]float64) {
	if b.form != asSingles && !b.coded() {
		kernel.Product(b.doubles[:b.count], factors, 0, b.hi-b.lo, runs)
		return
	}
	for k, run := range runs {
		b.combine(factors[k], run)
	}
}

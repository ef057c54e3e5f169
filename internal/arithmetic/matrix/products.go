package matrix

import (
	"math/bits"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
)

// taskCells is about the least work, in cells read, worth handing to another core.
const taskCells = 32 << 10

// batchSize is how many columns go to a dense kernel at once.
const batchSize = 64

// Run returns one output's part of a stacked vector.
func (v *View) Run(stacked []float64, output int) []float64 {
	return stacked[output*v.Rows:][:v.Rows]
}

// Entries returns the number of stored entries in the columns.
func Entries(columns []Column) (total int) {
	for i := range columns {
		total += len(columns[i].values)
	}
	return total
}

// columnsPerTask is a multiple of the dense kernels' tile width.
func (v *View) columnsPerTask(columns []Column, repeats int) int {
	cells := v.Rows
	if v.Sparse() {
		cells = 4*Entries(columns)/max(1, len(columns)) + 32
	}
	return (taskCells/(cells*repeats) + 8) &^ 7
}

// A batch holds some dense columns of one output, and their positions.
type batch struct {
	values    [batchSize][]float64
	positions [batchSize]int
	count     int
	next      int // the position to go on from
}

// fill takes the next columns of the output, and reports whether there were any.
func (b *batch) fill(columns []Column, output int) bool {
	for b.count = 0; b.next < len(columns) && b.count < batchSize; b.next++ {
		if c := &columns[b.next]; c.Output == output {
			b.values[b.count], b.positions[b.count] = c.values, b.next
			b.count++
		}
	}
	return b.count > 0
}

// Dots sets out[i] to columns[i]'stacked.
func (v *View) Dots(columns []Column, stacked, out []float64) {
	sums := v.sums[:0]
	for run := range slices.Chunk(stacked, v.Rows) {
		sums = append(sums, kernel.Sum(run))
	}
	v.sums = sums
	v.Team.Chunks(len(columns), v.columnsPerTask(columns, 1), func(_, lo, hi int) {
		part, out := columns[lo:hi], out[lo:hi]
		if v.Sparse() {
			for i := range part {
				c := &part[i]
				out[i] = c.standardize(c.rawDot(v.Run(stacked, c.Output)), sums[c.Output])
			}
			return
		}
		var raw [batchSize]float64
		var some batch
		for output, sum := range sums {
			for some.next = 0; some.fill(part, output); {
				kernel.Dots(some.values[:some.count], 0, v.Run(stacked, output), raw[:some.count])
				for k, i := range some.positions[:some.count] {
					out[i] = part[i].standardize(raw[k], sum)
				}
			}
		}
	})
}

// Combine sets stacked to the sum of weights[i] columns[i].
func (v *View) Combine(columns []Column, weights, stacked []float64) {
	for output := range len(stacked) / v.Rows {
		used, factors, background := v.used[:0], v.factors[:0], 0.0
		for i := range columns {
			if c := &columns[i]; c.Output == output && weights[i] != 0 {
				used, factors = append(used, c), append(factors, weights[i]*c.scale)
				background -= weights[i] * c.scale * c.center
			}
		}
		v.used, v.factors = used, factors
		if run := v.Run(stacked, output); v.Sparse() {
			v.scatter(used, factors, background, run)
		} else {
			v.accumulate(used, factors, background, run)
		}
	}
}

func (v *View) accumulate(columns []*Column, factors []float64, background float64, run []float64) {
	values := v.usedValues[:0]
	for _, c := range columns {
		values = append(values, c.values)
	}
	v.usedValues = values
	if lanes := 1 << min(3, bits.Len(uint(len(values)*v.Rows/(4*taskCells)))); v.Rows <= 2048 {
		// Short columns are read best whole.
		v.inLanes(lanes, background, run, func(lane int, sum []float64) {
			lo, hi := lane*len(values)/lanes, (lane+1)*len(values)/lanes
			kernel.Combine(values[lo:hi], 0, factors[lo:hi], sum)
		})
		return
	}
	// Long stretches stream best, so each worker takes one, up to what stays in its cache.
	rows := min(8192, max(taskCells/(len(values)+1), (v.Rows+v.Team.Size()-1)/v.Team.Size()))
	v.Team.Chunks(v.Rows, (rows+31)&^31, func(_, lo, hi int) {
		fill(run[lo:hi], background)
		kernel.Combine(values, lo, factors, run[lo:hi])
	})
}

// scatter sets run to background plus the sparse columns.
func (v *View) scatter(columns []*Column, factors []float64, background float64, run []float64) {
	entries := 0
	for _, c := range columns {
		entries += len(c.values)
	}
	lanes := 1 << min(3, max(0, bits.Len(uint(entries/(v.Rows+taskCells/4)))-2))
	v.inLanes(lanes, background, run, func(lane int, sum []float64) {
		for k := lane; k < len(columns); k += lanes {
			columns[k].rawAxpy(factors[k], nil, sum)
		}
	})
}

// inLanes lets each lane add to a sum of its own, and sets run to background
// plus those in order. The number of lanes must depend on the data alone.
func (v *View) inLanes(lanes int, background float64, run []float64, add func(lane int, sum []float64)) {
	for len(v.lanes) < lanes-1 {
		v.lanes = append(v.lanes, make([]float64, v.Rows))
	}
	v.Team.For(lanes, func(_, lane int) {
		sum := run
		if lane > 0 {
			sum = v.lanes[lane-1]
			clear(sum)
		} else {
			fill(sum, background)
		}
		add(lane, sum)
	})
	for _, sum := range v.lanes[:lanes-1] {
		kernel.Axpy(1, sum, run)
	}
}

func fill(run []float64, value float64) {
	clear(run)
	kernel.Affine(run, run, -value, 1)
}

// Cross sets out[j][at+i] to vectors[j]'columns[i], for stacked vectors.
func (v *View) Cross(columns []Column, vectors [][]float64, out [][]float64, at int) {
	if len(vectors) == 0 {
		return
	}
	for output := range len(vectors[0]) / v.Rows {
		runs, sums := make([][]float64, len(vectors)), make([]float64, len(vectors))
		v.Team.Chunks(len(vectors), taskCells/v.Rows, func(_, lo, hi int) {
			for j := lo; j < hi; j++ {
				runs[j] = v.Run(vectors[j], output)
				sums[j] = kernel.Sum(runs[j])
			}
		})
		size := max(v.columnsPerTask(columns, len(vectors)), min(60, (len(columns)/(2*v.Team.Size())/12+1)*12))
		v.Team.Chunks(len(columns), size, func(_, lo, hi int) {
			v.crossRuns(columns[lo:hi], output, runs, sums, out, at+lo)
		})
	}
}

func (v *View) crossRuns(columns []Column, output int, runs [][]float64, sums []float64, out [][]float64, at int) {
	if v.Sparse() {
		for j, run := range runs {
			for i := range columns {
				if c := &columns[i]; c.Output == output {
					out[j][at+i] = c.standardize(c.rawDot(run), sums[j])
				}
			}
		}
		return
	}
	// The kernel prefetches its second side, so that is the one that comes from memory.
	const most = 24
	var cells [most * batchSize]float64
	var raw [most][]float64
	var some batch
	for some.fill(columns, output) {
		for lo := 0; lo < len(runs); lo += most {
			hi := min(len(runs), lo+most)
			clear(cells[:(hi-lo)*some.count])
			for j := range hi - lo {
				raw[j] = cells[j*some.count:][:some.count]
			}
			kernel.Cross(runs[lo:hi], some.values[:some.count], 0, v.Rows, raw[:hi-lo], 0)
			for j, sum := range sums[lo:hi] {
				row := out[lo+j][at:]
				for k, i := range some.positions[:some.count] {
					row[i] = columns[i].standardize(raw[j][k], sum)
				}
			}
		}
	}
}

// Pick returns the columns at the given positions.
func Pick(columns []Column, positions []int, reuse []Column) []Column {
	picked := slices.Grow(reuse[:0], len(positions))
	for _, i := range positions {
		picked = append(picked, columns[i])
	}
	return picked
}

package matrix

import (
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
)

// An algebra is the part of a View's work that differs between dense, sparse and coded columns.
type algebra interface {
	// measure sets v.Mean and v.Deviation.
	measure(v *View, center bool)
	// ones returns the column of an intercept.
	ones(v *View) Column
	// columnCost is about the time that reading one of the columns takes, in dense cells.
	columnCost(v *View, columns []Column) int
	// dots is one task of View.Dots, given the sum of each run.
	dots(v *View, columns []Column, stacked, sums, out []float64)
	// combine sets run to background plus the sum of weights[i] scale_i x_i, over
	// the used columns: those of the output whose weight is not 0.
	combine(v *View, columns []Column, weights []float64, output int, used []int, background float64, run []float64)
	// cross is one task of View.Cross, for one output's runs and their sums.
	cross(v *View, columns []Column, output int, runs [][]float64, sums []float64, out [][]float64, at int)
	// scan and scanSome are View.Scan and View.ScanSome with no sketch.
	scan(v *View, run []float64, skip []bool, estimate, slack []float64)
	scanSome(v *View, run []float64, list []int, estimate, slack []float64)
	// newPacking returns an empty float32 copy of columns.
	newPacking(v *View, outputs int) packing
}

const (
	// taskCells is about the least work, in cells read, worth handing to another core.
	taskCells = 32 << 10

	// streamCells is a task of a pass over the whole matrix: long, since a stream
	// from memory takes a while to get up to speed.
	streamCells = 8 * taskCells

	// A task of Cross takes up to crossTaskColumns columns, so that the vectors are
	// read again seldom. It takes them by crossTile, which both sides of the
	// kernel's register tile divide.
	crossTile        = 12
	crossTaskColumns = 5 * crossTile

	// maxPartialsLog is the base 2 logarithm of the most partial sums of a
	// combination. Each costs a pass over the result.
	maxPartialsLog = 3
)

// Run returns one output's part of a stacked vector.
func (v *View) Run(stacked []float64, output int) []float64 {
	return stacked[output*v.Rows:][:v.Rows]
}

// columnsPerTask is a multiple of the dense kernels' tile width.
func (v *View) columnsPerTask(columns []Column, repeats int) int {
	const multiple = 8
	return (taskCells/(v.algebra.columnCost(v, columns)*repeats) + multiple) &^ (multiple - 1)
}

// Dots sets out[i] to columns[i]'stacked.
func (v *View) Dots(columns []Column, stacked, out []float64) {
	if v.block.gather(v, columns, nil, stacked) {
		v.block.dots(v, columns, out)
		return
	}
	sums := v.runSums[:0]
	for run := range slices.Chunk(stacked, v.Rows) {
		sums = append(sums, kernel.Sum(run))
	}
	v.runSums = sums
	v.Team.Chunks(len(columns), v.columnsPerTask(columns, 1), func(_, lo, hi int) {
		v.algebra.dots(v, columns[lo:hi], stacked, sums, out[lo:hi])
	})
}

// Combine sets stacked to the sum of weights[i] columns[i].
func (v *View) Combine(columns []Column, weights, stacked []float64) {
	if v.block.gather(v, columns, weights, stacked) {
		v.block.combine(v, columns, weights)
		return
	}
	for output := range len(stacked) / v.Rows {
		used, background := v.used[:0], 0.0
		for i := range columns {
			if c := &columns[i]; c.Output == output && weights[i] != 0 {
				used = append(used, i)
				background -= weights[i] * c.scale * c.center
			}
		}
		v.used = used
		v.algebra.combine(v, columns, weights, output, used, background, v.Run(stacked, output))
	}
}

// inPartialSums lets each part add to a sum of its own, and sets run to background
// plus those in order. The number of parts must depend on the data alone.
func (v *View) inPartialSums(parts int, background float64, run []float64, add func(part int, sum []float64)) {
	for len(v.partialSums) < parts-1 {
		v.partialSums = append(v.partialSums, make([]float64, v.Rows))
	}
	v.Team.For(parts, func(_, part int) {
		sum := run
		if part > 0 {
			sum = v.partialSums[part-1]
			clear(sum)
		} else {
			fill(sum, background)
		}
		add(part, sum)
	})
	for _, sum := range v.partialSums[:parts-1] {
		kernel.Axpy(1, sum, run)
	}
}

// Cross sets out[j][at+i] to vectors[j]'columns[i], for stacked vectors.
func (v *View) Cross(columns []Column, vectors [][]float64, out [][]float64, at int) {
	if len(vectors) == 0 {
		return
	}
	twoTasksEach := (len(columns)/(2*v.Team.Size())/crossTile + 1) * crossTile
	size := max(v.columnsPerTask(columns, len(vectors)), min(crossTaskColumns, twoTasksEach))
	for output := range len(vectors[0]) / v.Rows {
		runs, sums := make([][]float64, len(vectors)), make([]float64, len(vectors))
		v.Team.Chunks(len(vectors), taskCells/v.Rows, func(_, lo, hi int) {
			for j := lo; j < hi; j++ {
				runs[j] = v.Run(vectors[j], output)
				sums[j] = kernel.Sum(runs[j])
			}
		})
		v.Team.Chunks(len(columns), size, func(_, lo, hi int) {
			v.algebra.cross(v, columns[lo:hi], output, runs, sums, out, at+lo)
		})
	}
}

// GramUntil returns the weighted cross-products of the columns. It gives up and
// returns nil once ended reports true.
func (v *View) GramUntil(columns []Column, ended func() bool) [][]float64 {
	// Each band reads all the columns before it. But the expanded band of a very
	// tall matrix must not rival the matrix itself.
	band := min(4*crossTile, len(columns), max(crossTile/3, max(smallCopyBytes, v.source.bytes)/8/v.Rows))
	gram, buffers := Vectors(len(columns), len(columns)), Vectors(band, v.Rows)
	for lo := 0; lo < len(columns); lo += band {
		if ended() {
			return nil
		}
		hi := min(len(columns), lo+band)
		for k := range columns[lo:hi] {
			columns[lo+k].Expand(buffers[k])
			v.Weigh(buffers[k])
		}
		v.Cross(columns[:hi], buffers[:hi-lo], gram[lo:hi], 0)
	}
	mirrorLower(gram)
	return gram
}

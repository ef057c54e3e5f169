package matrix

import (
	"math"
	"math/bits"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
)

// denseAlgebra works on columns that store every row.
type denseAlgebra struct{}

const (
	// A combination of columns up to shortRows long (16 KiB) reads each whole, as
	// pieces of it would be too short for the processor to prefetch.
	shortRows = 2048
	// A task of a longer one sums up to stretchRows (64 KiB), which stay in its cache,
	// and a multiple of stretchStep, the kernel's longest step.
	stretchRows, stretchStep = 8192, 32

	// crossVectors is how many vectors meet a batch at once, so that their
	// products fit on the stack.
	crossVectors = 2 * crossTile

	// scanColumns is how many columns an exact scan takes at a time: enough for a
	// task on every core, while their descriptions stay in the cache.
	scanColumns = 512
)

func (denseAlgebra) measure(v *View, center bool) {
	source := v.source
	anchor, total := anchorRow(v.Rows, v.Weights)
	var filling *sketch
	if !source.sketched {
		filling = newSketch(v.Rows, v.Cols)
		source.sketch, source.sketched = filling, true
	}
	v.eachDenseColumn(func(j int, column []float64) {
		var mean, variance float64
		if center {
			mean, variance = centredMoments(column, v.Weights, column[anchor], total)
		} else {
			_, variance = kernel.ShiftedSums(column, v.Weights, 0)
			variance /= total
		}
		v.Mean[j], v.Deviation[j] = mean, math.Sqrt(variance)
		if filling != nil && v.Deviation[j] <= largestDeviation {
			filling.fill(j, column)
		}
	})
}

// eachDenseColumn calls visit, concurrently, with every column as the matrix has it.
func (v *View) eachDenseColumn(visit func(j int, column []float64)) {
	width, panels := v.source.panelWidth(v.Team.Size(), v.Rows), make([]panel, v.Team.Size())
	v.Team.Chunks(v.Cols, width*max(1, streamCells/(width*v.Rows)), func(worker, lo, hi int) {
		for some := range slices.Chunk(span(lo, hi), width) {
			for k, column := range v.source.cells.read(some, 0, v.Rows, &panels[worker]) {
				visit(some[k], column)
			}
		}
	})
}

func (denseAlgebra) ones(v *View) Column {
	if v.ones == nil {
		v.ones = make([]float64, v.Rows)
		fill(v.ones, 1)
	}
	return Column{entries: entries{values: v.ones}, scale: 1}
}

func (denseAlgebra) columnCost(v *View, _ []Column) int { return v.Rows }

func (denseAlgebra) dots(v *View, columns []Column, stacked, sums, out []float64) {
	var raw [batchSize]float64
	some := batch{view: v, columns: columns, hi: v.Rows}
	for output, sum := range sums {
		for some.output = output; some.next(); {
			some.dots(v.Run(stacked, output), raw[:])
			for k, i := range some.positions[:some.count] {
				out[i] = columns[i].standardize(raw[k], sum)
			}
		}
	}
}

func (denseAlgebra) combine(v *View, columns []Column, weights []float64, output int, used []int, background float64, run []float64) {
	// add adds rows lo to hi of some of the used columns to sum.
	add := func(used []int, lo, hi int, sum []float64) {
		if len(used) == 0 {
			return
		}
		var factors [batchSize]float64
		some := batch{view: v, columns: columns[:used[len(used)-1]+1], resume: used[0], output: output, weights: weights, lo: lo, hi: hi}
		for some.next() {
			for k, i := range some.positions[:some.count] {
				factors[k] = weights[i] * columns[i].scale
			}
			some.combine(factors[:], sum)
		}
	}
	if v.Rows <= shortRows {
		parts := 1 << min(maxPartialsLog, bits.Len(uint(len(used)*v.Rows/(4*taskCells)))) // of 2 to 4 tasks' worth
		v.inPartialSums(parts, background, run, func(part int, sum []float64) {
			add(used[part*len(used)/parts:(part+1)*len(used)/parts], 0, v.Rows, sum)
		})
		return
	}
	// Long stretches stream best, so each worker takes one.
	rows := min(stretchRows, max(taskCells/(len(used)+1), (v.Rows+v.Team.Size()-1)/v.Team.Size()))
	v.Team.Chunks(v.Rows, (rows+stretchStep-1)&^(stretchStep-1), func(_, lo, hi int) {
		fill(run[lo:hi], background)
		add(used, lo, hi, run[lo:hi])
	})
}

func (denseAlgebra) cross(v *View, columns []Column, output int, runs [][]float64, sums []float64, out [][]float64, at int) {
	var cells [crossVectors * batchSize]float64
	var raw [crossVectors][]float64
	some := batch{view: v, columns: columns, output: output, hi: v.Rows}
	for some.next() {
		for lo := 0; lo < len(runs); lo += crossVectors {
			hi := min(len(runs), lo+crossVectors)
			clear(cells[:(hi-lo)*some.count])
			for j := range hi - lo {
				raw[j] = cells[j*some.count:][:some.count]
			}
			some.cross(runs[lo:hi], raw[:hi-lo])
			for j, sum := range sums[lo:hi] {
				row := out[lo+j][at:]
				for k, i := range some.positions[:some.count] {
					row[i] = columns[i].standardize(raw[j][k], sum)
				}
			}
		}
	}
}

func (a denseAlgebra) scan(v *View, run []float64, skip []bool, estimate, slack []float64) {
	a.scanSome(v, run, slices.DeleteFunc(span(0, v.Cols), func(j int) bool { return skip != nil && skip[j] }), estimate, slack)
}

func (denseAlgebra) scanSome(v *View, run []float64, list []int, estimate, slack []float64) {
	for some := range slices.Chunk(list, scanColumns) {
		v.scanned = v.appendColumns(v.scanned[:0], some, false)
		v.products = slices.Grow(v.products[:0], len(some))[:len(some)]
		v.Dots(v.scanned, run, v.products)
		for k, j := range some {
			estimate[j], slack[j] = v.products[k], 0
		}
	}
}

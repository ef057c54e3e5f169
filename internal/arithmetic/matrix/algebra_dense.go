package matrix

import (
	"math"
	"math/bits"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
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
	panels := make([]panel, v.Team.Size())
	source.sweep(func(first, end int) {
		source.eachColumn(v.Team, first, end, panels, func(_, j int, column []float64) {
			v.measureColumn(j, column, center, column[anchor], total)
			if filling != nil && v.Deviation[j] <= largestDeviation {
				filling.fill(j, column)
			}
		})
	})
}

// measureColumn takes one of the column's values on a row of positive weight, and the sum of the weights.
func (v *View) measureColumn(j int, column []float64, center bool, anchor, total float64) {
	var mean, variance float64
	if center {
		mean, variance = centredMoments(column, v.Weights, anchor, total)
	} else {
		_, variance = kernel.ShiftedSums(column, v.Weights, 0)
		variance /= total
	}
	v.Mean[j], v.Deviation[j] = mean, math.Sqrt(variance)
}

// EachColumn calls visit, concurrently, with every column of a dense matrix, which it must not change.
func (m *Matrix) EachColumn(team *parallel.Team, visit func(worker, j int, column []float64)) {
	m.eachColumn(team, 0, m.cols, make([]panel, team.Size()), visit)
}

func (m *Matrix) eachColumn(team *parallel.Team, first, end int, panels []panel, visit func(worker, j int, column []float64)) {
	width := m.panelWidth(team.Size(), m.rows)
	team.Chunks(end-first, width*max(1, streamCells/(width*m.rows)), func(worker, lo, hi int) {
		for some := range slices.Chunk(span(first+lo, first+hi), width) {
			for k, column := range m.cells.read(some, 0, m.rows, &panels[worker]) {
				visit(worker, some[k], column)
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
	v.source.sweep(func(lo, hi int) { a.scanSome(v, run, unskipped(lo, hi, skip), estimate, slack) })
}

func unskipped(lo, hi int, skip []bool) []int {
	return slices.DeleteFunc(span(lo, hi), func(j int) bool { return skip != nil && skip[j] })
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

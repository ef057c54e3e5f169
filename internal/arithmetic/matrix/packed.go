package matrix

import (
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
)

// A Packed holds float32 copies of some columns, laid out for repeated products.
// Those are good to about six digits of their largest term, so they suit
// iterations whose result is corrected in float64. Rows of weight 0 are left
// out: the vectors given must be 0 there, and those returned mean nothing there.
type Packed struct {
	view    *View
	packing packing
	plan    packedPlan
	chosen  []*Column

	// By selected column: where its coefficient lies among the cells, and the size
	// of the column for a copy of size 1.
	slots   []int32
	units   []float64
	cells   []float32
	inOrder bool // slot i is i, and there are no other cells
	// The copies of sparse columns are not centred. shifts holds what is to be taken
	// from each, and outputs its run.
	shifts  []float64
	outputs []int32

	// partials holds, for each part of the columns, a padded run for each output.
	partials [][][]float32
	// Scratch.
	scaled, runSums []float64
}

// A packing is the part of a Packed that differs between dense, sparse and coded columns.
type packing interface {
	// choose copies the columns that it lacks, over their norms, and plans the
	// products. It sets their slots, and returns the plan.
	choose(columns []*Column, slots []int32) packedPlan
	// combine adds the columns of a task, times their cells, to runs.
	combine(worker, task int, cells []float32, runs [][]float32)
	// dots sets cells to the products of the columns with runs.
	dots(runs [][]float32, cells []float32)
	// bytes returns about the memory that copies of the columns would take.
	bytes(columns []Column) int
}

// A packedPlan divides products into tasks, by the shape of the data alone. Task t
// has part t % parts of the columns, on rows or outputs that are its own.
type packedPlan struct {
	cells, tasks, parts int
	runLength           int // with padding
	// Row i is entry i + i/tileRows*tileGap of a run.
	tileRows, tileGap int
	cost              float64 // of one product, in dense float64 cells
}

// NewPacked returns a Packed with no columns, for vectors of that many runs.
func (v *View) NewPacked(outputs int) *Packed {
	return &Packed{view: v, packing: v.algebra.newPacking(v, outputs), runSums: make([]float64, outputs)}
}

// Affordable reports whether copies of the columns, which have that many entries, would be small, outright or beside the matrix.
func (p *Packed) Affordable(columns []Column, entries int) bool {
	const smallBytes = 64 << 20
	return 8*entries <= smallBytes || p.packing.bytes(columns) <= max(smallBytes, p.view.source.bytes*3/4)
}

// Select makes the listed columns those of the products.
func (p *Packed) Select(columns []Column, positions []int) {
	p.chosen, p.units, p.shifts, p.outputs = p.chosen[:0], p.units[:0], p.shifts[:0], p.outputs[:0]
	for _, i := range positions {
		c := &columns[i]
		p.chosen, p.units = append(p.chosen, c), append(p.units, p.view.Norm(c.number))
		if p.view.Sparse() {
			p.shifts, p.outputs = append(p.shifts, c.center*c.scale), append(p.outputs, int32(c.Output))
		}
	}
	p.slots = vector.Sized(p.slots, len(positions))
	p.plan = p.packing.choose(p.chosen, p.slots)
	p.cells = vector.Sized(p.cells, p.plan.cells)
	p.inOrder = len(p.cells) == len(p.slots) && slices.IsSorted(p.slots)
	for len(p.partials) < p.plan.parts {
		p.partials = append(p.partials, vectorsOf[float32](len(p.runSums), p.plan.runLength))
	}
}

// Cost returns about the time of one product, in dense cells read from the cache.
func (p *Packed) Cost() float64 { return p.plan.cost }

// Combine sets stacked to the sum of weights[i] times selected column i.
func (p *Packed) Combine(weights, stacked []float64) {
	v := p.view
	p.scaled = vector.Sized(p.scaled, len(weights))
	kernel.Mul(p.scaled, weights, p.units)
	size := magnitude(p.scaled)
	inverse := 1 / size
	if p.inOrder {
		kernel.Narrow(p.cells, p.scaled, inverse)
	} else {
		clear(p.cells)
		for i, slot := range p.slots {
			p.cells[slot] = float32(p.scaled[i] * inverse)
		}
	}
	p.sumByOutput(weights)
	for _, runs := range p.partials[:p.plan.parts] {
		for _, run := range runs {
			clear(run)
		}
	}
	v.Team.For(p.plan.tasks, func(worker, task int) { p.packing.combine(worker, task, p.cells, p.partials[task%p.plan.parts]) })
	p.eachPiece(stacked, func(output, at int, piece []float64) {
		kernel.Affine32(piece, p.partials[0][output][at:][:len(piece)], p.runSums[output]*inverse, size)
		for _, runs := range p.partials[1:p.plan.parts] {
			kernel.Axpy32(size, runs[output][at:][:len(piece)], piece)
		}
	})
}

// sumByOutput sets runSums to the weighted sums of the shifts.
func (p *Packed) sumByOutput(weights []float64) {
	clear(p.runSums)
	if len(p.runSums) == 1 {
		p.runSums[0] = kernel.Dot(p.shifts, weights)
		return
	}
	for i, shift := range p.shifts {
		p.runSums[p.outputs[i]] += shift * weights[i]
	}
}

// Dots sets out[i] to the product of selected column i with stacked.
func (p *Packed) Dots(stacked, out []float64) {
	size, runs := magnitude(stacked), p.partials[0]
	p.eachPiece(stacked, func(output, at int, piece []float64) { kernel.Narrow(runs[output][at:], piece, 1/size) })
	p.packing.dots(runs, p.cells)
	for output := 0; output < len(p.runSums) && len(p.shifts) > 0; output++ {
		p.runSums[output] = kernel.Sum(p.view.Run(stacked, output))
	}
	cells, sums, units := p.cells, p.runSums, p.units[:len(p.slots)]
	switch out = out[:len(p.slots)]; {
	case p.inOrder && (len(sums) == 1 || len(p.shifts) == 0):
		kernel.Affine32(out, cells, 0, size)
		kernel.Mul(out, units, out)
		kernel.Axpy(-sums[0], p.shifts, out)
	case len(p.shifts) == 0:
		for i, slot := range p.slots {
			out[i] = float64(cells[slot]) * size * units[i]
		}
	default:
		shifts, outputs := p.shifts[:len(out)], p.outputs[:len(out)]
		for i, slot := range p.slots {
			out[i] = float64(cells[slot])*size*units[i] - shifts[i]*sums[outputs[i]]
		}
	}
}

// eachPiece visits each tile of each run of stacked, with its place in a padded run.
func (p *Packed) eachPiece(stacked []float64, visit func(output, at int, piece []float64)) {
	v, height := p.view, p.plan.tileRows
	tiles := (v.Rows + height - 1) / height
	v.Team.Chunks(tiles*len(p.runSums), taskCells/2/height, func(_, lo, hi int) {
		for k := lo; k < hi; k++ {
			output, tile := k/tiles, k%tiles
			visit(output, tile*(height+p.plan.tileGap), v.Run(stacked, output)[tile*height:min(v.Rows, (tile+1)*height)])
		}
	})
}

// magnitude returns the largest in x, or a tiny number whose reciprocal is finite.
func magnitude(x []float64) float64 {
	lo, hi := kernel.Range(x)
	return math.Max(max(hi, -lo), smallestStep)
}

// evenPieces cuts count into the fewest equal pieces of at most most, and returns
// their length as a multiple of PackedAlign. Several come in an even number, which two cores share.
func evenPieces(count, most int) int {
	pieces := (count + most - 1) / most
	if pieces > 1 {
		pieces += pieces % 2
	}
	return kernel.PackedLength((count + pieces - 1) / pieces)
}

// partCount returns into how many parts to cut the columns of a product that
// already has some tasks. Each part costs a pass over the result, so it needs
// work, in cells, of many times that.
func partCount(tasks int, work, result float64) int {
	const enoughTasks, workPerResult = 8, 48
	parts := 1
	for parts*tasks < enoughTasks && work > 2*float64(parts)*max(workPerResult*result, float64(tasks*taskCells)) {
		parts *= 2
	}
	return parts
}

// sumTiles sets cells to the sum of those of each tile of the rows.
func sumTiles(tileCells [][]float32, cells []float32) {
	whole := len(cells) &^ (kernel.PackedAlign - 1)
	clear(cells)
	kernel.PackedCombine(tileCells, [][]float32{cells}, 0, whole, slices.Repeat([]float32{1}, len(tileCells)))
	for _, part := range tileCells {
		for i := whole; i < len(cells); i++ {
			cells[i] += part[i]
		}
	}
}

package matrix

import (
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
)

// A densePacking keeps one copy of each column, which all outputs share.
type densePacking struct {
	view    *View
	outputs int
	plan    packedPlan

	copies [][]float32 // by column of the view
	held   []int       // the columns that have one
	spare  [][]float32
	mask   []float64 // 0 for a row of weight 0, and otherwise 1; nil without weights

	panels    []densePanel
	numbering numbering
	tileCells [][]float32 // by tile: its part of the dot products
	scratch   [][]float64 // by worker
}

// A densePanel is columns that meet the same outputs. Its cells have a row for each column.
type densePanel struct {
	columns       [][]float32
	output, width int
	firstCell     int
}

const (
	// A task takes tiles of up to blockRows of several outputs, which stay in L1, or
	// singleRows of one, since long stretches stream best.
	blockRows, singleRows = 1024, 4096
	// A packed cell takes half the time of a float64 one, and in a block a sixth.
	packedCellCost, packedBlockCost = 0.5, 1.0 / 6
)

func (denseAlgebra) newPacking(v *View, outputs int) packing {
	d := &densePacking{view: v, outputs: outputs, copies: make([][]float32, v.Cols+1), scratch: make([][]float64, v.Team.Size())}
	d.plan.tileRows = evenPieces(v.Rows, singleRows)
	if outputs > 1 {
		d.plan.tileRows = evenPieces(v.Rows, blockRows)
	}
	d.plan.runLength = kernel.PackedLength(v.Rows)
	for _, w := range v.Weights {
		d.mask = append(d.mask, math.Ceil(min(w, 1)))
	}
	return d
}

func (d *densePacking) tiles() int { return (d.view.Rows + d.plan.tileRows - 1) / d.plan.tileRows }

func (d *densePacking) bytes(columns []Column) int {
	d.numbering.reset(d.view)
	for i := range columns {
		d.numbering.of(&columns[i])
	}
	return 4 * d.plan.runLength * len(d.numbering.distinct)
}

func (d *densePacking) choose(columns []*Column, slots []int32) packedPlan {
	d.numbering.reset(d.view)
	for _, c := range columns {
		d.numbering.of(c)
	}
	distinct := d.numbering.distinct
	d.copyMissing()
	if blockPays(len(columns), len(distinct), d.outputs) {
		d.setPanels(1, d.outputs)
		for k := range distinct {
			d.panels[0].columns = append(d.panels[0].columns, d.copies[distinct[k].number])
		}
		for i, c := range columns {
			slots[i] = int32(d.numbering.of(c)*d.outputs + c.Output)
		}
		d.plan.cells = len(distinct) * d.outputs
		d.plan.cost = float64(len(distinct)*d.view.Rows) * max(packedCellCost, packedBlockCost*float64(d.outputs))
	} else {
		d.setPanels(d.outputs, 1)
		for i, c := range columns {
			panel := &d.panels[c.Output]
			slots[i], panel.columns = int32(len(panel.columns)), append(panel.columns, d.copies[c.number])
		}
		for k, before := range d.panels[:d.outputs-1] {
			d.panels[k+1].firstCell = before.firstCell + len(before.columns)
		}
		for i, c := range columns {
			slots[i] += int32(d.panels[c.Output].firstCell)
		}
		d.plan.cells, d.plan.cost = len(columns), packedCellCost*float64(len(columns)*d.view.Rows)
	}
	pieces := len(d.panels) * d.tiles()
	d.plan.parts = partCount(pieces, d.plan.cost, float64(d.outputs*d.view.Rows))
	d.plan.tasks = pieces * d.plan.parts
	d.tileCells = vector.Sized(d.tileCells, d.tiles())
	for tile, old := range d.tileCells {
		d.tileCells[tile] = vector.Sized(old, d.plan.cells)
	}
	return d.plan
}

func (d *densePacking) setPanels(count, width int) {
	d.panels = vector.Sized(d.panels, count)
	for k, old := range d.panels {
		d.panels[k] = densePanel{columns: old.columns[:0], output: k, width: width}
	}
}

// copyMissing copies the numbered columns that it lacks. Once a fifth of the
// copies are of other columns, it reuses their memory.
func (d *densePacking) copyMissing() {
	var missing []*Column
	for k := range d.numbering.distinct {
		if c := &d.numbering.distinct[k]; d.copies[c.number] == nil {
			missing = append(missing, c)
		}
	}
	if wanted := len(d.numbering.distinct); len(d.held)+len(missing) > wanted+wanted/4 {
		d.held = slices.DeleteFunc(d.held, func(j int) bool {
			unused := d.numbering.place[j] == 0
			if unused {
				d.spare, d.copies[j] = append(d.spare, d.copies[j]), nil
			}
			return unused
		})
	}
	if lack := len(missing) - len(d.spare); lack > 0 {
		d.spare = append(d.spare, vectorsOf[float32](lack+len(d.held)/8, d.plan.runLength)...)
	}
	for k, c := range missing {
		d.copies[c.number], d.held = d.spare[k], append(d.held, c.number)
	}
	d.spare = d.spare[len(missing):]
	d.view.Team.Chunks(len(missing), taskCells/d.view.Rows, func(worker, lo, hi int) {
		d.scratch[worker] = vector.Sized(d.scratch[worker], d.view.Rows)
		for _, c := range missing[lo:hi] {
			c.Expand(d.scratch[worker])
			if d.mask != nil {
				kernel.Mul(d.scratch[worker], d.scratch[worker], d.mask)
			}
			kernel.Narrow(d.copies[c.number], d.scratch[worker], 1/d.view.Norm(c.number))
		}
	})
}

// A denseTask is one part of a panel's columns, on one tile of the rows.
type denseTask struct {
	densePanel
	tile, lo, hi int
}

func (d *densePacking) task(number int) denseTask {
	part, piece := number%d.plan.parts, number/d.plan.parts
	t := denseTask{densePanel: d.panels[piece%len(d.panels)], tile: piece / len(d.panels)}
	first, end := part*len(t.columns)/d.plan.parts, (part+1)*len(t.columns)/d.plan.parts
	t.columns, t.firstCell = t.columns[first:end], t.firstCell+first*t.width
	t.lo = t.tile * d.plan.tileRows
	t.hi = min(d.plan.runLength, t.lo+d.plan.tileRows)
	return t
}

// combine passes over long stretches of columns whose cells are all 0.
func (d *densePacking) combine(_, task int, cells []float32, runs [][]float32) {
	const stretch = 12
	t := d.task(task)
	cells = cells[t.firstCell:][:len(t.columns)*t.width]
	for first, end := 0, 0; first < len(t.columns); first = end + stretch {
		for end = first; end < len(t.columns); end += stretch {
			if !slices.ContainsFunc(cells[end*t.width:min(len(cells), (end+stretch)*t.width)], func(c float32) bool { return c != 0 }) {
				break
			}
		}
		end = min(end, len(t.columns))
		kernel.PackedCombine(t.columns[first:end], runs[t.output:][:t.width], t.lo, t.hi, cells[first*t.width:])
	}
}

func (d *densePacking) dots(runs [][]float32, cells []float32) {
	d.view.Team.For(d.plan.tasks, func(_, task int) {
		t := d.task(task)
		own := d.tileCells[t.tile][t.firstCell:][:len(t.columns)*t.width]
		clear(own)
		kernel.PackedDots(t.columns, runs[t.output:][:t.width], t.lo, t.hi, own)
	})
	sumTiles(d.tileCells, cells)
}

package matrix

import (
	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
)

// A codedPacking multiplies variants where they lie, with float32 tables. It copies only the dense columns.
type codedPacking struct {
	view   *View
	plan   packedPlan
	copies map[int][]float32 // by column of the view
	panels []codedPanel      // by output

	moving   []codedColumns[float32] // by worker
	products []float64
}

// A codedPanel is one output's columns. Its cells are those of the variants, and then of the dense ones.
type codedPanel struct {
	codedColumns[float32]
	dense     [][]float32
	firstCell int
}

const (
	// A tile of codedTileRows (128 KiB) of a sum stays in the L2 cache.
	codedTileRows = 32 << 10
	// CodedCellCost is the time of a cell of a packed product with variants, in dense cells.
	CodedCellCost = 0.1
)

func (codedAlgebra) newPacking(v *View, outputs int) packing {
	c := &codedPacking{view: v, copies: map[int][]float32{}, panels: make([]codedPanel, outputs), moving: make([]codedColumns[float32], v.Team.Size())}
	c.plan.tileRows, c.plan.runLength = evenPieces(v.Rows, codedTileRows), kernel.PackedLength(v.Rows)
	return c
}

func (c *codedPacking) bytes([]Column) int { return 0 }

func (c *codedPacking) tiles() int { return (c.view.Rows + c.plan.tileRows - 1) / c.plan.tileRows }

func (c *codedPacking) choose(columns []*Column, slots []int32) packedPlan {
	v, s := c.view, c.view.source.genotypes
	c.plan.cells = 0
	for output := range c.panels {
		p := &c.panels[output]
		p.reset()
		p.dense, p.firstCell = p.dense[:0], c.plan.cells
		for _, variants := range []bool{true, false} {
			for i, column := range columns {
				j := column.number
				if column.Output != output || (s.variant(j) != nil) != variants {
					continue
				}
				if variants {
					p.add(s.variant(j), v.Mean[j], v.Scale[j]/v.Norm(j))
				} else {
					p.dense = append(p.dense, c.copyOf(column))
				}
				slots[i] = int32(c.plan.cells)
				c.plan.cells++
			}
		}
	}
	pieces := len(c.panels) * c.tiles()
	c.plan.cost = CodedCellCost * float64(len(columns)*v.Rows)
	c.plan.parts = partCount(pieces, c.plan.cost, float64(len(c.panels)*v.Rows)/4)
	c.plan.tasks = pieces * c.plan.parts
	return c.plan
}

func (c *codedPacking) copyOf(column *Column) []float32 {
	if c.copies[column.number] == nil {
		wide, narrow := make([]float64, c.view.Rows), make([]float32, c.plan.runLength)
		column.Expand(wide)
		for i, w := range c.view.Weights { // a row of weight 0 may be far out of range
			if w == 0 {
				wide[i] = 0
			}
		}
		kernel.Narrow(narrow, wide, 1/c.view.Norm(column.number))
		c.copies[column.number] = narrow
	}
	return c.copies[column.number]
}

func (c *codedPacking) combine(worker, task int, cells []float32, runs [][]float32) {
	part, piece := task%c.plan.parts, task/c.plan.parts
	output, lo := piece%len(c.panels), piece/len(c.panels)*c.plan.tileRows
	p, moving, hi := &c.panels[output], &c.moving[worker], min(c.plan.runLength, lo+c.plan.tileRows)
	cells = cells[p.firstCell:]
	moving.reset()
	for k := part * len(p.codes) / c.plan.parts; k < (part+1)*len(p.codes)/c.plan.parts; k++ {
		if w, t := cells[k], &p.tables[k]; w != 0 {
			moving.codes, moving.tables = append(moving.codes, p.codes[k]), append(moving.tables, [4]float32{w * t[0], w * t[1], w * t[2], w * t[3]})
		}
	}
	kernel.CodedAdd(moving.codes, moving.tables, lo, runs[output][lo:min(hi, c.view.Rows)])
	if part == 0 {
		kernel.PackedCombine(p.dense, runs[output:][:1], lo, hi, cells[len(p.codes):])
	}
}

func (c *codedPacking) dots(runs [][]float32, cells []float32) {
	v := c.view
	for output := range c.panels {
		p := &c.panels[output]
		own := cells[p.firstCell:][:len(p.codes)+len(p.dense)]
		c.products = vector.Sized(c.products, len(p.codes))
		v.Team.Chunks(len(p.codes), codedBatch*(1+taskCells/v.Rows/8), func(_, lo, hi int) {
			kernel.CodedDots(p.codes[lo:hi], p.tables[lo:hi], 0, runs[output][:v.Rows], c.products[lo:hi])
		})
		clear(own)
		kernel.Narrow(own, c.products, 1)
		clear(runs[output][v.Rows:])
		kernel.PackedDots(p.dense, runs[output:][:1], 0, c.plan.runLength, own[len(p.codes):])
	}
}

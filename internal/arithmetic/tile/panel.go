package tile

import (
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
)

// A Panel is the selected columns of one tile at a time. It is for one goroutine. Its
// products take vectors with a value for each row, one after another in a slice.
type Panel struct {
	tile  *Tile
	width int // the number of columns
	// Of a dense tile:
	columns [][]float64
	// Of a sparse one:
	start, index []int32
	values       []float64

	// Scratch.
	cells, lanes, partial, widened, ones []float64
	numbers                              []int32 // 0, 1, 2 and so on
	runs, rows, laneRows                 [][]float64
	head                                 []entry
}

// Load copies a selection from a tile, which must stay as it is while the panel is in use.
func (p *Panel) Load(t *Tile, s *Selection) {
	p.tile, p.width = t, s.Len()
	if t.sparse() {
		p.loadSparse(s)
		return
	}
	p.cells = vector.Sized(p.cells, p.width*t.Rows)
	p.columns = cut(p.columns, p.cells, t.Rows)
	copy(p.columns[0], p.someOnes(t.Rows))
	for k, j := range s.columns {
		var shift float64
		if s.shifts != nil {
			shift = s.shifts[k+1]
		}
		if first := int(j) * t.Rows; t.Singles != nil {
			kernel.Affine32(p.columns[k+1], t.Singles[first:][:t.Rows], shift, 1)
		} else {
			kernel.Affine(p.columns[k+1], t.Doubles[first:][:t.Rows], shift, 1)
		}
	}
}

func (p *Panel) loadSparse(s *Selection) {
	t := p.tile
	p.start, p.index = vector.Sized(p.start, t.Rows+1), vector.Sized(p.index, len(t.Index)+t.Rows+1)
	if t.Doubles == nil && t.Singles == nil && s.shifts == nil {
		p.index = kernel.KeepChosen(t.Start, t.Index, s.chosen, t.Index, int32(t.Cols), p.start, p.index)
		for k, j := range p.index {
			p.index[k] = s.place[j]
		}
		p.values = p.someOnes(len(p.index))
		return
	}
	for k := len(p.numbers); k < len(t.Index); k++ {
		p.numbers = append(p.numbers, int32(k))
	}
	p.index = kernel.KeepChosen(t.Start, t.Index, s.chosen, p.numbers, -1, p.start, p.index)
	p.cells = vector.Sized(p.cells, len(p.index))
	p.values = p.cells
	all := p.allValues()
	for at, k := range p.index {
		if p.index[at], p.values[at] = 0, 1; k >= 0 {
			p.index[at], p.values[at] = s.place[t.Index[k]], all[k]
		}
	}
	for k := 0; s.shifts != nil && k < len(p.index); k++ {
		p.values[k] -= s.shifts[p.index[k]]
	}
}

// Whole returns a panel of all the columns of a tile, and none of ones, which borrows p's memory.
func (p *Panel) Whole(t *Tile) *Panel {
	p.tile = t
	if t.sparse() {
		return &Panel{tile: t, width: t.Cols, start: t.Start, index: t.Index, values: p.allValues()}
	}
	return &Panel{tile: t, width: t.Cols, columns: cut(nil, p.allValues(), t.Rows)}
}

// allValues returns those of the tile.
func (p *Panel) allValues() []float64 {
	switch t := p.tile; {
	case t.Doubles != nil:
		return t.Doubles
	case t.Singles == nil:
		return p.someOnes(len(t.Index))
	}
	p.widened = vector.Sized(p.widened, len(p.tile.Singles))
	kernel.Affine32(p.widened, p.tile.Singles, 0, 1)
	return p.widened
}

func (p *Panel) someOnes(count int) []float64 {
	if len(p.ones) < count {
		p.ones = slices.Repeat([]float64{1}, 2*count)
	}
	return p.ones[:count]
}

// cut returns the runs of a length in values, reusing a list.
func cut[T any](list [][]T, values []T, length int) [][]T {
	return slices.AppendSeq(list[:0], slices.Chunk(values, length))
}

// Combine sets out to the panel times each vector of weights.
func (p *Panel) Combine(w *Weights, out []float64) {
	rows, count := p.tile.Rows, len(w.vectors)
	if p.runs = cut(p.runs, out[:count*rows], rows); !p.tile.sparse() {
		clear(out)
		kernel.Product(p.columns, w.vectors, 0, rows, p.runs)
		return
	}
	p.makeLanes()
	for v := 0; v < count; v += kernel.Lanes {
		kernel.RowDots(p.start, p.index, p.values, w.cells[v:], WholeLanes(count), p.lanes)
		kernel.Transpose(p.runs[v:min(count, v+kernel.Lanes)], 0, p.lanes, kernel.Lanes, rows)
	}
}

func (p *Panel) makeLanes() {
	if p.lanes == nil {
		p.lanes = make([]float64, MaxRows*kernel.Lanes)
		p.laneRows = cut(nil, p.lanes, kernel.Lanes)
	}
}

// AddDots adds each column's product with each vector to cells, side by side at a stride of
// [WholeLanes]. Unless all is nil, it adds those of every column of the tile to all, as in [CellsFor].
func (p *Panel) AddDots(vectors, cells, all []float64) {
	t := p.tile
	count := len(vectors) / t.Rows
	stride := WholeLanes(count)
	if !t.sparse() {
		p.runs = cut(p.runs, vectors, t.Rows)
		addDense(p, p.columns, cells, stride)
		if all != nil && t.Singles != nil {
			addDense(p, cut(nil, t.Singles, t.Rows), all, count)
		} else if all != nil {
			addDense(p, cut(nil, t.Doubles, t.Rows), all, count)
		}
		return
	}
	// A sum over millions of rows in one run would lose digits, so the first columns, which
	// should be the commonest, start from 0.
	const common = 256
	first := cells[:min(common, p.width)*stride]
	p.partial = append(p.partial[:0], first...)
	clear(first)
	p.makeLanes()
	for v := 0; v < count; v += kernel.Lanes {
		if count-v < kernel.Lanes {
			clear(p.lanes)
		}
		kernel.Transpose(p.laneRows[:t.Rows], 0, vectors[v*t.Rows:], t.Rows, min(kernel.Lanes, count-v))
		kernel.RowAxpys(p.start, p.index, p.values, cells[v:p.width*stride], stride, p.lanes)
		if all != nil {
			kernel.RowAxpys(t.Start, t.Index, p.allValues(), all[v:CellsFor(t.Cols, count)], count, p.lanes)
		}
	}
	kernel.Axpy(1, p.partial, first)
}

// addDense adds the products of some columns with the panel's runs to cells.
func addDense[T kernel.Float](p *Panel, columns [][]T, cells []float64, stride int) {
	p.partial = vector.Zeroed(p.partial, len(p.runs)*len(columns))
	p.rows = cut(p.rows, p.partial, len(columns))
	kernel.Cross(p.runs, columns, 0, p.tile.Rows, p.rows, 0)
	for v, dots := range p.rows {
		for j, dot := range dots {
			cells[j*stride+v] += dot
		}
	}
}

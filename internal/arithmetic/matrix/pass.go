package matrix

import (
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
)

// A tiling is the workspace of View.Pass.
type tiling struct {
	factors      []float64   // of the columns as they are stored
	dots         [][]float64 // by tile
	sums, totals []float64   // by tile: of the residual, and what visit returned
	cuts         map[int]*cutColumn
	listed       []*cutColumn
}

// A cutColumn says where a sparse column's entries pass into each tile.
type cutColumn struct {
	starts []int32
	level  float64 // see indicatorLevel
}

const (
	// PassRows divides the height of a tile.
	PassRows = 1024
	// A dense tile has about tileCells (1 MiB), and at most mostTileCells, so that the
	// second reading finds it in the cache. A matrix of fewer than leastTiles stays there anyway.
	tileCells, mostTileCells, leastTiles = 128 << 10, 1 << 20, 8
	// A sparse tile's part of a vector (128 KiB) stays in the L2 cache. A column
	// needs leastSegment entries in each, on average, to outweigh a call.
	sparseTileRows, leastSegment = 16 * PassRows, 12
)

// passHeight returns that of the tiles, or 0 if a Pass would not pay.
func (v *View) passHeight(columns []Column) int {
	if v.Sparse() {
		tiles := v.Rows / sparseTileRows
		if tiles < 2 || Entries(columns) < leastSegment*tiles*len(columns) {
			return 0
		}
		return sparseTileRows
	}
	if v.Coded() { // its products wait on arithmetic, and not on memory
		return 0
	}
	height := min(stretchRows, max(1, tileCells/PassRows/max(1, len(columns)))*PassRows)
	if v.Rows < leastTiles*height || height*len(columns) > mostTileCells {
		return 0
	}
	return height
}

// Pass is Combine into eta and Dots with residual, for one output, with one reading
// of tall data. Between them it calls visit, concurrently, which sets residual from
// eta on the given rows. It returns the sum of what visit did. Where that would not
// be faster than the two products, it does nothing and reports false.
func (v *View) Pass(columns []Column, weights, eta, residual, out []float64, visit func(lo, hi int) float64) (total float64, done bool) {
	t, height := &v.tiling, v.passHeight(columns)
	if height == 0 {
		return 0, false
	}
	var background float64
	t.factors = vector.Sized(t.factors, len(columns))
	for i := range columns {
		t.factors[i] = weights[i] * columns[i].scale
		background -= t.factors[i] * columns[i].center
	}
	tiles := (v.Rows + height - 1) / height
	t.dots, t.sums, t.totals = vector.Sized(t.dots, tiles), vector.Sized(t.sums, tiles), vector.Sized(t.totals, tiles)
	if v.Sparse() {
		t.cut(columns, tiles)
	}
	v.Team.Chunks(v.Rows, height, func(_, lo, hi int) {
		tile, rows := lo/height, batch{view: v, columns: columns, lo: lo, hi: hi}
		fill(eta[lo:hi], background)
		t.combine(&rows, eta)
		t.totals[tile], t.sums[tile] = visit(lo, hi), kernel.Sum(residual[lo:hi])
		t.dots[tile] = vector.Sized(t.dots[tile], len(columns))
		t.multiply(&rows, residual, t.dots[tile])
	})
	clear(out[:len(columns)])
	for _, part := range t.dots {
		kernel.Axpy(1, part, out)
	}
	sum := kernel.Sum(t.sums)
	for i := range columns {
		out[i] = columns[i].standardize(out[i], sum)
	}
	return kernel.Sum(t.totals), true
}

func (t *tiling) combine(rows *batch, eta []float64) {
	if rows.view.Sparse() {
		t.combineSparse(rows, eta)
		return
	}
	for rows.next() {
		rows.combine(t.factors[rows.positions[0]:], eta[rows.lo:rows.hi])
	}
}

func (t *tiling) multiply(rows *batch, residual, out []float64) {
	if rows.view.Sparse() {
		t.multiplySparse(rows, residual, out)
		return
	}
	for rows.next() {
		rows.dots(residual[rows.lo:rows.hi], out[rows.positions[0]:])
	}
}

func (t *tiling) cut(columns []Column, tiles int) {
	if t.cuts == nil {
		t.cuts = map[int]*cutColumn{}
	}
	t.listed = t.listed[:0]
	for i := range columns {
		c := &columns[i]
		if t.cuts[c.number] == nil {
			cut := &cutColumn{starts: make([]int32, tiles+1), level: indicatorLevel(c.values)}
			for tile := range tiles {
				start, _ := slices.BinarySearch(c.index, int32(tile*sparseTileRows))
				cut.starts[tile] = int32(start)
			}
			cut.starts[tiles], t.cuts[c.number] = int32(len(c.index)), cut
		}
		t.listed = append(t.listed, t.cuts[c.number])
	}
}

func (t *tiling) combineSparse(rows *batch, eta []float64) {
	tile := rows.lo / sparseTileRows
	for i, cut := range t.listed {
		switch c, lo, hi := &rows.columns[i], cut.starts[tile], cut.starts[tile+1]; {
		case t.factors[i] == 0:
		case cut.level != 0:
			kernel.IndicatorAdd(t.factors[i]*cut.level, c.index[lo:hi], eta)
		default:
			kernel.SparseAxpy(t.factors[i], c.index[lo:hi], c.values[lo:hi], eta)
		}
	}
}

func (t *tiling) multiplySparse(rows *batch, residual, out []float64) {
	tile := rows.lo / sparseTileRows
	for i, cut := range t.listed {
		if c, lo, hi := &rows.columns[i], cut.starts[tile], cut.starts[tile+1]; cut.level != 0 {
			out[i] = cut.level * kernel.IndicatorDot(c.index[lo:hi], residual)
		} else {
			out[i] = kernel.SparseDot(c.index[lo:hi], c.values[lo:hi], residual)
		}
	}
}

package passes

import (
	"cmp"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/tile"
	"github.com/riata-solver/riata/internal/solver/engine"
	"github.com/riata-solver/riata/internal/solver/engine/workset"
	"github.com/riata-solver/riata/internal/solver/sums"
)

// A frame is a working set, and its translation to the columns of a query. Those are
// not scaled, and are centred only if complete: z = (column - rest) scale.
type frame struct {
	rows   *Rows
	layout *workset.Layout
	set    workset.Set
	// intercepts counts the first blocks, which are one for each output or none.
	intercepts int

	// The query's columns, with the commonest first, of which head have an exact Hessian.
	columns []int32
	shifts  []float64
	head    int
	// By coefficient:
	places, outputs []int
	rests, scales   []float64
	norms           []float64
}

func newFrame(rows *Rows, layout *workset.Layout, intercept bool, blocks []int) *frame {
	f, x := &frame{rows: rows, layout: layout}, layout.X
	for ones := x.Columns([]int{x.Cols})[0]; intercept && f.intercepts < layout.Outputs; f.intercepts++ {
		ones.Output = f.intercepts
		f.set.AddUnpenalized(ones, -1-f.intercepts, 1)
	}
	f.set.Add(layout, blocks, 1)
	f.listColumns()
	place := make([]int32, x.Cols+1)
	for k, j := range f.columns {
		place[j] = int32(k + 1)
	}
	for i, c := range f.set.Coordinates {
		j, rest, scale := layout.ColumnOf(c), 0.0, 1.0
		if c >= 0 {
			rest, scale = x.Mean[j]-f.shifts[place[j]-1], x.Scale[j]
		}
		f.places, f.outputs = append(f.places, int(place[j])), append(f.outputs, f.set.Columns[i].Output)
		f.rests, f.scales, f.norms = append(f.rests, rest), append(f.scales, scale), append(f.norms, x.Norm(j))
	}
	f.chooseHead()
	return f
}

func (f *frame) listColumns() {
	entries := f.rows.entries
	for _, c := range f.set.Coordinates[f.intercepts:] {
		f.columns = append(f.columns, int32(f.layout.ColumnOf(c)))
	}
	slices.SortFunc(f.columns, func(a, b int32) int { return cmp.Or(cmp.Compare(entries[b], entries[a]), cmp.Compare(a, b)) })
	f.columns = slices.Compact(f.columns)
	f.shifts = make([]float64, len(f.columns))
	for k, j := range f.columns {
		f.shifts[k] = f.rows.shift(f.layout.X, int(j))
	}
}

func (f *frame) chooseHead() {
	const rowEntries = 20 // what a row's loss costs
	work, coefficients := rowEntries*f.rows.count, make([]int, len(f.columns)+1)
	for _, j := range f.columns {
		work += f.rows.entries[j]
	}
	for _, place := range f.places {
		coefficients[place]++
	}
	size := coefficients[0]
	for f.head = 1; f.head <= len(f.columns); f.head++ {
		size += coefficients[f.head]
		rare := f.rows.entries[f.columns[f.head-1]] < denseShare*f.rows.count
		if size > mostHead || tile.Triangle(f.layout.Outputs)*tile.Triangle(f.head+1) > mostGrams ||
			rare && float64(size) > max(leastHead, math.Sqrt(work/headDivisor)) {
			return
		}
	}
}

// blocks lists those of the set but the intercepts.
func (f *frame) blocks() (ids []int) {
	for _, b := range f.set.Blocks[f.intercepts:] {
		ids = append(ids, b.ID)
	}
	return ids
}

// query returns that of the loss and its gradient at some points.
func (f *frame) query(points ...[]float64) *sums.Query {
	outputs := f.layout.Outputs
	q := &sums.Query{Kind: sums.Evaluate, Rows: f.rows.Which, Columns: f.columns, Shifts: f.shifts, Stiffness: stiffness,
		Vectors: matrix.Vectors(len(points)*outputs, len(f.columns)+1)}
	for k, point := range points {
		for i, b := range point {
			v := q.Vectors[k*outputs+f.outputs[i]]
			v[f.places[i]] += b * f.scales[i]
			v[0] -= b * f.scales[i] * f.rests[i]
		}
	}
	return q
}

// gradient returns minus that of point k.
func (f *frame) gradient(e *sums.Evaluation, k int) []float64 {
	g, ones := make([]float64, f.set.Size()), e.Pulls(0)
	for i := range g {
		v := k*f.layout.Outputs + f.outputs[i]
		g[i] = (e.Pulls(f.places[i])[v] - f.rests[i]*ones[v]) * f.scales[i]
	}
	return g
}

// point returns coefficients of the set in the solvers' common form.
func (f *frame) point(b []float64) engine.Point {
	set := f.set
	set.B = b
	return engine.PointOf(f.layout, &set)
}

// coefficients is the inverse of point, as far as the set and the limits allow.
func (f *frame) coefficients(p engine.Point) []float64 {
	b := make([]float64, f.set.Size())
	copy(b[:f.intercepts], p.Intercepts)
	for _, block := range f.set.Blocks[f.intercepts:] {
		for i := block.Lo; i < block.Hi; i++ {
			if at, used := slices.BinarySearch(p.Columns, f.layout.ColumnOf(f.set.Coordinates[i])); used {
				b[i] = min(max(p.Values[at*f.layout.Outputs+f.outputs[i]], block.Lower), block.Upper)
			}
		}
	}
	return b
}

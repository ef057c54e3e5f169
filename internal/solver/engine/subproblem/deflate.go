package subproblem

import (
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/linalg"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
)

// A deflation takes the spikes out of the Hessian. Correlated columns have a few
// large eigenvalues that would set the pace of conjugate gradients, and anew after each kink.
//
// For one output the Hessian is about D + C'C, where D is diagonal and C holds the
// loadings of the spikes. With T for the inverse of D and I + C T C' = L L', its
// inverse is E'T E, for E = I - C' S' C T and S = L'^-1 (L + I)^-1 (Andrews 1968).
// E' cancels most of a step's image under C by moving the non-zero coefficients, so
// it still serves when the T between is replaced by a newer scaling.
type deflation struct {
	spikes
	byOutput [][]int // places in the live set
	parts    []deflatedPart
	// By live coefficient: T, and whether it is away from kinks and limits.
	scales []float64
	moving []bool
}

// A deflatedPart is outputs that have the same columns and the same T. Its vectors
// are over one output's live coefficients, with padding.
type deflatedPart struct {
	live  [][]int     // by output
	loads [][]float32 // C T^(1/2), by component
	// root is T^(1/2) for the coefficients that move, and otherwise 0. inverse is T^(-1/2).
	root, inverse []float64
	s, transposed [][]float32 // S and S', by row

	// Scratch.
	factor      linalg.Cholesky
	wide        []float64
	runs, small [][]float32 // by output
	cells       []float32
}

// prepare takes T as the live set has it now.
func (d *deflation) prepare(l *liveSet) {
	if d.rank == 0 {
		return
	}
	d.scales, d.moving = vector.Sized(d.scales, len(l.x)), vector.Sized(d.moving, len(l.x))
	l.scales(d.scales, d.moving)
	d.byOutput = vector.Sized(d.byOutput, d.outputs)
	for output := range d.byOutput {
		d.byOutput[output] = d.byOutput[output][:0]
	}
	for k, i := range l.positions {
		output := d.set.Columns[i].Output
		d.byOutput[output] = append(d.byOutput[output], k)
	}
	differs := func(live []int) bool {
		return !slices.EqualFunc(live, d.byOutput[0], func(a, b int) bool {
			return d.scales[a] == d.scales[b] && d.moving[a] == d.moving[b] && d.set.Columns[l.positions[a]].Same(&d.set.Columns[l.positions[b]])
		})
	}
	width := d.outputs
	if slices.ContainsFunc(d.byOutput[1:], differs) {
		width = 1
	}
	d.parts = vector.Sized(d.parts, d.outputs/width)
	d.x.Team.For(len(d.parts), func(_, k int) {
		d.parts[k].live = d.byOutput[k*width:][:width]
		d.load(&d.parts[k], k*width, l.positions)
		d.parts[k].invert()
	})
}

// zeroRows returns count zero rows of the padded length, in the memory of old.
func zeroRows(old [][]float32, count, length int) [][]float32 {
	rows := vector.Sized(old, count)
	for r, row := range rows {
		rows[r] = vector.Zeroed(row, kernel.PackedLength(length))
	}
	return rows
}

// load sets a part's vectors. A component weighs what the Hessian's diagonal makes
// of it, on average over the outputs.
func (d *deflation) load(p *deflatedPart, firstOutput int, positions []int) {
	h, live, weights := d.hessian, p.live[0], make([]float64, d.rank)
	for output := range p.live {
		var diagonal []float64
		if h.Diagonal != nil {
			diagonal = d.x.Run(h.Diagonal, firstOutput+output)
		}
		kernel.Axpy(h.Factor/float64(len(p.live)), d.components.Squares(diagonal), weights)
	}
	for r, weight := range weights {
		weights[r] = math.Sqrt(weight)
	}
	p.loads, p.runs = zeroRows(p.loads, d.rank, len(live)), zeroRows(p.runs, len(p.live), len(live))
	p.root, p.inverse, p.wide = vector.Zeroed(p.root, len(live)), vector.Sized(p.inverse, len(live)), vector.Sized(p.wide, len(live)*len(p.live))
	for at, k := range live {
		column, root := &d.set.Columns[positions[k]], math.Sqrt(d.scales[k])
		p.inverse[at] = 1 / root
		if d.moving[k] {
			p.root[at] = root
		}
		size := root * d.x.NormOf(column)
		for r, loading := range d.components.Loadings(column) {
			p.loads[r][at] = float32(loading * weights[r] * size)
		}
	}
}

// invert sets S. Only the coefficients that move count in C T C'.
func (p *deflatedPart) invert() {
	rank := len(p.loads)
	p.cells = vector.Sized(p.cells, rank*max(tileRank, len(p.live)))
	moving := zeroRows(p.small, tileRank, len(p.root))
	p.factor.Reset()
	for first := 0; first < rank; first += tileRank {
		some := moving[:min(tileRank, rank-first)]
		for r, row := range some {
			copy(row, p.loads[first+r])
		}
		for at, root := range p.root {
			for r := 0; root == 0 && r < len(some); r++ {
				some[r][at] = 0
			}
		}
		clear(p.cells)
		kernel.PackedDots(p.loads[:first+len(some)], some, 0, len(some[0]), p.cells)
		p.factor.Append(nil, len(some), func(r int, row []float64) {
			for c := range row {
				row[c] = float64(p.cells[c*len(some)+r-first])
			}
			row[r] += 1 + singleRounding*row[r]
		})
	}
	p.small = zeroRows(moving, len(p.live), rank)
	p.s, p.transposed = zeroRows(p.s, rank, rank), zeroRows(p.transposed, rank, rank)
	rows, column := p.factor.Rows(), make([]float64, rank)
	for c := range rank {
		clear(column)
		column[c] = 1
		for r := c; r < rank; r++ { // by L + I
			column[r] = (column[r] - kernel.Dot(rows[r][c:r], column[c:])) / (rows[r][r] + 1)
		}
		for r := rank - 1; r >= 0; r-- { // by L'
			column[r] /= rows[r][r]
			kernel.Axpy(-column[r], rows[r][:r], column)
			p.s[r][c], p.transposed[c][r] = float32(column[r]), float32(column[r])
		}
	}
}

// before sets out to E v.
func (d *deflation) before(v, out []float64) {
	d.each(func(p *deflatedPart) { p.apply(v, out, p.root, p.inverse, p.transposed) })
}

// after replaces v by E'v.
func (d *deflation) after(v []float64) {
	d.each(func(p *deflatedPart) { p.apply(v, v, p.inverse, p.root, p.s) })
}

func (d *deflation) each(visit func(*deflatedPart)) {
	d.x.Team.Chunks(len(d.parts), productCells/(d.rank*len(d.parts[0].root)+1), func(_, lo, hi int) {
		for k := lo; k < hi; k++ {
			visit(&d.parts[k])
		}
	})
}

// apply sets out to v - outer * (loads' s loads (inner * v)), for each output.
func (p *deflatedPart) apply(v, out, inner, outer []float64, s [][]float32) {
	count, width, rank := len(inner), len(p.live), len(s)
	if count == 0 {
		return
	}
	for output, live := range p.live {
		wide := p.wide[output*count:][:count]
		for at, k := range live[:count] {
			wide[at] = v[k] * inner[at]
		}
	}
	lo, hi := kernel.Range(p.wide)
	size, cells := max(hi, -lo, tiny), p.cells[:rank*width]
	for output, run := range p.runs {
		clear(run[count:])
		kernel.Narrow(run, p.wide[output*count:][:count], 1/size)
	}
	clear(cells)
	kernel.PackedDots(p.loads, p.runs, 0, kernel.PackedLength(count), cells)
	for output, small := range p.small {
		for r := range rank {
			small[r] = cells[r*width+output]
		}
		clear(p.runs[output])
	}
	clear(cells)
	kernel.PackedDots(s, p.small, 0, kernel.PackedLength(rank), cells)
	kernel.PackedCombine(p.loads, p.runs, 0, kernel.PackedLength(count), cells)
	for output, live := range p.live {
		run := p.runs[output][:count]
		for at, k := range live[:count] {
			out[k] = v[k] - size*float64(run[at])*outer[at]
		}
	}
}

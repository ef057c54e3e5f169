package classic

import (
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
)

// A design is the matrix A: some columns of a view, none constant, with
// each row times the root of its weight and each column divided by its norm.
type design struct {
	view    *matrix.View
	index   []int // of each column in the view
	columns []matrix.Column
	roots   []float64
	scale   []float64 // the reciprocals of the norms

	weighings      []matrix.Weighing
	perRow, perCol []float64
}

func newDesign(view *matrix.View, index []int) *design {
	d := &design{view: view, index: index, perRow: make([]float64, view.Rows)}
	d.columns, d.perCol = view.Columns(d.index), make([]float64, len(d.index))
	for _, j := range d.index {
		d.scale = append(d.scale, 1/view.Norm(j))
	}
	d.roots = slices.Repeat([]float64{1 / math.Sqrt(float64(view.Rows))}, view.Rows)
	for i, w := range view.Weights {
		d.roots[i] = math.Sqrt(w)
	}
	return d
}

// multiply sets dst to A x.
func (d *design) multiply(dst, x []float64) {
	kernel.Mul(d.perCol, d.scale, x)
	d.view.Combine(d.columns, d.perCol, dst)
	kernel.Mul(dst, d.roots, dst)
}

// correlate sets dst to A'r.
func (d *design) correlate(dst, r []float64) {
	kernel.Mul(d.perRow, d.roots, r)
	d.view.Dots(d.columns, d.perRow, dst)
	kernel.Mul(dst, d.scale, dst)
}

// column sets dst to column j.
func (d *design) column(dst []float64, j int) {
	d.columns[j].Expand(dst)
	kernel.Mul(dst, d.roots, dst)
	vector.Scale(dst, d.scale[j], dst)
}

// cross sets dst to the dot products of the listed columns with column j.
func (d *design) cross(dst []float64, list []int, j int) {
	d.column(d.perRow, j)
	kernel.Mul(d.perRow, d.roots, d.perRow)
	d.view.Dots(matrix.Pick(d.columns, list, nil), d.perRow, dst)
	for i, k := range list {
		dst[i] *= d.scale[k]
	}
}

// A residual is a vector r that meets one column a_j at a time, at the cost of
// that column's stored entries.
type residual struct {
	*design
	weighted *matrix.Residual
}

func (d *design) track(r []float64) residual {
	factor := 1.0
	if d.view.Weights == nil {
		factor /= float64(d.view.Rows)
	}
	weighted := d.view.NewResidual(1, d.view.Weights, factor)
	kernel.Mul(d.perRow, d.roots, r)
	weighted.Set(d.perRow)
	for j := len(d.weighings); j < len(d.columns); j++ {
		d.weighings = append(d.weighings, weighted.Weigh(&d.columns[j]))
	}
	return residual{d, weighted}
}

// dot returns a_j'r.
func (r residual) dot(j int) float64 {
	return r.scale[j] * r.weighted.Dot(&r.columns[j], r.weighings[j])
}

// subtract takes t a_j from r.
func (r residual) subtract(j int, t float64) {
	r.weighted.Move(&r.columns[j], r.weighings[j], t*r.scale[j])
}

package subproblem

import (
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
)

// An implicitModel keeps the model's residual and never forms the Hessian, so
// its memory is linear in the working set.
//
// Where the loss couples rows or classes, single moves act by the Hessian's
// diagonal bound, which is a descent step too, and settle corrects the residual.
type implicitModel struct {
	*data
	residual  *matrix.Residual
	weighings []matrix.Weighing

	// For a coupled loss: the residual when last settled, and the moves since.
	settled, moved []float64
	unsettled      bool

	stacked, change, g, values []float64
	newRows                    [][]float64
	// The columns of the last active set, and the cost of a pass over them.
	picked       []matrix.Column
	pickedActive []int
	pickedCost   float64
}

// forget discards what depends on the Hessian.
func (m *implicitModel) forget() { m.residual, m.weighings = nil, m.weighings[:0] }

func (m *implicitModel) start(residual []float64) {
	if m.residual == nil {
		m.residual = m.x.NewResidual(m.outputs, m.hessian.Diagonal, m.hessian.Factor)
	}
	known, size := len(m.weighings), m.set.Size()
	m.weighings = slices.Grow(m.weighings, size-known)[:size]
	m.x.Team.Chunks(size-known, taskColumns, func(_, lo, hi int) {
		for i := known + lo; i < known+hi; i++ {
			m.weighings[i] = m.residual.Weigh(&m.set.Columns[i])
		}
	})
	m.picked, m.pickedActive = m.picked[:0], m.pickedActive[:0]
	m.g, m.moved = vector.Zeroed(m.g, size), vector.Zeroed(m.moved, size)
	m.change, m.stacked = vector.Zeroed(m.change, len(residual)), vector.Zeroed(m.stacked, len(residual))
	m.setResidual(residual)
}

func (m *implicitModel) setResidual(residual []float64) {
	m.residual.Set(residual)
	if m.hessian.Product != nil {
		m.settled, m.unsettled = append(m.settled[:0], residual...), false
	}
}

func (m *implicitModel) keep(kept []int) { m.weighings = vector.Compact(m.weighings, kept) }

func (m *implicitModel) gradient(i int) float64 {
	m.cellsRead += cellCost(m.x, m.set.Columns[i].Stored(), 1)
	return m.residual.Dot(&m.set.Columns[i], m.weighings[i])
}

func (m *implicitModel) gradients(active []int) []float64 {
	m.residual.Get(m.stacked)
	if active == nil {
		m.x.Dots(m.set.Columns, m.stacked, m.g)
	} else {
		m.dots(active, m.stacked, m.g)
	}
	return m.g
}

// dots sets out, on the active set, to the products of the columns with stacked.
func (m *implicitModel) dots(active []int, stacked, out []float64) {
	if !slices.Equal(active, m.pickedActive) {
		m.picked, m.pickedActive = matrix.Pick(m.set.Columns, active, m.picked), append(m.pickedActive[:0], active...)
		m.pickedCost = cellCost(m.x, matrix.Entries(m.picked), len(active))
	}
	m.values = vector.Sized(m.values, len(active))
	m.x.Dots(m.picked, stacked, m.values)
	for k, i := range active {
		out[i] = m.values[k]
	}
	m.cellsRead += m.pickedCost
}

func (m *implicitModel) diagonal(i int) float64 { return m.weighings[i].Curvature }

func (m *implicitModel) submatrix(lo, hi int) [][]float64 {
	columns, part := m.set.Columns[lo:hi], matrix.Vectors(hi-lo, hi-lo)
	for at := 0; at < len(columns); at += fullBatch {
		some := columns[at:min(len(columns), at+fullBatch)]
		m.x.Cross(columns, curvedColumns(m.x, m.outputs, some, &m.buffers, m.hessian.ApplyDiagonal), part[at:], 0)
	}
	return part
}

func (m *implicitModel) lowerRows(active []int, first int) func(int, []float64) {
	columns := matrix.Pick(m.set.Columns, active, nil)
	if len(m.newRows) < len(active)-first || len(m.newRows[0]) < len(active) {
		m.newRows = matrix.Vectors(max(len(m.newRows), len(active)-first), len(active)+len(active)/2)
	}
	for lo := first; lo < len(active) && !m.budget.Cancelled(); lo += m.batch() {
		hi := min(len(active), lo+m.batch())
		m.x.Cross(columns[:hi], curvedColumns(m.x, m.outputs, columns[lo:hi], &m.buffers, m.hessian.Apply), m.newRows[lo-first:], 0)
	}
	return func(row int, entries []float64) { copy(entries, m.newRows[row-first]) }
}

// curve returns the Hessian of the loss times X v.
func (m *implicitModel) curve(v []float64) []float64 {
	m.x.Combine(m.set.Columns, v, m.change)
	m.hessian.Apply(m.change)
	m.cellsRead += m.pickedCost
	return m.change
}

func (m *implicitModel) product(active []int, v, out []float64) { m.dots(active, m.curve(v), out) }

func (m *implicitModel) curvature(positions []int, values []float64) float64 {
	m.x.Combine(matrix.Pick(m.set.Columns, positions, nil), values, m.stacked)
	copy(m.change, m.stacked)
	m.hessian.Apply(m.change)
	return kernel.Dot(m.stacked, m.change)
}

func (m *implicitModel) move(i int, step float64) {
	m.residual.Move(&m.set.Columns[i], m.weighings[i], step)
	m.cellsRead += cellCost(m.x, m.set.Columns[i].Stored(), 1)
	if m.hessian.Product != nil {
		m.moved[i], m.unsettled = m.moved[i]+step, true
	}
}

func (m *implicitModel) moveActive(_ []int, v, _ []float64, length float64) {
	m.residual.Get(m.stacked)
	kernel.Axpy(-length, m.curve(v), m.stacked)
	m.setResidual(m.stacked)
}

func (m *implicitModel) settle() {
	if m.unsettled {
		kernel.Axpy(-1, m.curve(m.moved), m.settled)
		clear(m.moved)
		m.setResidual(m.settled)
	}
}

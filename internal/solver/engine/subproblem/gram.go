package subproblem

import (
	"math"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/solver/engine/effort"
)

// This stops compiling if a Gram matrix could have more columns than its row lists can number.
const _ = uint(matrix.MaxListed - largestGram)

// A gramModel stores the Hessian of the working set, so that no step touches
// the rows of the data.
type gramModel struct {
	*data
	storage [][]float64 // square, with room to grow
	rows    [][]float64 // the part in use
	g       []float64
	byRow   matrix.RowLists

	picked [][]float64
	values []float64
	listed []int
}

// release gives up the Hessian's memory.
func (m *gramModel) release() { *m = gramModel{data: m.data} }

// forget discards the Hessian, but not its memory.
func (m *gramModel) forget() { m.rows = m.rows[:0] }

func (m *gramModel) start(_ []float64) {
	m.g = append(m.g[:0], m.set.G...)
	size, known := m.set.Size(), len(m.rows)
	if size > len(m.storage) {
		room := max(size, min(size+size/2+gramHeadroom, m.outputs*(m.x.Cols+1), m.gramLimit(size)))
		m.storage = matrix.Vectors(room, room)
		m.x.Team.Chunks(known, 1+copyCells/room, func(_, lo, hi int) {
			for i := lo; i < hi; i++ {
				copy(m.storage[i], m.rows[i])
			}
		})
	}
	m.resize(size)
	m.budget.Count(effort.GramRows, size-known)
	if m.crossesByRow() && known < size {
		m.x.SparseCross(&m.byRow, m.set.Columns, known, m.outputs, m.hessian.Diagonal, m.hessian.Factor, m.rows)
		m.mirror(known, size)
		return
	}
	batch := m.batch()
	for lo := known; lo < size && !m.budget.Cancelled(); lo += batch {
		hi := min(size, lo+batch)
		curved := curvedColumns(m.x, m.outputs, m.set.Columns[lo:hi], &m.buffers, m.hessian.Apply)
		m.x.Cross(m.set.Columns[:hi], curved, m.rows[lo:hi], 0)
		m.mirror(lo, hi)
	}
}

// correct makes up for an old Hessian. It adds correction to the gradient, and
// shifts that so that the guessed step changes it as guessed, where that is known.
func (m *gramModel) correct(correction []float64, guess Guess) {
	kernel.Axpy(1, correction, m.g)
	step, change := guess.Step, guess.Gradient
	if len(change) != len(m.g) {
		return
	}
	m.listed = m.listed[:0]
	for i, c := range change {
		if !math.IsNaN(c) {
			m.listed = append(m.listed, i)
		}
	}
	for k, curved := range m.dots(m.listed, step) {
		m.g[m.listed[k]] += change[m.listed[k]] + curved
	}
}

func (m *gramModel) resize(size int) {
	m.rows = m.rows[:0]
	for _, row := range m.storage[:size] {
		m.rows = append(m.rows, row[:size])
	}
}

// mirror copies rows lo to hi, below the diagonal, to the same columns.
func (m *gramModel) mirror(lo, hi int) {
	m.x.Team.Chunks(hi, mirrorCells/(hi-lo)+mirrorTile, func(_, from, to int) {
		for first := max(lo, from+1); first < hi; first += mirrorTile {
			sources := m.rows[first:min(first+mirrorTile, hi)]
			for i := from; i < min(to, first+len(sources)); i++ {
				target := m.rows[i][first:][:len(sources)]
				for k := max(0, i+1-first); k < len(sources); k++ {
					target[k] = sources[k][i]
				}
			}
		}
	})
}

// rescale multiplies the Hessian.
func (m *gramModel) rescale(factor float64) {
	for _, row := range m.rows {
		kernel.Affine(row, row, 0, factor)
	}
}

func (m *gramModel) keep(kept []int) {
	size := 0
	for size < len(kept) && kept[size] < len(m.rows) {
		size++
	}
	m.x.Team.Chunks(size, taskColumns, func(_, lo, hi int) {
		for _, from := range kept[lo:hi] {
			vector.Compact(m.rows[from], kept)
		}
	})
	for to, from := range kept[:size] {
		m.storage[to], m.storage[from] = m.storage[from], m.storage[to]
	}
	m.resize(size)
}

func (m *gramModel) gradient(i int) float64      { return m.g[i] }
func (m *gramModel) gradients(_ []int) []float64 { return m.g }
func (m *gramModel) diagonal(i int) float64      { return m.rows[i][i] }
func (m *gramModel) settle()                     {}

func (m *gramModel) submatrix(lo, hi int) [][]float64 {
	part := matrix.Vectors(hi-lo, hi-lo)
	for k := range part {
		copy(part[k], m.rows[lo+k][lo:hi])
	}
	return part
}

func (m *gramModel) lowerRows(active []int, _ int) func(int, []float64) {
	return func(row int, entries []float64) {
		hessian := m.rows[active[row]]
		for column, j := range active[:len(entries)] {
			entries[column] = hessian[j]
		}
	}
}

// dots returns the products of the listed rows with v.
func (m *gramModel) dots(list []int, v []float64) []float64 {
	m.picked, m.values = m.picked[:0], vector.Sized(m.values, len(list))
	for _, i := range list {
		m.picked = append(m.picked, m.rows[i])
	}
	m.x.Team.Chunks(len(list), (productCells/len(v)+8)&^7, func(_, lo, hi int) {
		kernel.Dots(m.picked[lo:hi], 0, v, m.values[lo:hi])
	})
	m.cellsRead += float64(len(list) * len(v))
	return m.values
}

func (m *gramModel) product(active []int, v, out []float64) {
	for k, value := range m.dots(active, v) {
		out[active[k]] = value
	}
}

func (m *gramModel) curvature(positions []int, values []float64) (total float64) {
	for a, i := range positions {
		for b, j := range positions {
			total += values[a] * m.rows[i][j] * values[b]
		}
	}
	return total
}

func (m *gramModel) move(i int, step float64) {
	kernel.Axpy(-step, m.rows[i], m.g)
	m.cellsRead += 2 * float64(len(m.g))
}

func (m *gramModel) moveActive(active []int, v, hv []float64, length float64) {
	m.listed = m.listed[:0]
	for i := range m.g {
		if len(active) > 0 && active[0] == i {
			m.g[i], active = m.g[i]-length*hv[i], active[1:]
		} else {
			m.listed = append(m.listed, i)
		}
	}
	for k, value := range m.dots(m.listed, v) {
		m.g[m.listed[k]] -= length * value
	}
}

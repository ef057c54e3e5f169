// Package linalg holds dense factorizations built on the tuned kernels. A
// matrix is a slice of rows.
package linalg

import (
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/kernel"
	"github.com/riata-solver/riata/internal/parallel"
)

// A Cholesky is the factor L of a positive semidefinite matrix A = LL' that can
// gain and lose rows. The zero value factors an empty matrix.
//
// A row that depends on earlier ones gets a tiny pivot in place of zero. Solving
// then gives a very long step along the null direction if the right-hand side
// has a component there, and otherwise leaves that unknown at zero.
type Cholesky struct {
	rows     [][]float64 // row i has i+1 entries
	diagonal []float64   // of A
	inverse  []float64   // reciprocals of the pivots
	spare    [][]float64
	rotation []rotation
}

type rotation struct{ c, s float64 }

// pivotFloor is the least squared pivot, relative to the diagonal of A.
const pivotFloor = 1e-13

// tile is the number of rows that the kernels handle at once.
const tile = 4

// Size returns the number of rows.
func (f *Cholesky) Size() int { return len(f.rows) }

// Reset empties the factor, keeping its memory.
func (f *Cholesky) Reset() { f.truncate(0) }

func (f *Cholesky) truncate(size int) {
	for _, row := range slices.Backward(f.rows[size:]) {
		f.spare = append(f.spare, row)
	}
	f.rows, f.diagonal, f.inverse = f.rows[:size], f.diagonal[:size], f.inverse[:size]
}

// Scale multiplies A by a positive factor.
func (f *Cholesky) Scale(factor float64) {
	root := math.Sqrt(factor)
	for i, row := range f.rows {
		kernel.Affine(row, row, 0, root)
		f.diagonal[i], f.inverse[i] = f.diagonal[i]*factor, 1/row[i]
	}
}

// Independence returns the share of row i's diagonal that earlier rows do not explain.
func (f *Cholesky) Independence(i int) float64 { return f.rows[i][i] * f.rows[i][i] / f.diagonal[i] }

// Singular reports whether any row depends on earlier ones.
func (f *Cholesky) Singular() bool {
	for i := range f.rows {
		if f.dependent(i) {
			return true
		}
	}
	return false
}

func (f *Cholesky) dependent(i int) bool {
	return 10*pivotFloor*f.diagonal[i]*f.inverse[i]*f.inverse[i] >= 1
}

// Append adds count rows. fill, which is called concurrently, writes row i of A
// up to and including its diagonal.
func (f *Cholesky) Append(team *parallel.Team, count int, fill func(i int, row []float64)) {
	const panel, perTask = 96, 12
	for end := f.Size() + count; f.Size() < end; {
		first := f.Size()
		for i := first; i < min(end, first+panel); i++ {
			f.rows = append(f.rows, f.newRow(i+1))
			f.diagonal, f.inverse = append(f.diagonal, 0), append(f.inverse, 0)
		}
		fresh := f.rows[first:]
		size := perTask
		if first*first*len(fresh) > 1<<20 {
			size = min(2*perTask, (len(fresh)+3*team.Size()-1)/(3*team.Size())*3)
		}
		team.Chunks(len(fresh), size, func(_, lo, hi int) {
			for i := first + lo; i < first+hi; i++ {
				fill(i, f.rows[i])
				f.diagonal[i] = f.rows[i][i]
			}
			f.eliminate(fresh[lo:hi], 0, first)
		})
		f.finish(first)
	}
}

func (f *Cholesky) newRow(length int) []float64 {
	if last := len(f.spare) - 1; last >= 0 {
		row := f.spare[last]
		f.spare = f.spare[:last]
		if cap(row) >= length {
			return row[:length]
		}
	}
	return make([]float64, length, length+8)
}

// eliminate completes entries from to to of the targets, given their earlier
// entries and the factor's rows up to to.
func (f *Cholesky) eliminate(targets [][]float64, from, to int) {
	cells := make([]float64, tile*len(targets))
	var sums [tile][]float64
	for k := range sums {
		sums[k] = cells[k*len(targets):][:len(targets)]
	}
	for lo := from; lo < to; lo += tile {
		known := f.rows[lo:min(to, lo+tile)]
		clear(cells)
		kernel.Cross(known, targets, 0, lo, sums[:len(known)], 0)
		for k, row := range known {
			inverse, near := f.inverse[lo+k], row[lo:lo+k]
			for t, target := range targets {
				value := target[lo+k] - sums[k][t]
				for c, entry := range near {
					value -= entry * target[lo+c]
				}
				target[lo+k] = value * inverse
			}
		}
	}
}

// finish factors the corner of the rows from first on.
func (f *Cholesky) finish(first int) {
	for lo := first; lo < len(f.rows); lo += tile {
		hi := min(len(f.rows), lo+tile)
		for i := lo; i < hi; i++ {
			row := f.rows[i]
			for c := lo; c < i; c++ {
				row[c] = (row[c] - kernel.Dot(row[:c], f.rows[c])) * f.inverse[c]
			}
			// A negative square is rounding noise. Keeping its size stops the
			// noise in later rows from being magnified.
			square := math.Abs(row[i] - kernel.Dot(row[:i], row))
			row[i] = math.Sqrt(max(square, pivotFloor*f.diagonal[i], 1e-300))
			f.inverse[i] = 1 / row[i]
		}
		if hi < len(f.rows) {
			f.eliminate(f.rows[hi:], lo, hi)
		}
	}
}

// Solve overwrites x with the solution of A u = x. A dependent row counts as
// consistent if it is met to within noise times the root of its diagonal.
func (f *Cholesky) Solve(x []float64, noise float64) {
	f.forward(x, noise)
	f.backward(x)
}

func (f *Cholesky) forward(x []float64, noise float64) {
	start := slices.IndexFunc(x, func(v float64) bool { return v != 0 })
	if start < 0 {
		return
	}
	var sums [tile]float64
	for lo := start; lo < len(f.rows); lo += tile {
		rows := f.rows[lo:min(len(f.rows), lo+tile)]
		kernel.Dots(rows, start, x[start:lo], sums[:len(rows)])
		for k, row := range rows {
			i := lo + k
			value := x[i] - sums[k]
			for c := lo; c < i; c++ {
				value -= row[c] * x[c]
			}
			if f.dependent(i) && value*value <= noise*noise*f.diagonal[i] {
				value = 0
			}
			x[i] = value * f.inverse[i]
		}
	}
}

func (f *Cholesky) backward(x []float64) {
	// A dependent row that was met stays at 0. Dividing by its pivot would
	// magnify the rounding errors of later rows.
	var held []int
	for i, value := range x {
		if value == 0 && f.dependent(i) {
			held = append(held, i)
		}
	}
	var weights [tile]float64
	for hi := len(f.rows); hi > 0; hi -= tile {
		lo := max(0, hi-tile)
		for i := hi - 1; i >= lo; i-- {
			if last := len(held) - 1; last >= 0 && held[last] == i {
				x[i], held = 0, held[:last]
			}
			x[i] *= f.inverse[i]
			weights[i-lo] = -x[i]
			for c := lo; c < i; c++ {
				x[c] -= f.rows[i][c] * x[i]
			}
		}
		kernel.Combine(f.rows[lo:hi], 0, weights[:hi-lo], x[:lo])
	}
}

// Remove deletes row and column i of A. Each later row of L is then one entry
// too long, and Givens rotations of neighbouring columns shorten it.
func (f *Cholesky) Remove(i int) {
	f.spare = append(f.spare, f.rows[i])
	f.rows = slices.Delete(f.rows, i, i+1)
	f.diagonal, f.inverse = slices.Delete(f.diagonal, i, i+1), slices.Delete(f.inverse, i, i+1)
	f.rotation = f.rotation[:0]
	for lo := i; lo < len(f.rows); lo += tile {
		rows, done := f.rows[lo:min(len(f.rows), lo+tile)], 0
		if len(rows) == tile {
			done = len(f.rotation)
			rotateFour(f.rotation, rows[0][i:], rows[1][i:], rows[2][i:], rows[3][i:])
		}
		for k, row := range rows {
			for c, g := range f.rotation[done:] {
				pair := row[i+done+c:]
				pair[0], pair[1] = g.c*pair[0]+g.s*pair[1], g.c*pair[1]-g.s*pair[0]
			}
			last := lo + k
			pivot := math.Sqrt(row[last]*row[last] + row[last+1]*row[last+1])
			f.rotation = append(f.rotation, rotation{row[last] / pivot, row[last+1] / pivot})
			row[last], f.inverse[last], f.rows[last] = pivot, 1/pivot, row[:last+1]
		}
	}
}

// rotateFour applies rotation k to entries k and k+1 of four rows, whose
// independent recurrences hide each other's latency.
func rotateFour(rotations []rotation, a, b, c, d []float64) {
	n := len(rotations)
	a, b, c, d = a[:n+1], b[:n+1], c[:n+1], d[:n+1]
	carryA, carryB, carryC, carryD := a[0], b[0], c[0], d[0]
	for k, g := range rotations {
		nextA, nextB, nextC, nextD := a[k+1], b[k+1], c[k+1], d[k+1]
		a[k], carryA = g.c*carryA+g.s*nextA, g.c*nextA-g.s*carryA
		b[k], carryB = g.c*carryB+g.s*nextB, g.c*nextB-g.s*carryB
		c[k], carryC = g.c*carryC+g.s*nextC, g.c*nextC-g.s*carryC
		d[k], carryD = g.c*carryD+g.s*nextD, g.c*nextD-g.s*carryD
	}
	a[n], b[n], c[n], d[n] = carryA, carryB, carryC, carryD
}

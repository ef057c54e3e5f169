// Package linalg holds dense factorizations built on the tuned kernels. A
// matrix is a slice of rows.
package linalg

import (
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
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
	// Scratch.
	rotation   []rotation
	held       []int
	bandValues [band]float64
}

// pivotFloor is the least squared pivot, relative to the diagonal of A.
const pivotFloor = 1e-13

// tile is the number of rows that the kernels handle at once.
const tile = 4

// panel is the most rows that are appended at once.
const panel = 96

// Solves and removals take the rows in bands. Only the triangle at the end of
// a band must be done in order; the rest is shared out, in tasks of about
// bandTask entries.
const band, bandTask = 64, 12 << 10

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
	const perTask = 12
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
	var cells [panel * tile]float64
	var sums [panel][]float64
	for t := range targets {
		sums[t] = cells[t*tile:][:tile]
	}
	for lo := from; lo < to; lo += tile {
		known := f.rows[lo:min(to, lo+tile)]
		clear(cells[:tile*len(targets)])
		kernel.Cross(targets, known, 0, lo, sums[:len(targets)], 0)
		if len(known) == tile {
			substituteFour(known, f.inverse[lo:], lo, targets, cells[:])
			continue
		}
		for k, row := range known {
			for t, target := range targets {
				target[lo+k] = (target[lo+k] - sums[t][k] - kernel.Dot(row[lo:lo+k], target[lo:])) * f.inverse[lo+k]
			}
		}
	}
}

// substituteFour solves for four entries of each target from at on, given the
// products of its earlier entries with the four rows.
func substituteFour(rows [][]float64, inverse []float64, at int, targets [][]float64, sums []float64) {
	b, c, d := rows[1][at:][:1], rows[2][at:][:2], rows[3][at:][:3]
	scale := (*[tile]float64)(inverse)
	for t, target := range targets {
		x, sum := (*[tile]float64)(target[at:]), (*[tile]float64)(sums[tile*t:])
		x0 := (x[0] - sum[0]) * scale[0]
		x1 := (x[1] - sum[1] - b[0]*x0) * scale[1]
		x2 := (x[2] - sum[2] - c[0]*x0 - c[1]*x1) * scale[2]
		x[0], x[1], x[2], x[3] = x0, x1, x2, (x[3]-sum[3]-d[0]*x0-d[1]*x1-d[2]*x2)*scale[3]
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

// Rows returns those of L, each up to its diagonal. They must not be changed.
func (f *Cholesky) Rows() [][]float64 { return f.rows }

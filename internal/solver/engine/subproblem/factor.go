package subproblem

import (
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/linalg"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/solver/engine/effort"
)

// An activeFactor is a Cholesky factor of the model's Hessian plus the convex
// part of the penalty's, which follows the active set as it changes.
type activeFactor struct {
	*data
	active   *activeSet
	cholesky linalg.Cholesky
	// By row: its coefficient, and the penalty's curvature when it was added.
	positions []int
	curvature []float64
	// overrun is the cost of the iterations spent for want of a new factor.
	overrun float64
	// shift, if set, is the share by which the diagonal of unpenalized
	// coefficients is inflated, because they are close to dependent.
	shift float64

	// Scratch.
	present []bool
	packed  []float64
}

func (f *activeFactor) size() int      { return f.cholesky.Size() }
func (f *activeFactor) singular() bool { return f.cholesky.Singular() }
func (f *activeFactor) shifted() bool  { return f.shift > 0 }

func (f *activeFactor) reset() {
	f.cholesky.Reset()
	f.positions, f.curvature, f.overrun = f.positions[:0], f.curvature[:0], 0
}

func (f *activeFactor) rescale(ratio float64) {
	f.cholesky.Scale(ratio)
	kernel.Affine(f.curvature, f.curvature, 0, ratio)
}

// stale reports whether the penalty's curvature has changed since a row was added.
func (f *activeFactor) stale() bool {
	for row, i := range f.positions {
		if f.active.has(i) && f.curvature[row] != max(f.active.curvature[i], 0) {
			return true
		}
	}
	return false
}

// shiftIfDependent looks for a null direction that no kink would stop. If there
// is one it empties the factor, to be rebuilt with a shift, and reports true.
func (f *activeFactor) shiftIfDependent() bool {
	count := 0
	for row, i := range f.positions {
		if f.shifted() || !f.active.unpenalized(i) {
			continue
		}
		count++
		if count >= f.stackedRows() || f.cholesky.Independence(row) < dependentPivot {
			f.shift = dependentShift
			f.reset()
			return true
		}
	}
	return false
}

// drop removes the coefficients that leaving accepts, or all if a new factor costs less.
func (f *activeFactor) drop(leaving func(i int) bool, refactorCost func(size int) float64) {
	var rows []int
	var cost float64
	for row, i := range slices.Backward(f.positions) {
		if leaving(i) {
			below := float64(len(f.positions) - row - len(rows))
			rows, cost = append(rows, row), cost+removalCost*below*below
		}
	}
	if cost > refactorCost(len(f.positions)-len(rows)) {
		f.reset()
		return
	}
	for _, row := range rows {
		f.cholesky.Remove(f.x.Team, row)
		f.positions, f.curvature = slices.Delete(f.positions, row, row+1), slices.Delete(f.curvature, row, row+1)
	}
}

// keep follows the removal of columns from the working set.
func (f *activeFactor) keep(kept []int, refactorCost func(size int) float64) {
	f.drop(func(i int) bool {
		_, stays := slices.BinarySearch(kept, i)
		return !stays
	}, refactorCost)
	for row, i := range f.positions {
		f.positions[row], _ = slices.BinarySearch(kept, i)
	}
}

// update makes the rows those of the active set.
func (f *activeFactor) update(m model, refactorCost func(size int) float64) {
	f.drop(func(i int) bool { return !f.active.has(i) }, refactorCost)
	f.present = vector.Zeroed(f.present, f.set.Size())
	for _, i := range f.positions {
		f.present[i] = true
	}
	known := len(f.positions)
	for _, i := range f.active.free {
		if !f.present[i] {
			f.positions, f.curvature = append(f.positions, i), append(f.curvature, max(f.active.curvature[i], 0))
		}
	}
	f.budget.Count(effort.FactorRows, len(f.positions)-known)
	for ; known < len(f.positions); known += maxBatch {
		end := min(len(f.positions), known+maxBatch)
		copyRow := m.lowerRows(f.positions[:end], known)
		f.cholesky.Append(f.x.Team, end-known, func(row int, entries []float64) {
			copyRow(row, entries)
			f.addPenalty(row, entries)
		})
	}
}

// addPenalty adds the penalty's convex part to a new row of the factored matrix.
func (f *activeFactor) addPenalty(row int, entries []float64) {
	a, i := f.active, f.positions[row]
	entries[row] += f.curvature[row]
	if a.unpenalized(i) {
		entries[row] *= 1 + f.shift
	}
	// With groups the factor is new, so each group's rows are adjacent.
	k, found := slices.BinarySearchFunc(a.groups, i, func(g activeGroup, i int) int { return max(0, g.lo-i) + min(0, g.hi-1-i) })
	for column := row; found && column >= 0 && f.positions[column] >= a.groups[k].lo; column-- {
		entries[column] += a.groups[k].convexRadial * a.point[i] * a.point[f.positions[column]]
	}
}

// solve sets out, on the active set, to the inverse of the factored matrix times v.
func (f *activeFactor) solve(v, out []float64, noise float64) {
	f.packed = f.packed[:0]
	for _, i := range f.positions {
		f.packed = append(f.packed, v[i])
	}
	f.cholesky.Solve(f.x.Team, f.packed, noise)
	for row, i := range f.positions {
		out[i] = f.packed[row]
	}
}

package linalg

import (
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
)

// Solve overwrites x with the solution of A u = x. A dependent row counts as
// consistent if it is met to within noise times the root of its diagonal.
func (f *Cholesky) Solve(team *parallel.Team, x []float64, noise float64) {
	start := slices.IndexFunc(x, func(v float64) bool { return v != 0 })
	if start < 0 {
		return
	}
	for lo := start; lo < len(f.rows); lo += band {
		hi := min(len(f.rows), lo+band)
		if lo > start {
			f.subtractSolved(team, x, start, lo, hi)
		}
		f.forward(x, lo, hi, noise)
	}
	// A dependent row that was met stays at 0. Dividing by its pivot would
	// magnify the rounding errors of later rows.
	f.held = f.held[:0]
	for i, value := range x {
		if value == 0 && f.dependent(i) {
			f.held = append(f.held, i)
		}
	}
	for hi := len(f.rows); hi > 0; hi -= band {
		lo := max(0, hi-band)
		if f.backward(x, lo, hi); lo > 0 {
			// Combine gives the same bits wherever the range is cut.
			team.Chunks(lo, max(bandTask/band, (lo/team.Size()+8)&^7), func(_, from, to int) {
				kernel.Combine(f.rows[lo:hi], from, f.bandValues[:hi-lo], x[from:to])
			})
		}
	}
}

// subtractSolved takes from rows lo to hi the part of the unknowns from start to lo.
func (f *Cholesky) subtractSolved(team *parallel.Team, x []float64, start, lo, hi int) {
	team.Chunks(hi-lo, max(16, (bandTask/(lo-start)+tile)&^(tile-1)), func(_, from, to int) {
		kernel.Dots(f.rows[lo+from:lo+to], start, x[start:lo], f.bandValues[from:to])
	})
	kernel.Axpy(-1, f.bandValues[:hi-lo], x[lo:hi])
}

// forward solves the triangle of L from row first to end.
func (f *Cholesky) forward(x []float64, first, end int, noise float64) {
	var sums [tile]float64
	for lo := first; lo < end; lo += tile {
		rows := f.rows[lo:min(end, lo+tile)]
		kernel.Dots(rows, first, x[first:lo], sums[:len(rows)])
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

// backward solves the same triangle of L', and leaves minus its unknowns in bandValues.
func (f *Cholesky) backward(x []float64, first, end int) {
	for hi := end; hi > first; hi -= tile {
		lo := max(first, hi-tile)
		for i := hi - 1; i >= lo; i-- {
			if last := len(f.held) - 1; last >= 0 && f.held[last] == i {
				x[i], f.held = 0, f.held[:last]
			}
			x[i] *= f.inverse[i]
			f.bandValues[i-first] = -x[i]
			for c := lo; c < i; c++ {
				x[c] -= f.rows[i][c] * x[i]
			}
		}
		kernel.Combine(f.rows[lo:hi], first, f.bandValues[lo-first:], x[first:lo])
	}
}

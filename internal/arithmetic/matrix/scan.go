package matrix

import (
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
)

// Scan estimates z_j'run for every column: the true value is within slack[j] of
// estimate[j]. Columns marked in skip, which may be nil, need not be estimated.
func (v *View) Scan(run []float64, skip []bool, estimate, slack []float64) {
	switch {
	case v.source.sketch != nil:
		r := v.round(run)
		v.Team.Chunks(v.Cols, (8*taskCells/v.Rows+8)&^7, func(_, lo, hi int) {
			s := v.source.sketch
			kernel.CodeDots(s.codes[lo*s.stride:hi*s.stride], v.levels, estimate[lo:hi])
			for j := lo; j < hi; j++ {
				estimate[j], slack[j] = r.read(&s.columns[j], estimate[j], v.Mean[j], v.Scale[j])
			}
		})
	case v.Sparse():
		v.scanSparse(run, skip, estimate)
		clear(slack)
	default:
		v.ScanSome(run, v.unskipped(skip), estimate, slack)
	}
}

// ScanSome is Scan for the listed columns alone.
func (v *View) ScanSome(run []float64, list []int, estimate, slack []float64) {
	switch {
	case len(list) == 0:
	case v.source.sketch != nil:
		r := v.round(run)
		v.Team.Chunks(len(list), 2*taskCells/v.Rows, func(worker, lo, hi int) { v.rescan(r, list[lo:hi], v.packed[worker], estimate, slack) })
	case v.Sparse():
		sum := kernel.Sum(run)
		v.Team.Chunks(len(list), 128, func(_, lo, hi int) {
			for _, j := range list[lo:hi] {
				c := v.column(j)
				estimate[j], slack[j] = c.standardize(c.rawDot(run), sum), 0
			}
		})
	default:
		for some := range slices.Chunk(list, 512) {
			v.listed, v.products = v.appendColumns(v.listed[:0], some), slices.Grow(v.products[:0], len(some))[:len(some)]
			v.Dots(v.listed, run, v.products)
			for k, j := range some {
				estimate[j], slack[j] = v.products[k], 0
			}
		}
	}
}

func (v *View) unskipped(skip []bool) []int {
	list := make([]int, 0, v.Cols)
	for j := range v.Cols {
		if skip == nil || !skip[j] {
			list = append(list, j)
		}
	}
	return list
}

// AllColumns returns every column, for output 0.
func (v *View) AllColumns() []Column { return v.Columns(v.unskipped(nil)) }

func (v *View) scanSparse(run []float64, skip []bool, estimate []float64) {
	m, sum := v.source, kernel.Sum(run)
	size := max(1, taskCells/2/(m.Stored()/max(1, m.cols)+8))
	v.Team.Chunks(m.cols, size, func(_, lo, hi int) {
		for first, end := lo, hi; first < hi; first, end = end+1, hi {
			if skip != nil {
				if length := slices.Index(skip[first:hi], true); length >= 0 {
					end = first + length
				}
			}
			kernel.SparseDots(m.start[first:end+1], m.index, m.values, run, estimate[first:end])
		}
		for j := lo; j < hi; j++ {
			estimate[j] = (estimate[j] - v.Mean[j]*sum) * v.Scale[j]
		}
	})
	for j, c := range v.shifted {
		estimate[j] = c.rawDot(run) * v.Scale[j]
	}
}

package matrix

import (
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/kernel"
)

// A sketch is an 8-bit copy of a dense matrix, x_j = offset + step (codes + e),
// with the norm of each column's rounding error e. Scanning it reads an eighth
// of the memory, and leaves few columns in doubt.
type sketch struct {
	stride  int
	codes   []int8
	columns []sketchColumn
}

type sketchColumn struct{ offset, step, errorNorm float64 }

const largestCode = 127

// newSketch returns nil where a sketch would not pay: for a small matrix, and a
// tall one, whose gradients are small beside the error bound.
func newSketch(m *Matrix) *sketch {
	if m.rows*m.cols < 1<<16 || m.cols < m.rows/8 || m.rows < kernel.CodeAlign/2 {
		return nil
	}
	stride := (m.rows + kernel.CodeAlign - 1) / kernel.CodeAlign * kernel.CodeAlign
	return &sketch{stride: stride, codes: Allocate[int8](stride * m.cols), columns: make([]sketchColumn, m.cols)}
}

func (s *sketch) fill(j int, column []float64) {
	lo, hi := kernel.Range(column)
	c := sketchColumn{offset: lo/2 + hi/2}
	c.step = max(hi-c.offset, c.offset-lo) / largestCode
	if c.step > 1e-300 {
		c.errorNorm = math.Sqrt(kernel.Quantize(s.codes[j*s.stride:][:len(column)], column, c.offset, 1/c.step))
	}
	s.columns[j] = c
}

// touch reads a code in each cache line of the columns, so that their misses
// overlap. It is not inlined, or the reads would be dropped.
//
//go:noinline
func (s *sketch) touch(columns []int) (sum int8) {
	const cacheLine = 64
	for _, j := range columns {
		codes := s.codes[j*s.stride:][:s.stride]
		for i := 0; i < len(codes); i += cacheLine {
			sum += codes[i]
		}
	}
	return sum
}

// Scan estimates z_j'run for every column: the true value is within slack[j] of
// estimate[j]. Columns marked in skip, which may be nil, need not be estimated.
func (v *View) Scan(run []float64, skip []bool, estimate, slack []float64) {
	switch {
	case v.source.sketch != nil:
		r := v.round(run)
		v.Team.Chunks(v.Cols, (8*taskCells/v.Rows+8)&^7, func(_, lo, hi int) { v.scanSketch(r, lo, hi, estimate, slack) })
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
		v.Team.Chunks(len(list), 2*taskCells/v.Rows, func(_, lo, hi int) {
			for some := range slices.Chunk(list[lo:hi], 1+8192/v.Rows) {
				v.source.sketch.touch(some)
				for _, j := range some {
					v.scanSketch(r, j, j+1, estimate, slack)
				}
			}
		})
	case v.Sparse():
		sum := kernel.Sum(run)
		v.Team.Chunks(len(list), 128, func(_, lo, hi int) {
			for _, j := range list[lo:hi] {
				c := v.column(j)
				estimate[j], slack[j] = c.standardize(c.rawDot(run), sum), 0
			}
		})
	default:
		values := make([]float64, len(list))
		v.Dots(v.Columns(list), run, values)
		for k, j := range list {
			estimate[j], slack[j] = values[k], 0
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

// A rounding is a run written as unit (levels + f), with the levels in the view.
type rounding struct {
	unit, sum float64
	// norm is |run|, and levelSlack bounds |codes| unit |f|.
	norm, levelSlack float64
}

func (v *View) round(run []float64) rounding {
	if v.levels == nil {
		v.levels = make([]int16, v.source.sketch.stride)
	}
	lo, hi := kernel.Range(run)
	unit := max(hi, -lo, 1e-300) / kernel.MaxLevel
	var squares, errorSquares float64
	for i, value := range run {
		exact := value / unit
		level := int32(exact+kernel.MaxLevel+1.5) - kernel.MaxLevel - 1
		v.levels[i] = int16(level)
		squares += exact * exact
		errorSquares += (exact - float64(level)) * (exact - float64(level))
	}
	const margin = 1 + 1e-6 // covers the floating-point rounding of the bound itself
	norm := margin * unit * math.Sqrt(squares)
	return rounding{unit: unit, sum: kernel.Sum(run), norm: norm,
		levelSlack: largestCode * math.Sqrt(float64(v.Rows)) * (margin*unit*math.Sqrt(errorSquares) + 1e-12*norm)}
}

// scanSketch uses that, by Cauchy-Schwarz, the product of codes and levels
// misses x_j'run by at most step (|e| |run| + |codes| unit |f|).
func (v *View) scanSketch(r rounding, lo, hi int, estimate, slack []float64) {
	s := v.source.sketch
	estimate, slack = estimate[lo:hi], slack[lo:hi]
	mean, scale := v.Mean[lo:hi], v.Scale[lo:hi]
	kernel.CodeDots(s.codes[lo*s.stride:hi*s.stride], v.levels, estimate)
	for j, c := range s.columns[lo:hi] {
		estimate[j] = (c.step*r.unit*estimate[j] + (c.offset-mean[j])*r.sum) * scale[j]
		slack[j] = c.step * (c.errorNorm*r.norm + r.levelSlack) * scale[j]
	}
}

package matrix

import (
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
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

const (
	largestCode = 127

	// A matrix of fewer than leastSketchCells (512 KiB) is scanned from the cache anyway.
	leastSketchCells = 1 << 16
	// Past tallestSketch rows for each column, gradients are small beside the error bound.
	tallestSketch = 8

	// smallestStep keeps the reciprocal of a rounding step finite.
	smallestStep = 1e-300
)

// newSketch returns nil where a sketch would not pay, or would be mostly padding.
func newSketch(rows, cols int) *sketch {
	if rows*cols < leastSketchCells || cols < rows/tallestSketch || rows < kernel.CodeAlign/2 {
		return nil
	}
	stride := (rows + kernel.CodeAlign - 1) / kernel.CodeAlign * kernel.CodeAlign
	return &sketch{stride: stride, codes: Allocate[int8](stride * cols), columns: make([]sketchColumn, cols)}
}

func (s *sketch) fill(j int, column []float64) {
	lo, hi := kernel.Range(column)
	c := sketchColumn{offset: lo/2 + hi/2}
	c.step = max(hi-c.offset, c.offset-lo) / largestCode
	if c.step > smallestStep {
		c.errorNorm = math.Sqrt(kernel.Quantize(s.codes[j*s.stride:][:len(column)], column, c.offset, 1/c.step))
	}
	s.columns[j] = c
}

// A sketchScanner is one view's means of scanning a sketch.
type sketchScanner struct {
	*sketch
	view   *View
	levels []int16
	packed [][]int8 // by worker
}

func (s *sketchScanner) scan(run, estimate, slack []float64) {
	const runsAtOnce = 8 // a multiple of what the kernel takes
	v, r := s.view, s.round(run)
	v.Team.Chunks(v.Cols, (streamCells/v.Rows+runsAtOnce)&^(runsAtOnce-1), func(_, lo, hi int) {
		kernel.CodeDots(s.codes[lo*s.stride:hi*s.stride], s.levels, estimate[lo:hi])
		for j := lo; j < hi; j++ {
			estimate[j], slack[j] = r.read(&s.columns[j], estimate[j], v.Mean[j], v.Scale[j])
		}
	})
}

func (s *sketchScanner) scanSome(run []float64, list []int, estimate, slack []float64) {
	r := s.round(run)
	s.view.Team.Chunks(len(list), 2*taskCells/s.view.Rows, func(worker, lo, hi int) {
		s.rescan(r, list[lo:hi], s.packed[worker], estimate, slack)
	})
}

// A rounding is a run written as unit (levels + f), with the levels in the scanner.
type rounding struct {
	unit, sum float64
	// norm is |run|, and levelSlack bounds |codes| unit |f|.
	norm, levelSlack float64
}

func (s *sketchScanner) round(run []float64) rounding {
	if s.levels == nil {
		s.levels = make([]int16, s.stride)
		for range s.view.Team.Size() {
			s.packed = append(s.packed, make([]int8, s.stride*min(rescanBatch, 4+rescanBytes/s.stride&^3)))
		}
	}
	lo, hi := kernel.Range(run)
	unit := max(hi, -lo, smallestStep) / kernel.MaxLevel
	var squares, errorSquares float64
	for i, value := range run {
		exact := value / unit
		level := int32(exact+kernel.MaxLevel+1.5) - kernel.MaxLevel - 1
		s.levels[i] = int16(level)
		squares += exact * exact
		errorSquares += (exact - float64(level)) * (exact - float64(level))
	}
	const margin = 1 + 1e-6     // covers the floating-point rounding of the bound itself
	const estimateError = 1e-12 // and this, relative to the norm, that of the estimate
	norm := margin * unit * math.Sqrt(squares)
	return rounding{unit: unit, sum: kernel.Sum(run), norm: norm,
		levelSlack: largestCode * math.Sqrt(float64(len(run))) * (margin*unit*math.Sqrt(errorSquares) + estimateError*norm)}
}

// read turns the product of a column's codes and the levels into z'run. By
// Cauchy-Schwarz, it misses x'run by at most step (|e| |run| + |codes| unit |f|).
func (r *rounding) read(c *sketchColumn, product, mean, scale float64) (estimate, slack float64) {
	return (c.step*r.unit*product + (c.offset-mean)*r.sum) * scale, c.step * (c.errorNorm*r.norm + r.levelSlack) * scale
}

// rescan packs up to rescanBatch columns at once, in the kernel's groups of four,
// and little more than rescanBytes, which stay in L1.
const rescanBatch, rescanBytes = 32, 8 << 10

// rescan copies the codes of scattered columns side by side, which lets their
// cache misses overlap, and multiplies them there.
func (s *sketchScanner) rescan(r rounding, list []int, packed []int8, estimate, slack []float64) {
	v := s.view
	var products [rescanBatch]float64
	for some := range slices.Chunk(list, len(packed)/s.stride) {
		for k, j := range some {
			copy(packed[k*s.stride:], s.codes[j*s.stride:][:s.stride])
		}
		kernel.CodeDots(packed, s.levels, products[:len(some)])
		for k, j := range some {
			estimate[j], slack[j] = r.read(&s.columns[j], products[k], v.Mean[j], v.Scale[j])
		}
	}
}

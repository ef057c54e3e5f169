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

// A rounding is a run written as unit (levels + f), with the levels in the view.
type rounding struct {
	unit, sum float64
	// norm is |run|, and levelSlack bounds |codes| unit |f|.
	norm, levelSlack float64
}

func (v *View) round(run []float64) rounding {
	if v.levels == nil {
		stride := v.source.sketch.stride
		v.levels = make([]int16, stride)
		for range v.Team.Size() {
			v.packed = append(v.packed, make([]int8, stride*min(rescanBatch, 4+8192/stride&^3)))
		}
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

// read turns the product of a column's codes and the levels into z'run. By
// Cauchy-Schwarz, it misses x'run by at most step (|e| |run| + |codes| unit |f|).
func (r *rounding) read(c *sketchColumn, product, mean, scale float64) (estimate, slack float64) {
	return (c.step*r.unit*product + (c.offset-mean)*r.sum) * scale, c.step * (c.errorNorm*r.norm + r.levelSlack) * scale
}

// rescanBatch is the most columns that rescan packs at once.
const rescanBatch = 32

// rescan copies the codes of scattered columns side by side, which lets their
// cache misses overlap, and multiplies them there.
func (v *View) rescan(r rounding, list []int, packed []int8, estimate, slack []float64) {
	s := v.source.sketch
	var products [rescanBatch]float64
	for some := range slices.Chunk(list, len(packed)/s.stride) {
		for k, j := range some {
			copy(packed[k*s.stride:], s.codes[j*s.stride:][:s.stride])
		}
		kernel.CodeDots(packed, v.levels, products[:len(some)])
		for k, j := range some {
			estimate[j], slack[j] = r.read(&s.columns[j], products[k], v.Mean[j], v.Scale[j])
		}
	}
}

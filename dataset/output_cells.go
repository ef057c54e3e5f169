package dataset

import (
	"math"
	"sync/atomic"

	"github.com/riata-solver/riata/design"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
)

// singleCells are the cells of an output that keeps a file's float32 as it is.
type singleCells struct {
	values []float32
	// rounded is set once a number has not fitted, such as a median that fills a gap.
	rounded atomic.Bool
}

// cellBytes is the memory that one cell takes.
func (out *output) cellBytes() float64 {
	switch {
	case out.singles != nil:
		return 4
	case out.coded:
		return 8 + 4 // with its row
	}
	return 8
}

func (out *output) allocateCells() {
	if out.singles != nil {
		out.singles.values = matrix.Allocate[float32](out.stride * out.width)
	} else {
		out.x = matrix.Allocate[float64](out.stride * out.width)
	}
}

// put copies values to a column of the matrix, from a row on.
func (out *output) put(slot, row int, values ...float64) {
	if out.singles == nil {
		copy(out.x[slot*out.stride+row:], values)
		return
	}
	cells := out.singles.values[slot*out.stride+row:][:len(values)]
	for i, v := range values {
		cells[i] = float32(v)
		if float64(cells[i]) != v && !math.IsNaN(v) {
			out.singles.rounded.Store(true)
		}
	}
}

// column returns the cells of c. If they are float32 it is a copy, in *buffer.
func (out *output) column(c *column, buffer *[]float64) []float64 {
	if out.singles == nil {
		return out.x[c.slot*out.stride:][:out.rows]
	}
	*buffer = (*buffer)[:0]
	for _, v := range out.singles.values[c.slot*out.stride:][:out.rows] {
		*buffer = append(*buffer, float64(v))
	}
	return *buffer
}

func (out *output) dense() *design.Matrix {
	if out.singles != nil {
		return (*design.Matrix)(matrix.NewStrided(out.rows, out.width, matrix.ColumnMajor, out.stride, out.singles.values))
	}
	return (*design.Matrix)(matrix.NewStrided(out.rows, out.width, matrix.ColumnMajor, out.stride, out.x))
}

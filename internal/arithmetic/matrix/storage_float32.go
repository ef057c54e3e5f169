package matrix

import (
	"unsafe"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
)

// Both dense orders hold float32 as they do float64. This file has all that
// they do differently for it.

func denseShape[T kernel.Float](rows, cols, together int) shape {
	return shape{rows: rows, cols: cols, stored: rows * cols, bytes: rows * cols * int(unsafe.Sizeof(T(0))), together: together}
}

// denseEntries wraps a whole column.
func denseEntries[T kernel.Float](column []T) entries {
	if singles, ok := any(column).([]float32); ok {
		return entries{singles: singles}
	}
	return entries{values: any(column).([]float64)}
}

// asFloat64 returns count vectors of one length: themselves if they are float64,
// and otherwise copies in the panel.
func asFloat64[T kernel.Float](p *panel, count, length int, vector func(k int) []T) (vectors [][]float64) {
	switch vector := any(vector).(type) {
	case func(int) []float64:
		vectors = p.headers(count)
		for k := range vectors {
			vectors[k] = vector(k)
		}
	case func(int) []float32:
		vectors = p.vectors(count, length)
		for k := range vectors {
			kernel.Affine32(vectors[k], vector(k), 0, 1)
		}
	}
	return vectors
}

package tile

import (
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
)

// A Selection is a column of ones followed by some columns of the tiles. It is safe for concurrent use.
type Selection struct {
	columns []int32
	shifts  []float64 // by place in the selection; nil if all are 0
	// By column of the tiles: a bit if it is chosen, and then its place. The bits stay in the cache.
	chosen []uint64
	place  []int32
}

// NewSelection lists distinct columns of tiles that have cols. shifts, unless it is
// empty, has for each a number to subtract from the entries that are stored.
func NewSelection(cols int, columns []int32, shifts []float64) *Selection {
	s := &Selection{columns: columns, chosen: make([]uint64, (cols+63)/64), place: make([]int32, cols+1)}
	for k, j := range columns {
		s.chosen[j/64] |= 1 << (j % 64)
		s.place[j] = int32(k + 1)
	}
	if vector.MaxAbs(shifts) > 0 {
		s.shifts = slices.Concat([]float64{0}, shifts[:len(columns)])
	}
	return s
}

// Len counts the columns, with that of ones.
func (s *Selection) Len() int { return len(s.columns) + 1 }

// Weights are some vectors with a value for each column of a selection.
type Weights struct {
	vectors [][]float64
	cells   []float64 // the same, side by side, in whole lanes
}

// NewWeights keeps the vectors, which must not change.
func NewWeights(vectors [][]float64) *Weights {
	w := &Weights{vectors: vectors, cells: make([]float64, len(vectors[0])*WholeLanes(len(vectors)))}
	for v, values := range vectors {
		for j, value := range values {
			w.cells[j*WholeLanes(len(vectors))+v] = value
		}
	}
	return w
}

// CellsFor returns the room for some vectors side by side, where vector v has column j's
// value at j*vectors + v. The kernels touch a few cells more, which they leave as they are.
func CellsFor(columns, vectors int) int { return WholeLanes(columns*vectors + kernel.Lanes - 1) }

// WholeLanes rounds a number of vectors up to what the kernels take.
func WholeLanes(count int) int { return (count + kernel.Lanes - 1) &^ (kernel.Lanes - 1) }

package matrix

import (
	"slices"
	"sync/atomic"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
)

// A Source is a matrix and the derived data that all its views share, such as
// the folds of a cross-validation. Its first view must be complete before
// another is begun; after that it is safe for concurrent use.
type Source struct {
	*Matrix
	sketch   *sketch
	sketched bool                        // the sketch is filled, or there is none
	gathered []atomic.Pointer[[]float64] // row-major: contiguous copies of the columns asked for
}

// NewSource prepares m for viewing.
func NewSource(m *Matrix) *Source {
	s := &Source{Matrix: m}
	if m.layout == RowMajor {
		s.gathered = make([]atomic.Pointer[[]float64], m.cols)
	}
	return s
}

// panelCells bounds a worker's buffer of transposed columns, to fit its L2 cache.
const panelCells = 32 << 10

// eachDenseColumn calls visit, concurrently, with every column in contiguous form.
func (m *Matrix) eachDenseColumn(team *parallel.Team, visit func(j int, column []float64)) {
	if m.layout == ColumnMajor {
		team.Chunks(m.cols, 8*panelCells/m.rows, func(_, lo, hi int) {
			for j := lo; j < hi; j++ {
				visit(j, m.values[j*m.stride:][:m.rows])
			}
		})
		return
	}
	width := min(m.cols, max(8, panelCells/m.rows&^7))
	panels := make([][][]float64, team.Size())
	team.Chunks(m.cols, width, func(worker, lo, hi int) {
		if panels[worker] == nil {
			panels[worker] = Vectors(width, m.rows)
		}
		panel := panels[worker][:hi-lo]
		kernel.Transpose(panel, 0, m.values[lo:], m.stride, m.rows)
		for k, column := range panel {
			visit(lo+k, column)
		}
	})
}

// stored returns the entries of column j, with a nil index if it is dense. A
// row-major column must have been gathered.
func (s *Source) stored(j int) ([]int32, []float64) {
	switch s.layout {
	case Sparse:
		return s.sparseColumn(j)
	case RowMajor:
		return nil, *s.gathered[j].Load()
	}
	return nil, s.values[j*s.stride:][:s.rows]
}

// gather makes contiguous copies of the listed columns of a row-major matrix.
func (s *Source) gather(team *parallel.Team, columns []int) {
	if s.layout != RowMajor {
		return
	}
	var missing []int
	for _, j := range columns {
		if j < s.cols && s.gathered[j].Load() == nil {
			missing = append(missing, j)
		}
	}
	slices.Sort(missing)
	missing = slices.Compact(missing)
	copies := Vectors(len(missing), s.rows)
	const rowsPerTile = 64
	team.Chunks(s.rows, rowsPerTile, func(_, lo, hi int) {
		for k, j := range missing {
			cell := lo*s.stride + j
			for i := range copies[k][lo:hi] {
				copies[k][lo+i] = s.values[cell]
				cell += s.stride
			}
		}
	})
	for k, j := range missing {
		s.gathered[j].Store(&copies[k])
	}
}

// Vectors allocates count zero vectors of one length, side by side.
func Vectors(count, length int) [][]float64 {
	const cacheLine = 8
	stride := (length + cacheLine - 1) &^ (cacheLine - 1)
	if stride%256 == 0 {
		stride += cacheLine // vectors a multiple of 2 KiB apart would share cache sets
	}
	cells, vectors := Allocate[float64](count*stride), make([][]float64, count)
	for k := range vectors {
		vectors[k] = cells[k*stride:][:length:length]
	}
	return vectors
}

package matrix

import (
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
)

// compressed holds compressed sparse columns.
type compressed struct {
	rows, cols int
	start      []int   // column j is entries start[j] to start[j+1]
	index      []int32 // each entry's row, increasing within a column
	values     []float64
}

func (s *compressed) matrix() *Matrix {
	const entryBytes = 4 + 8
	stored := s.start[s.cols]
	return &Matrix{shape{rows: s.rows, cols: s.cols, stored: stored, bytes: stored * entryBytes, together: 1, sparse: true}, s}
}

func (s *compressed) column(j int) ([]int32, []float64) {
	lo, hi := s.start[j], s.start[j+1]
	return s.index[lo:hi], s.values[lo:hi]
}

func (s *compressed) at(i, j int) float64 {
	index, values := s.column(j)
	if k, found := slices.BinarySearch(index, int32(i)); found {
		return values[k]
	}
	return 0
}

func (s *compressed) eachStored(j int, visit func(i int, x float64) bool) {
	index, values := s.column(j)
	for k := 0; k < len(index) && visit(int(index[k]), values[k]); {
		k++
	}
}

func (s *compressed) read(list []int, lo, hi int, p *panel) [][]float64 {
	columns := p.vectors(len(list), hi-lo)
	for k, j := range list {
		clear(columns[k])
		index, values := s.column(j)
		for at, _ := slices.BinarySearch(index, int32(lo)); at < len(index) && int(index[at]) < hi; at++ {
			columns[k][int(index[at])-lo] = values[at]
		}
	}
	return columns
}

func (s *compressed) open() (loader, algebra) { return s, sparseAlgebra{s} }

func (s *compressed) load(_ *parallel.Team, list []int, _ bool, columns []Column) {
	for k, j := range list {
		columns[k].entries = sparseEntries(s.column(j))
	}
}

// dots sets out[k] to the product of run with column first+k.
func (s *compressed) dots(first int, run, out []float64) {
	kernel.SparseDots(s.start[first:first+len(out)+1], s.index, s.values, run, out)
}

func (s *compressed) apply(_ *parallel.Team, rows, columns []int, weights, out [][]float64) {
	var position []int32 // of each row in rows, plus 1
	if rows != nil {
		position = make([]int32, s.rows)
		for k, i := range rows {
			position[i] = int32(k + 1)
		}
	}
	var someIndex []int32
	var someValues []float64
	for c, j := range columns {
		index, values := s.column(j)
		if rows != nil {
			someIndex, someValues = someIndex[:0], someValues[:0]
			for k, i := range index {
				if position[i] > 0 {
					someIndex, someValues = append(someIndex, position[i]-1), append(someValues, values[k])
				}
			}
			index, values = someIndex, someValues
		}
		for k := range out {
			if weights[k][c] != 0 {
				kernel.SparseAxpy(weights[k][c], index, values, out[k])
			}
		}
	}
}

// joinColumns returns the matrix whose column j has the given rows, which increase, and values.
func joinColumns(rows int, index [][]int32, values [][]float64) *Matrix {
	s := &compressed{rows, len(index), make([]int, len(index)+1), slices.Concat(index...), slices.Concat(values...)}
	for j := range index {
		s.start[j+1] = s.start[j] + len(index[j])
	}
	return s.matrix()
}

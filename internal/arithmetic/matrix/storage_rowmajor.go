package matrix

import (
	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
)

// rowMajor holds each row contiguously. Kernels read copies of its columns.
type rowMajor[T kernel.Float] struct {
	rows, cols, stride int
	values             []T
}

// gatherRows is how many rows are gathered at a time. Their cache lines stay in
// L1 from one column to its neighbours.
const gatherRows = 64

func newRowMajor[T kernel.Float](rows, cols, stride int, values []T) *Matrix {
	return &Matrix{denseShape[T](rows, cols, lineCells), &rowMajor[T]{rows, cols, stride, values}}
}

func (s *rowMajor[T]) at(i, j int) float64 { return float64(s.values[i*s.stride+j]) }

func (s *rowMajor[T]) eachStored(j int, visit func(i int, x float64) bool) {
	for i := 0; i < s.rows && visit(i, s.at(i, j)); {
		i++
	}
}

func (s *rowMajor[T]) read(list []int, lo, hi int, p *panel) [][]float64 {
	columns := p.vectors(len(list), hi-lo)
	if len(list) > 0 && consecutive(list) {
		kernel.Transpose(columns, 0, s.values[lo*s.stride+list[0]:], s.stride, hi-lo)
		return columns
	}
	for first := lo; first < hi; first += gatherRows {
		for k, j := range list {
			gather(columns[k][first-lo:min(hi, first+gatherRows)-lo], s.values[first*s.stride+j:], s.stride)
		}
	}
	return columns
}

func (s *rowMajor[T]) open() (loader, algebra) {
	return newColumnCache(s.rows, s.cols, s.decode), denseAlgebra{}
}

func (s *rowMajor[T]) decode(team *parallel.Team, list []int, columns [][]T) {
	team.Chunks(s.rows, gatherRows, func(_, lo, hi int) {
		for k, j := range list {
			gather(columns[k][lo:hi], s.values[lo*s.stride+j:], s.stride)
		}
	})
}

func (s *rowMajor[T]) apply(team *parallel.Team, rows, columns []int, weights, out [][]float64) {
	applyByGathering(team, s.values, s.stride, 1, rows, columns, weights, out)
}

// gather sets dst[i] to src[i*stride].
func gather[D, S kernel.Float](dst []D, src []S, stride int) {
	for i := range dst {
		dst[i] = D(src[i*stride])
	}
}

func consecutive(list []int) bool {
	for k, j := range list {
		if j != list[0]+k {
			return false
		}
	}
	return true
}

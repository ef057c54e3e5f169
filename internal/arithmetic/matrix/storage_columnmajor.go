package matrix

import (
	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
)

// columnMajor holds each column contiguously, so kernels read it where it lies.
type columnMajor[T kernel.Float] struct {
	rows, stride int
	values       []T
}

func newColumnMajor[T kernel.Float](rows, cols, stride int, values []T) *Matrix {
	return &Matrix{denseShape[T](rows, cols, 1), &columnMajor[T]{rows, stride, values}}
}

func (s *columnMajor[T]) column(j int) []T { return s.values[j*s.stride:][:s.rows] }

func (s *columnMajor[T]) at(i, j int) float64 { return float64(s.values[j*s.stride+i]) }

func (s *columnMajor[T]) eachStored(j int, visit func(i int, x float64) bool) {
	for i := 0; i < s.rows && visit(i, s.at(i, j)); {
		i++
	}
}

func (s *columnMajor[T]) read(list []int, lo, hi int, p *panel) [][]float64 {
	return asFloat64(p, len(list), hi-lo, func(k int) []T { return s.column(list[k])[lo:hi] })
}

func (s *columnMajor[T]) open() (loader, algebra) { return s, denseAlgebra{} }

func (s *columnMajor[T]) load(_ *parallel.Team, list []int, _ bool, columns []Column) {
	for k, j := range list {
		columns[k].entries = denseEntries(s.column(j))
	}
}

func (s *columnMajor[T]) apply(team *parallel.Team, rows, columns []int, weights, out [][]float64) {
	if rows == nil {
		applyByTiles(team, s, columns, weights, out)
	} else {
		applyByGathering(team, s.values, 1, s.stride, rows, columns, weights, out)
	}
}

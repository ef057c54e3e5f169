package engine

import (
	"context"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/linalg"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/penalty"
	"github.com/riata-solver/riata/internal/solver/engine/subproblem"
)

// A Spectrum gives the Gaussian ridge solution at every lambda from one
// eigendecomposition. With A = W^(1/2) X F^(-1/2), for weights W and penalty
// factors F, that is of A'A, or of AA' when there are more columns than rows.
type Spectrum struct {
	x       *matrix.View
	columns []matrix.Column
	wide    bool
	rowRoot []float64 // W^(1/2)
	shrink  []float64 // F^(-1/2)

	values  []float64 // the positive eigenvalues
	vectors [][]float64
	// loads holds, for each response, its coordinates in the eigenvectors: of
	// W^(1/2) y if wide, and otherwise of A'W^(1/2) y.
	loads [][]float64
}

// MaxSpectrum is the most rows or columns, whichever are fewer, to be decomposed.
const MaxSpectrum = 10000

const (
	// eigenCubes is the multiplications of an eigendecomposition, over its size cubed.
	eigenCubes = 8
	// ridgeDescents is the cost of one ridge solution in usual solves by descent:
	// no coefficient is 0, and each step is two passes.
	ridgeDescents = 4
	// nullEigenvalue is the share of the largest below which an eigenvalue is rounding.
	nullEigenvalue = 1e-14
)

// HasSpectrum reports whether the problem is ridge with every column penalized
// and no limits.
func (p *Problem) HasSpectrum() bool {
	return p.Quadratic() && p.Penalty == penalty.ElasticNet{} && p.Groups == nil && p.Lower == nil &&
		!slices.Contains(p.Factors, 0) && min(p.X.Rows, p.X.Cols) <= MaxSpectrum
}

// SpectrumPays reports whether decomposing is cheaper than solving for that
// many lambdas by conjugate gradients.
func (p *Problem) SpectrumPays(lambdas int) bool {
	short, long := float64(min(p.X.Rows, p.X.Cols)), float64(max(p.X.Rows, p.X.Cols))
	return subproblem.BlockedCost(short*short*(long+eigenCubes*short)) < ridgeDescents*float64(lambdas)*subproblem.DescentCost(p.X)
}

// NewSpectrum decomposes a problem that HasSpectrum. It gives up and returns nil
// once ended reports true.
func NewSpectrum(p *Problem, ended func() bool) *Spectrum {
	x := p.X
	s := &Spectrum{x: x, columns: x.AllColumns(), wide: x.Cols > x.Rows,
		rowRoot: slices.Repeat([]float64{1}, x.Rows), shrink: slices.Repeat([]float64{1}, x.Cols)}
	x.Weigh(s.rowRoot)
	for i, w := range s.rowRoot {
		s.rowRoot[i] = math.Sqrt(w)
	}
	for j, factor := range p.Factors {
		s.shrink[j] = 1 / math.Sqrt(factor)
	}
	s.values, s.vectors = linalg.EigenUntil(x.Team, s.square(ended), ended)
	if ended() {
		return nil
	}
	if rank := slices.IndexFunc(s.values, func(v float64) bool { return v <= nullEigenvalue*s.values[0] }); rank >= 0 {
		s.values, s.vectors = s.values[:rank], s.vectors[:rank]
	}
	squares := p.Loss.(family.Squares)
	for output := range squares.Outputs() {
		target := make([]float64, x.Rows)
		kernel.Mul(target, x.Run(squares.Response(), output), s.rowRoot)
		if !s.wide {
			target = s.transposeTimes(target)
		}
		load := make([]float64, len(s.values))
		kernel.Dots(s.vectors, 0, target, load)
		s.loads = append(s.loads, load)
	}
	return s
}

// square returns the smaller of A'A and AA', at least up to its diagonal.
func (s *Spectrum) square(ended func() bool) [][]float64 {
	if !s.wide {
		gram := s.x.GramUntil(s.columns, ended)
		for j, row := range gram {
			kernel.Mul(row, row, s.shrink)
			kernel.Affine(row, row, 0, s.shrink[j])
		}
		return gram
	}
	return linalg.OuterUntil(s.x.Team, s.x.Rows, len(s.columns), func(j int, column []float64) {
		s.columns[j].Expand(column)
		kernel.Mul(column, column, s.rowRoot)
		kernel.Affine(column, column, 0, s.shrink[j])
	}, ended)
}

// transposeTimes returns A'v, and overwrites v.
func (s *Spectrum) transposeTimes(v []float64) []float64 {
	out := make([]float64, len(s.columns))
	kernel.Mul(v, v, s.rowRoot)
	s.x.Dots(s.columns, v, out)
	kernel.Mul(out, out, s.shrink)
	return out
}

// Solution returns F^(-1/2) (A'A + lambda)^-1 A'W^(1/2) y.
func (s *Spectrum) Solution(lambda float64) Point {
	outputs := len(s.loads)
	point := Point{Columns: make([]int, s.x.Cols), Values: make([]float64, s.x.Cols*outputs)}
	weights := make([]float64, len(s.values))
	for output, load := range s.loads {
		for k, value := range s.values {
			weights[k] = load[k] / (value + lambda)
		}
		b := make([]float64, min(s.x.Rows, s.x.Cols))
		kernel.Combine(s.vectors, 0, weights, b)
		if s.wide {
			b = s.transposeTimes(b)
		}
		for j, value := range b {
			point.Columns[j], point.Values[j*outputs+output] = j, value*s.shrink[j]
		}
	}
	return point
}

// DegreesOfFreedom returns the trace of the hat matrix of one response, without the intercept.
func (s *Spectrum) DegreesOfFreedom(lambda float64) (trace float64) {
	for _, value := range s.values {
		trace += value / (value + lambda)
	}
	return trace
}

// Leverages returns the diagonal of the hat matrix, without the intercept, for each lambda.
func (s *Spectrum) Leverages(ctx context.Context, lambdas []float64) ([][]float64, error) {
	const batch, taskRows = 32, 1024 // eigenvectors at once
	leverages, squares := matrix.Vectors(len(lambdas), s.x.Rows), matrix.Vectors(batch, s.x.Rows)
	weights, direction := matrix.Vectors(len(lambdas), batch), make([]float64, s.x.Cols)
	for lo := 0; lo < len(s.values) && ctx.Err() == nil; lo += batch {
		values := s.values[lo:min(len(s.values), lo+batch)]
		for k, value := range values {
			left, numerator := s.vectors[lo+k], value
			if !s.wide { // A v is the left singular vector times the singular value
				kernel.Mul(direction, left, s.shrink)
				left, numerator = squares[k], 1
				s.x.Combine(s.columns, direction, left)
				kernel.Mul(left, left, s.rowRoot)
			}
			kernel.Mul(squares[k], left, left)
			for l, lambda := range lambdas {
				weights[l][k] = numerator / (value + lambda)
			}
		}
		s.x.Team.Chunks(s.x.Rows, taskRows, func(_, first, end int) {
			kernel.Product(squares[:len(values)], weights, first, end, leverages)
		})
	}
	return leverages, ctx.Err()
}

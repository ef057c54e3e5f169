package matrix

import (
	"context"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/linalg"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
)

// Moments summarize weighted rows by the means and centred cross-products of
// their columns: the predictors, then the responses. They hold all that a
// Gaussian fit needs. A column that is constant has exactly 0 cross-products.
type Moments struct {
	// Weight is the sum of the weights.
	Weight float64
	Mean   []float64
	// Cross[i][j] is the weighted sum of (x_i - Mean[i]) (x_j - Mean[j]).
	Cross [][]float64
}

// MomentsUncertainty bounds the rounding error of an entry of Cross, and of its
// factorization, relative to the norms of its two columns.
const MomentsUncertainty = 2e-15

// NewMoments returns the moments of no rows.
func NewMoments(columns int) *Moments {
	return &Moments{Mean: make([]float64, columns), Cross: Vectors(columns, columns)}
}

// Merge adds the rows of the others, in order (Chan, Golub and LeVeque 1979).
func (m *Moments) Merge(others ...*Moments) {
	// A row of Cross gains, for each, a multiple of its shift of the mean and its own row.
	var terms [][]float64
	var spreads []float64
	others = slices.DeleteFunc(slices.Clone(others), func(other *Moments) bool { return other.Weight == 0 })
	for _, other := range others {
		share, shift := other.Weight/(m.Weight+other.Weight), make([]float64, len(m.Mean))
		kernel.Blend(shift, other.Mean, m.Mean, 1, -1, 0)
		terms, spreads = append(terms, nil, shift), append(spreads, m.Weight*share)
		kernel.Axpy(share, shift, m.Mean)
		m.Weight += other.Weight
	}
	factors := slices.Repeat([]float64{1}, len(terms))
	for i, row := range m.Cross {
		for k, other := range others {
			terms[2*k], factors[2*k+1] = other.Cross[i], spreads[k]*terms[2*k+1][i]
		}
		kernel.Combine(terms, 0, factors, row)
	}
}

// Compress returns a matrix and stacked responses, with few rows of equal
// weight, whose mean cross-products are those of the data: about the means if
// center is set, and otherwise about 0. Any Gaussian fit to them, with no
// intercept, is the fit to the data. It overwrites m.Cross.
func (m *Moments) Compress(ctx context.Context, team *parallel.Team, responses int, center bool) (*Source, []float64, error) {
	columns := len(m.Mean)
	stride := oddLines(columns + 1)
	cells, root := Allocate[float64](columns*stride), make([][]float64, columns)
	for j := range root {
		root[j] = cells[j*stride:][:stride]
	}
	rank, err := linalg.Root(ctx, team, m.Cross, root)
	if err != nil {
		return nil, nil, err
	}
	rows := rank + 1
	var y []float64
	for j, column := range root {
		if !center {
			column[rank] = m.Mean[j] * math.Sqrt(m.Weight)
		}
		kernel.Affine(column, column, 0, math.Sqrt(float64(rows)/m.Weight))
		if j >= columns-responses {
			y = append(y, column[:rows]...)
		}
	}
	// Its gradients are as small as the tall data's, so it has no use for a sketch.
	source := NewSource(NewStrided(rows, columns-responses, ColumnMajor, stride, cells))
	source.sketched = true
	return source, y, nil
}

// MeanSquares returns, for each combination c of the columns, the weighted mean
// of (x'c - constants[k])^2.
func (m *Moments) MeanSquares(combinations [][]float64, constants []float64) []float64 {
	images := Vectors(len(combinations), len(m.Mean))
	kernel.Cross(combinations, m.Cross, 0, len(m.Mean), images, 0)
	squares := make([]float64, len(combinations))
	for k, c := range combinations {
		bias := kernel.Dot(c, m.Mean) - constants[k]
		squares[k] = max(0, kernel.Dot(c, images[k]))/m.Weight + bias*bias
	}
	return squares
}

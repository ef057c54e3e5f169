package matrix

import (
	"context"
	"math"

	"github.com/riata-solver/riata/internal/kernel"
	"github.com/riata-solver/riata/internal/linalg"
	"github.com/riata-solver/riata/internal/parallel"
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

// Merge adds the rows of other (Chan, Golub and LeVeque 1979).
func (m *Moments) Merge(other *Moments) {
	if other.Weight == 0 {
		return
	}
	share := other.Weight / (m.Weight + other.Weight)
	shift := make([]float64, len(m.Mean))
	for j := range shift {
		shift[j] = other.Mean[j] - m.Mean[j]
	}
	for i, row := range m.Cross {
		kernel.Axpy(1, other.Cross[i], row)
		kernel.Axpy(m.Weight*share*shift[i], shift, row)
	}
	kernel.Axpy(share, shift, m.Mean)
	m.Weight += other.Weight
}

// Compress returns a matrix and stacked responses, with few rows of equal
// weight, whose mean cross-products are those of the data: about the means if
// center is set, and otherwise about 0. Any Gaussian fit to them, with no
// intercept, is the fit to the data. It overwrites m.Cross.
func (m *Moments) Compress(ctx context.Context, team *parallel.Team, responses int, center bool) (*Matrix, []float64, error) {
	columns := len(m.Mean)
	stride := (columns+8)&^7 | 8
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
	return NewStrided(rows, columns-responses, ColumnMajor, stride, cells), y, nil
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

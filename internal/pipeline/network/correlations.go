package network

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/riata-solver/riata/internal/arithmetic/linalg"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/linear"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
)

// mostHeld is the most variables whose correlations are kept. Those of more are
// computed as they are needed, a band or a component at a time.
const mostHeld = 3000

// Correlations are those of some variables. A constant one is uncorrelated with all others.
type Correlations struct {
	// Deviations are 0 for constant variables.
	Means, Deviations []float64
	// Deficit is that of [precision.Problem].
	Deficit float64

	held    [][]float64
	mutex   sync.Mutex // of view
	view    *matrix.View
	columns []matrix.Column
}

// OfRows returns the correlations of a matrix's columns, under weights that sum to 1 or are nil.
func OfRows(ctx context.Context, team *parallel.Team, source *matrix.Source, weights []float64, center bool) (*Correlations, error) {
	view, err := matrix.NewView(team, source, matrix.Standardization{Weights: weights, Center: center, Scale: true})
	if err != nil {
		return nil, linear.BlameX(err)
	}
	c := &Correlations{Means: view.Mean, Deviations: view.Deviation, view: view}
	if all := vector.Indices(view.Cols); len(all) <= mostHeld {
		c.held = c.block(ctx, all)
	} else {
		c.columns = view.AllColumns()
	}
	return c, ctx.Err()
}

// OfCovariance checks a covariance matrix, and returns its correlations.
func OfCovariance(ctx context.Context, team *parallel.Team, m *matrix.Matrix) (*Correlations, error) {
	const asymmetry = 1e-6 // as much as float32 may leave
	size, columns := m.Dims()
	if size != columns {
		return nil, message.BadData(setting.X, -1, -1, "a covariance matrix is square, and this has %d rows and %d columns", size, columns)
	}
	c := &Correlations{Means: make([]float64, size), Deviations: make([]float64, size), held: matrix.Vectors(size, size)}
	all := vector.Indices(size)
	for i, row := range c.held {
		if err := m.CheckRow(i, all); err != nil {
			return nil, linear.BlameX(err)
		}
		variance := m.At(i, i)
		if variance != 0 && !(variance >= 1e-280 && variance <= 1e280) {
			return nil, message.BadData(setting.X, i, i, "the variance %v is negative or out of range", variance)
		}
		c.Deviations[i], row[i] = math.Sqrt(variance), 1
		for k := range i {
			below, above, scale := m.At(i, k), m.At(k, i), c.Deviations[i]*c.Deviations[k]
			switch {
			case math.Abs(below-above) > asymmetry*max(scale, math.Abs(below)):
				return nil, message.BadData(setting.X, i, k, "the matrix is not symmetric: %v here, and %v across the diagonal", below, above)
			case math.Abs(below) > 2*scale:
				return nil, message.BadData(setting.X, i, k, "the matrix is indefinite, and no covariance: %v is far more than the variances %v and %v allow", below, variance, m.At(k, k))
			case scale > 0:
				row[k] = (below + above) / 2 / scale
				c.held[k][i] = row[k]
			}
		}
	}
	c.Deficit = deficit(ctx, team, c.held)
	return c, ctx.Err()
}

// deficit returns 0 if a matrix is positive semidefinite but for rounding, and else
// a shift of its diagonal that makes it definite.
func deficit(ctx context.Context, team *parallel.Team, s [][]float64) float64 {
	const band = 960 // of rows between looks at the context
	var factor linalg.Cholesky
	definite := func(shift float64) bool {
		for factor.Reset(); factor.Size() < len(s) && ctx.Err() == nil; {
			factor.Append(team, min(band, len(s)-factor.Size()), func(i int, row []float64) {
				copy(row, s[i])
				row[i] += shift
			})
			if factor.FirstIndefinite() >= 0 {
				return false
			}
		}
		return true
	}
	if definite(1e-10) {
		return 0
	}
	shift := 1e-7
	for !definite(shift) {
		shift *= math.Sqrt(10)
	}
	return shift
}

// block returns the whole matrix of some variables, listed in order, or nil if ctx ends.
func (c *Correlations) block(ctx context.Context, members []int) [][]float64 {
	if len(members) == len(c.held) {
		return c.held
	}
	if c.held == nil {
		c.mutex.Lock()
		defer c.mutex.Unlock()
		s := c.view.GramUntil(c.view.Columns(members), func() bool { return ctx.Err() != nil })
		for i, row := range s {
			row[i] = 1
		}
		return s
	}
	s := matrix.Vectors(len(members), len(members))
	for a, i := range members {
		for b, k := range members {
			s[a][b] = c.held[i][k]
		}
	}
	return s
}

// eachRow visits the rows in order, each up to but without its diagonal.
func (c *Correlations) eachRow(ctx context.Context, visit func(i int, row []float64)) {
	if c.held != nil {
		for i, row := range c.held {
			visit(i, row[:i])
		}
		return
	}
	const bandCells = 1 << 24 // limits the expanded columns of very tall data
	band := max(4, min(96, bandCells/c.view.Rows))
	rows, expanded := matrix.Vectors(band, len(c.columns)), matrix.Vectors(band, c.view.Rows)
	for lo := 0; lo < len(c.columns) && ctx.Err() == nil; lo += band {
		hi := min(len(c.columns), lo+band)
		for k := range hi - lo {
			c.columns[lo+k].Expand(expanded[k])
			c.view.Weigh(expanded[k])
		}
		c.view.Cross(c.columns[:hi], expanded[:hi-lo], rows, 0)
		for i := lo; i < hi; i++ {
			visit(i, rows[i-lo][:i])
		}
	}
}

// scales returns the deviations, with 1 for a constant variable.
func (c *Correlations) scales() []float64 {
	scales := slices.Clone(c.Deviations)
	for j, scale := range scales {
		if scale == 0 {
			scales[j] = 1
		}
	}
	return scales
}

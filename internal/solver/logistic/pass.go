// Package logistic fits elastic-net logistic regression to rows that are spread
// over many machines, by proximal Newton steps of one pass each.
//
// Each part of the data is measured at a [Point], and the resulting [Pass]es are
// merged. A [Search] takes the total, and names the next point. Nothing that
// travels grows with the number of rows.
package logistic

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
	"github.com/riata-solver/riata/internal/model/family"
)

// A Point has the linear predictor Intercept + sum_j B[j] (x_j - Mean[j]) Scale[j].
// The zero value is 0 on the columns as they are.
type Point struct {
	Mean      []float64 `json:"mean"`
	Scale     []float64 `json:"scale"`
	B         []float64 `json:"b"`
	Intercept float64   `json:"intercept"`
}

// A Pass holds sums over rows at one point, on its standardized columns z. With
// weights w and probabilities p, the residual is r = w (y - p).
type Pass struct {
	// moments are those of z and the working response, under the working weights.
	moments *matrix.Moments
	// sums holds the weight, the loss, and then each class's gradient.
	sums []float64
}

func newPass(features int) *Pass {
	return &Pass{matrix.NewMoments(features + 1), make([]float64, sumCount(features))}
}

func sumCount(features int) int { return 2 + 2*(features+1) }

func (p *Pass) features() int   { return len(p.moments.Mean) - 1 }
func (p *Pass) weight() float64 { return p.sums[0] }
func (p *Pass) loss() float64   { return p.sums[1] / p.weight() }

// gradient returns the sums over one class of r z_j, and last of r.
func (p *Pass) gradient(class int) []float64 {
	return p.sums[2+class*(p.features()+1):][:p.features()+1]
}

// Measure makes a pass over rows with classes y of 0 or 1. weights may be nil.
func Measure(ctx context.Context, team *parallel.Team, at Point, x *matrix.Matrix, y, weights []float64) (*Pass, error) {
	rows, features := x.Dims()
	if weights == nil {
		weights = slices.Repeat([]float64{1}, rows)
	}
	if at.B == nil {
		at.Mean, at.Scale = make([]float64, features), slices.Repeat([]float64{1}, features)
	}
	if err := checkRows(rows, y, weights); err != nil {
		return nil, err
	}
	if features == 0 || features != len(at.Scale) {
		return nil, fmt.Errorf("there are %d columns, and the model needs %d", features, max(1, len(at.Scale)))
	}
	p := newPass(features)
	return p, x.EachStandardized(at.Mean, at.Scale, func(lo, hi int, z *matrix.Matrix, columns [][]float64) error {
		working := p.addSums(team, at, columns, y[lo:hi], weights[lo:hi])
		working.X = z
		moments, err := working.Moments(ctx, team)
		if fault, ok := errors.AsType[*matrix.ValueError](err); ok && fault.Row >= 0 {
			fault.Row += lo
		}
		if err == nil {
			p.moments.Merge(moments[0])
		}
		return err
	})
}

func checkRows(rows int, y, weights []float64) error {
	if len(y) != rows || len(weights) != rows {
		return fmt.Errorf("there are %d classes and %d weights for %d rows", len(y), len(weights), rows)
	}
	for i, w := range weights {
		if !(w >= 0 && w <= 1e140) {
			return fmt.Errorf("row %d: the weight %v is negative or too large", i, w)
		}
		if y[i] != 0 && y[i] != 1 {
			return fmt.Errorf("row %d: the class is %v, not 0 or 1", i, y[i])
		}
	}
	return nil
}

const (
	// leastCurvature, times a row's residual, is a floor on its working weight. It
	// bounds the working response of a row that is confidently misclassified.
	leastCurvature = 1e-5
	// negligibleWeight is a working weight too small to divide by.
	negligibleWeight = 1e-200
)

// addSums adds a block to the sums, and returns its working weights h, about
// w p (1 - p), and its working response eta + r/h.
func (p *Pass) addSums(team *parallel.Team, at Point, columns [][]float64, y, weights []float64) matrix.Rows {
	eta, residual := slices.Repeat([]float64{at.Intercept}, len(y)), make([]float64, len(y))
	if at.B != nil {
		kernel.Combine(columns, 0, at.B, eta)
	}
	loss := family.NewBinomial(y, family.Sample{Weights: weights, Team: team})
	p.sums[0] += kernel.Sum(weights)
	p.sums[1] += loss.Evaluate(eta, residual)

	byClass, curvature := matrix.Vectors(2, len(y)), loss.Hessian(nil).Diagonal
	for i, r := range residual {
		byClass[int(y[i])][i] = r
		if curvature[i] = max(curvature[i], leastCurvature*math.Abs(r)); curvature[i] < negligibleWeight {
			curvature[i] = 0
		} else {
			eta[i] += r / curvature[i]
		}
	}
	gradients := [][]float64{p.gradient(0), p.gradient(1)}
	kernel.Cross(byClass, columns, 0, len(y), gradients, 0)
	for class, gradient := range gradients {
		gradient[len(columns)] += kernel.Sum(byClass[class])
	}
	return matrix.Rows{Responses: [][]float64{eta}, Weights: curvature}
}

// Merge adds a pass over other rows at the same point.
func (p *Pass) Merge(other *Pass) error {
	if p.features() != other.features() {
		return fmt.Errorf("one part has %d columns, and another %d", p.features(), other.features())
	}
	p.moments.Merge(other.moments)
	kernel.Axpy(1, other.sums, p.sums)
	return nil
}

// Pack returns the pass as a list of numbers.
func (p *Pass) Pack() []float64 {
	return p.moments.Pack(append([]float64{float64(p.features())}, p.sums...))
}

// Unpack reverses Pack.
func Unpack(packed []float64) (*Pass, error) {
	if len(packed) == 0 || !(packed[0] >= 1 && 2*packed[0]+5 < float64(len(packed))) {
		return nil, errors.New("the pass is damaged")
	}
	features := int(packed[0])
	end := 1 + sumCount(features)
	moments, err := matrix.UnpackMoments(features+1, packed[end:])
	return &Pass{moments, slices.Clone(packed[1:end])}, err
}

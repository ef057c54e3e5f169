package riata

import (
	"slices"

	"github.com/riata-solver/riata/design"
	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
)

// Data holds the observations. Every slice has one value for each row of X.
type Data struct {
	X *design.Matrix
	// Y is the response: any number for Gaussian, 0 or 1 for Binomial, a count
	// for Poisson, a class number for Multinomial, a time for Cox.
	Y []float64
	// Responses holds several Gaussian responses, in place of Y.
	Responses [][]float64
	// Events is true where a Cox time is an event, and false where it is censored.
	Events []bool
	// Weights, if set, are nonnegative. A weight of 2 counts as two equal rows.
	Weights []float64
	// Offset, if set, is added to the linear predictor with no coefficient.
	Offset []float64
}

func (d *Data) matrix() *matrix.Matrix { return (*matrix.Matrix)(d.X) }

// responses returns the response columns: Responses, or Y alone.
func (d *Data) responses() [][]float64 {
	if d.Responses != nil {
		return d.Responses
	}
	return [][]float64{d.Y}
}

func (d *Data) weight(i int) float64 {
	if d.Weights == nil {
		return 1
	}
	return d.Weights[i]
}

// shares returns the weights scaled to sum to 1, or nil without weights.
func (d *Data) shares() []float64 {
	if d.Weights == nil {
		return nil
	}
	shares := make([]float64, len(d.Weights))
	kernel.Affine(shares, d.Weights, 0, 1/kernel.Sum(d.Weights))
	return shares
}

// lessOffset returns the Gaussian responses minus the offset.
func (d *Data) lessOffset() [][]float64 {
	if d.Offset == nil {
		return d.responses()
	}
	var responses [][]float64
	for _, y := range d.responses() {
		y = slices.Clone(y)
		kernel.Axpy(-1, d.Offset, y)
		responses = append(responses, y)
	}
	return responses
}

// withoutFold returns the data with weight 0 on the rows of a fold.
func (d Data) withoutFold(foldOf []int, fold int) Data {
	weights := make([]float64, len(foldOf))
	for i, f := range foldOf {
		if f != fold {
			weights[i] = d.weight(i)
		}
	}
	d.Weights = weights
	return d
}

// subset returns everything but X for the listed rows.
func (d *Data) subset(rows []int) Data {
	part := Data{Y: pick(d.Y, rows), Events: pick(d.Events, rows), Weights: pick(d.Weights, rows), Offset: pick(d.Offset, rows)}
	for _, y := range d.Responses {
		part.Responses = append(part.Responses, pick(y, rows))
	}
	return part
}

func pick[T any](values []T, positions []int) []T {
	if values == nil {
		return nil
	}
	picked := make([]T, len(positions))
	for k, i := range positions {
		picked[k] = values[i]
	}
	return picked
}

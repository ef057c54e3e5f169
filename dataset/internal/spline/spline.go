// Package spline makes natural cubic splines: cubic between knots, straight beyond
// the outer ones, and with two continuous derivatives.
package spline

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/interp"
	"gonum.org/v1/gonum/stat"
)

// MinKnots is the fewest that allow a bend.
const MinKnots = 3

// tail is the share of the values beyond each outer knot, where too few would steer a cubic.
const tail = 0.05

// Knots returns at most count of the values, at evenly spaced quantiles. If ties leave
// too few, they are quantiles of the distinct values. It reorders values.
func Knots(values []float64, count int) []float64 {
	slices.Sort(values)
	if knots := quantiles(values, count); len(knots) >= MinKnots {
		return knots
	}
	return quantiles(slices.Compact(values), count)
}

func quantiles(sorted []float64, count int) []float64 {
	knots := make([]float64, count)
	for k := range knots {
		knots[k] = stat.Quantile(tail+(1-2*tail)*float64(k)/float64(count-1), stat.Empirical, sorted, nil)
	}
	return slices.Compact(knots)
}

// Bump returns the spline that is 1 at knots[k] and 0 at the others, which increase. With
// 1 and x, those of the inner knots span all the splines, and are far from collinear.
// It returns nil if the knots are spaced too unevenly for floating point.
func Bump(knots []float64, k int) func(x float64) float64 {
	// On a scale from 0 to 1, so that the column's units cannot upset the solve.
	first, width := knots[0], knots[len(knots)-1]-knots[0]
	places, heights := make([]float64, len(knots)), make([]float64, len(knots))
	for i, knot := range knots {
		places[i] = (knot - first) / width
	}
	heights[k] = 1
	var cubic interp.NaturalCubic
	if len(slices.Compact(slices.Clone(places))) < len(knots) || math.IsInf(width, 0) || cubic.Fit(places, heights) != nil {
		return nil
	}
	before, after := cubic.PredictDerivative(0), cubic.PredictDerivative(1)
	return func(x float64) float64 {
		switch u := (x - first) / width; {
		case u < 0:
			return before * u
		case u > 1:
			return after * (u - 1)
		default:
			return cubic.Predict(u)
		}
	}
}

package network

import (
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/solver/precision"
)

// A Factor multiplies lambda for the edge to another variable.
type Factor struct {
	Other int
	Value float64
}

// A penalty is that on the precision matrix of the correlations: lambda times the
// factor of an edge, over the units of its two variables.
type penalty struct {
	// factors has those that are not 1, for each variable, or is nil.
	factors [][]Factor
	// units are the deviations of data that is not standardized, and else nil.
	units []float64
}

// strengths sets to, for the variable after those in row, to the lambdas that its correlations reach.
func (p *penalty) strengths(to, row []float64) []float64 {
	i := len(row)
	for k, value := range row {
		to[k] = math.Abs(value)
	}
	if p.units != nil {
		for k := range to {
			to[k] *= p.units[i] * p.units[k]
		}
	}
	if p.factors != nil {
		for _, f := range p.factors[i] {
			if f.Other < i && to[f.Other] > 0 {
				to[f.Other] /= f.Value
			}
		}
	}
	return to
}

// bounds returns those of [precision.Problem] for some variables, listed in order.
func (p *penalty) bounds(members []int, lambda float64) [][]float64 {
	if p.units == nil && p.factors == nil {
		return slices.Repeat([][]float64{slices.Repeat([]float64{min(lambda, precision.Forbidden)}, len(members))}, len(members))
	}
	bound := func(i, k int, factor float64) float64 {
		switch {
		case math.IsInf(factor, 1):
			return precision.Forbidden
		case p.units != nil:
			return min(lambda*factor/(p.units[i]*p.units[k]), precision.Forbidden)
		}
		return min(lambda*factor, precision.Forbidden)
	}
	bounds := matrix.Vectors(len(members), len(members))
	for a, i := range members {
		for b, k := range members {
			bounds[a][b] = bound(i, k, 1)
		}
		if p.factors == nil {
			continue
		}
		for _, f := range p.factors[i] {
			if b, found := slices.BinarySearch(members, f.Other); found {
				bounds[a][b] = bound(i, f.Other, f.Value)
			}
		}
	}
	return bounds
}

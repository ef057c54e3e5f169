package glmnet

import (
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/linear"
)

// A Path is solutions at falling lambdas.
type Path struct {
	Solutions []linear.Solution
	// Refits holds the unpenalized refits of some of them, with the same lambdas.
	Refits []linear.Solution
}

// Converged reports whether every solution met the tolerance.
func (p *Path) Converged() bool {
	return !slices.ContainsFunc(slices.Concat(p.Solutions, p.Refits), func(s linear.Solution) bool { return !s.Converged })
}

// Blend returns gamma times the solutions plus 1 - gamma times their refits. A
// solution with no refit takes the latest one.
func (p *Path) Blend(gamma float64) []linear.Solution {
	if gamma == 1 {
		return p.Solutions
	}
	blends, reached := slices.Clone(p.Solutions), 0
	for k, s := range p.Solutions {
		if reached < len(p.Refits) && p.Refits[reached].Lambda == s.Lambda {
			reached++
		}
		if reached > 0 {
			blends[k] = mix(s, p.Refits[reached-1], gamma)
			blends[k].Lambda = s.Lambda
		}
	}
	return blends
}

// At interpolates solutions linearly in lambda. Beyond their ends they stay level.
func At(solutions []linear.Solution, lambdas []float64) []linear.Solution {
	found := make([]linear.Solution, len(lambdas))
	for i, lambda := range lambdas {
		k := slices.IndexFunc(solutions, func(s linear.Solution) bool { return s.Lambda <= lambda })
		switch {
		case k < 0:
			found[i] = solutions[len(solutions)-1]
		case k == 0 || solutions[k].Lambda == lambda:
			found[i] = solutions[k]
		default:
			above, below := solutions[k-1], solutions[k]
			found[i] = mix(above, below, (lambda-below.Lambda)/(above.Lambda-below.Lambda))
		}
		found[i].Lambda = lambda
	}
	return found
}

// mix returns the coefficients share a + (1 - share) b.
func mix(a, b linear.Solution, share float64) linear.Solution {
	outputs, columns := len(a.Intercept), slices.Concat(a.Index, b.Index)
	slices.Sort(columns)
	mixed := linear.Solution{Intercept: make([]float64, outputs), Index: slices.Compact(columns)}
	mixed.Value = make([]float64, len(mixed.Index)*outputs)
	add := func(s linear.Solution, weight float64) {
		kernel.Axpy(weight, s.Intercept, mixed.Intercept)
		at := 0
		for i, j := range s.Index {
			for mixed.Index[at] < j {
				at++
			}
			for output, value := range s.Value[i*outputs:][:outputs] {
				mixed.Value[at*outputs+output] += weight * value
			}
		}
	}
	add(a, share)
	add(b, 1-share)
	return mixed
}

// Links returns the linear predictors of each solution in turn, row by row. A missing
// cell makes its row's NaN, for the solutions that use its column.
func Links(team *parallel.Team, x *matrix.Matrix, offset []float64, solutions []linear.Solution) (links []float64) {
	linear.EachLink(team, x, nil, solutions, func(k int, eta []float64) {
		if slices.ContainsFunc(eta, math.IsNaN) { // a batch reads the columns of all its solutions
			eta = solutions[k].Link(team, x)
		}
		links = append(links, family.ByRow(eta, offset, len(solutions[k].Intercept))...)
	})
	return links
}

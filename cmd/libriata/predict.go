package main

import (
	"slices"

	"github.com/riata-solver/riata"
)

type predictRequest struct {
	Family riata.Family
	Kind   riata.Prediction
}

// predict applies "coef" and "intercept" to "X" and an optional "offset". Its
// output "prediction" has a row for each row of X.
func predict(c *call, r predictRequest) (any, error) {
	x, err := c.matrix("X")
	if err != nil {
		return nil, err
	}
	values, err := c.pathAt(r.Family).Predict(0, x, input[float64](c, "offset"), r.Kind)
	rows, _ := x.Dims()
	output(c, "prediction", values, rows, len(values)/max(1, rows))
	return nil, err
}

// pathAt returns a path whose only solution is the inputs "coef" and "intercept".
func (c *call) pathAt(family riata.Family) *riata.Path {
	coef, intercept := input[float64](c, "coef"), input[float64](c, "intercept")
	return &riata.Path{Family: family, Features: len(coef) / len(intercept), Outputs: len(intercept),
		Solutions: []riata.Solution{solutionOf(coef, intercept)}}
}

// solutionOf packs coefficients that run column by column, with one for each
// intercept in every column.
func solutionOf(coef, intercept []float64) riata.Solution {
	s, column := riata.Solution{Intercept: intercept}, 0
	for values := range slices.Chunk(coef, len(intercept)) {
		if slices.ContainsFunc(values, func(v float64) bool { return v != 0 }) {
			s.Index, s.Value = append(s.Index, column), append(s.Value, values...)
		}
		column++
	}
	return s
}

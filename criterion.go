package riata

import (
	"fmt"
	"math"
)

// chooseByCriterion takes the least information criterion. Degrees of freedom
// are the non-zero coefficients, or for ridge the trace of the hat matrix. Terms
// that are the same for every solution are left out.
func (j *job) chooseByCriterion(c *contender) *Model {
	model, n := &Model{Path: c.Path, Rule: j.Rule}, c.Observations
	price := math.Log(n)
	if j.Rule == AIC {
		price = 2
	}
	for k, s := range c.Solutions {
		misfit, freedom := 2*n*s.Loss, float64(countNonzero(s.Value))
		if outputs := float64(c.Outputs); c.Family == Gaussian { // with the variance estimated
			misfit = n * outputs * math.Log(max(2*s.Loss/outputs, math.SmallestNonzeroFloat64))
		}
		if c.trace.spectrum != nil {
			freedom = float64(c.Outputs) * c.trace.spectrum.DegreesOfFreedom(c.trace.lambdas[k])
		}
		value := misfit + price*freedom
		if j.Rule == EBIC {
			value += 2 * logChoose(c.Features, len(s.Index))
		}
		if model.Criterion = append(model.Criterion, value); value < model.Criterion[model.Selected] {
			model.Selected = k
		}
	}
	if used := len(model.Solution().Index); float64(used) > n/2 && float64(c.Features) >= n {
		c.Notes = append(c.Notes, fmt.Sprintf("%s is unreliable for models of more than half as many predictors as rows; cross-validation is safer", j.Rule))
	}
	return model
}

func logChoose(n, k int) float64 {
	logFactorial := func(m int) float64 {
		value, _ := math.Lgamma(float64(m + 1))
		return value
	}
	return logFactorial(n) - logFactorial(k) - logFactorial(n-k)
}

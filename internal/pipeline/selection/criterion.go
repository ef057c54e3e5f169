package selection

import (
	"math"

	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/pipeline/path"
)

// chooseByCriterion takes the least information criterion. Degrees of freedom
// are the non-zero coefficients, or for ridge the trace of the hat matrix. Terms
// that are the same for every solution are left out.
func chooseByCriterion(p *path.Path, rule Rule) *Choice {
	choice, n := &Choice{Path: p, Rule: rule}, p.Count.Observations()
	features, outputs := p.Plan.Features, p.Plan.Outputs
	price := math.Log(n)
	if rule == AIC {
		price = 2
	}
	for k, s := range p.Solutions {
		freedom := float64(len(vector.Support(s.Value)))
		if p.Spectrum != nil {
			freedom = float64(outputs) * p.Spectrum.DegreesOfFreedom(p.Lambdas[k])
		}
		value := p.Plan.Family.Misfit(s.Loss, n, outputs) + price*freedom
		if rule == EBIC {
			value += 2 * logChoose(features, len(s.Index))
		}
		choice.Criterion = append(choice.Criterion, value)
		if value < choice.Criterion[choice.Selected] {
			choice.Selected = k
		}
	}
	if used := len(p.Solutions[choice.Selected].Index); float64(used) > n/2 && float64(features) >= n {
		p.Note(message.New("%s is unreliable for models of more than half as many predictors as rows; cross-validation is safer", rule))
	}
	noteEnds(p, choice.Selected)
	return choice
}

func logChoose(n, k int) float64 {
	logFactorial := func(m int) float64 {
		value, _ := math.Lgamma(float64(m + 1))
		return value
	}
	return logFactorial(n) - logFactorial(k) - logFactorial(n-k)
}

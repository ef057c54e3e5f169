package riata

import (
	"cmp"
	"math"
)

// lambdaUnit is a lambda in the plan's scaling for one of 1 in the MeanLoss scaling.
func (q *problem) lambdaUnit() float64 {
	return map[Scaling]float64{MeanLoss: 1, HalfRSS: q.data.weight, RSS: 2 * q.data.weight}[q.Scaling]
}

// lambdaCount returns the length of the path, unless it ends early.
func (p *plan) lambdaCount() int {
	if p.Bound != nil {
		return 1
	}
	return cmp.Or(len(p.Lambdas), p.LambdaCount, defaultLambdaCount)
}

// grid returns the path's lambdas, in the MeanLoss scaling.
func (t *trace) grid() []float64 {
	lambdas, top := make([]float64, t.lambdaCount()), t.solver.LambdaMax()
	if t.Lambdas != nil {
		for k, lambda := range t.Lambdas {
			lambdas[k] = lambda / t.lambdaUnit()
		}
		return lambdas
	}
	if top == 0 {
		return []float64{0}
	}
	ratio := 1e-3
	switch {
	case t.LambdaMinRatio > 0:
		ratio = t.LambdaMinRatio
	case !t.selects(): // its coefficients fall more slowly as lambda rises
		ratio = math.Pow(ratio, min(3, math.Log2(t.engine.Penalty.Value(2, 1)/t.engine.Penalty.Value(1, 1))))
	case t.data.observations() < float64(t.features):
		ratio = 1e-2
	}
	for k := range lambdas {
		lambdas[k] = top * math.Pow(ratio, float64(k)/float64(max(1, len(lambdas)-1)))
	}
	return lambdas
}

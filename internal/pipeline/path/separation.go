package path

import (
	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/solver/engine"
)

// saturated reports whether a fit heads for infinite coefficients: its loss
// has all but vanished, or some fitted means are lost in the rounding of others.
func (q *Problem) saturated(p *engine.Problem, result engine.Result, nullLoss float64) bool {
	separation := q.plan.Family.Traits().Separation
	if separation == family.NeverSeparates || nullLoss <= p.Negligible {
		return false
	}
	if separation == family.SeparatesFully && result.Loss < 1e-4*nullLoss {
		return true
	}
	lo, hi := kernel.Range(linkOf(p, result.Point))
	return hi-lo > 60
}

// linkOf returns the stacked linear predictor at a point, without the offset.
func linkOf(p *engine.Problem, point engine.Point) []float64 {
	outputs := len(point.Intercepts)
	eta, columns := make([]float64, outputs*p.X.Rows), p.X.Columns(point.Columns)
	for output, intercept := range point.Intercepts {
		run, values := p.X.Run(eta, output), make([]float64, len(columns))
		for i := range values {
			values[i] = point.Values[i*outputs+output]
		}
		p.X.Combine(columns, values, run)
		kernel.Affine(run, run, -intercept, 1)
	}
	return eta
}

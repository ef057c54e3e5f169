package family

import (
	"math"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
)

// A Proportional family's mean multiplies a baseline hazard, which its loss leaves out.
type Proportional interface {
	// Baseline returns the event times, and a function of the linear predictor, to which it adds
	// the offset. That gives, at each of them, the log of the cumulative hazard where the sum is 0.
	Baseline(r *Response) (Timeline, func(eta []float64) []float64)
}

// Baseline implements Proportional. The hazard at a time sums weight/denominator over its
// stages, which is Breslow's estimate, or Efron's form of it.
func (f cox) Baseline(r *Response) (Timeline, func(eta []float64) []float64) {
	loss := f.loss(r, nil)
	bounds, work := loss.timeline.Bounds, loss.scratch()
	return loss.timeline, func(eta []float64) []float64 {
		loss.weigh(eta, work)
		logs, units := make([]float64, len(loss.timeline.Times)), work.bySet
		for s, end := range bounds[1:] {
			total, unit := 0.0, math.Inf(1) // the sum so far is total exp(-unit)
			for at := bounds[s]; at < end; at++ {
				hazard, top := loss.hazards[at], loss.risks.Tops[at]
				if top < unit {
					total, unit = total*math.Exp(top-unit), top
				} else if top > unit {
					hazard *= math.Exp(unit - top)
				}
				total += hazard
				logs[at], units[at] = total, unit
			}
		}
		vector.Log(logs, logs)
		kernel.Axpy(-1, units[:len(logs)], logs)
		return logs
	}
}

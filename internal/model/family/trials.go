package family

import (
	"math"

	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
)

// checkTrials refuses a Y that does not count successes out of Trials.
func (r *Response) checkTrials() error {
	for i, trials := range r.Trials {
		switch y := r.Y[i]; {
		case trials < 0 || trials != math.Floor(trials):
			return message.BadData(setting.Trials, i, -1, "%v is not a count of trials", trials)
		case y < 0 || y != math.Floor(y):
			return message.BadData(setting.Y, i, -1, "%v is not a count of successes", y)
		case y > trials:
			return message.BadData(setting.Y, i, -1, "there are more successes than trials: %v out of %v", y, trials)
		case trials*r.Weight(i) > LargestValue:
			return message.BadData(setting.Trials, i, -1, "times its weight, %v is beyond %g", trials, LargestValue)
		}
	}
	return nil
}

// Pooled returns a checked response in the form that everything but [Response.Check] takes.
// With Trials, Y becomes the share of successes, and each weight counts once for each trial.
func (r *Response) Pooled() *Response {
	if r.Trials == nil {
		return r
	}
	pooled := *r
	pooled.Y, pooled.Weights = make([]float64, r.Rows()), make([]float64, r.Rows())
	for i, trials := range r.Trials {
		if trials > 0 {
			pooled.Y[i], pooled.Weights[i] = r.Y[i]/trials, r.Weight(i)*trials
		}
	}
	return &pooled
}

// ByOutcome gives the successes and the failures of a pooled response rows of their
// own, and says which row each came from. Those of weight 0 are left out.
func (r *Response) ByOutcome() (outcomes *Response, from []int) {
	var y, weights []float64
	for i, share := range r.Y {
		for class, part := range [2]float64{1 - share, share} {
			if w := r.Weight(i) * part; w > 0 {
				from, y, weights = append(from, i), append(y, float64(class)), append(weights, w)
			}
		}
	}
	outcomes = r.Subset(from)
	outcomes.Y, outcomes.Weights, outcomes.Trials = y, weights, nil
	return outcomes, from
}

// ClassRange returns the first and the last class that row i has. They differ only with Trials.
func (r *Response) ClassRange(i int) (first, last int) { return int(r.Y[i]), int(math.Ceil(r.Y[i])) }

package riata

import (
	"context"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/parallel"
)

// chooseByLeaveOneOut uses that a ridge fit without row i, at the same scaling
// of the columns and the same RSS lambda, misses it by e_i/(1 - h_ii), where e
// is the residual and h the hat matrix of the full fit.
func (j *job) chooseByLeaveOneOut(ctx context.Context, team *parallel.Team, c *contender, rows *rowSample) (*Model, error) {
	if c.Observations < 2 {
		return nil, badData("X", -1, "cross-validation needs at least 2 rows")
	}
	leverages, err := c.trace.spectrum.Leverages(ctx, c.trace.lambdas)
	if err != nil {
		return nil, err
	}
	responses, count := slices.Concat(rows.lessOffset()...), c.trace.data.tally
	n := len(responses) / c.Outputs
	weights := make([]float64, n)
	for i := range weights {
		weights[i] = rows.weight(i)
	}
	// leaveOut turns fitted values into those of the fits without each row.
	leaveOut := func(k int, eta []float64) {
		for at, y := range responses {
			i := at % n
			leverage := leverages[k][i]
			if !c.trace.NoIntercept {
				leverage += weights[i] / count.weight
			}
			if !count.fractional && weights[i] > 1 { // one of the repeated rows is left out
				leverage /= weights[i]
			}
			eta[at] = y - (y-eta[at])/max(1-leverage, 1e-14)
			if leverage > 1-1e-12 && err == nil {
				err = badOption("LeaveOneOut", "at lambda %.4g row %d is fitted exactly whatever its response, so its error is undefined", c.Solutions[k].Lambda, i)
			}
		}
	}
	cv := &CrossValidation{Measure: j.Measure, Folds: int(count.rows), Converged: true}
	c.eachLink(team, rows.matrix(), nil, func(k int, eta []float64) {
		leaveOut(k, eta)
		scores := make([]float64, n)
		for at, y := range responses {
			if miss := math.Abs(y - eta[at]); j.Measure == MAE {
				scores[at%n] += miss
			} else {
				scores[at%n] += miss * miss
			}
		}
		mean, se := average(scores, weights, c.Observations)
		cv.Mean, cv.SE = append(cv.Mean, mean), append(cv.SE, se)
	})
	cv.applyRules()
	model := j.validatedModel(c.Path, cv)
	eta := c.link(team, model.Selected, rows.matrix())
	leaveOut(model.Selected, eta)
	cv.OutOfFold = byRow(eta, rows.Offset, n)
	if err != nil {
		return nil, err
	}
	return model, nil
}

package selection

import (
	"context"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/parallel"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/linear"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
	"github.com/riata-solver/riata/internal/pipeline/path"
	"github.com/riata-solver/riata/internal/pipeline/sample"
)

// chooseByLeaveOneOut uses that a ridge fit without row i, at the same scaling
// of the columns and the same RSS lambda, misses it by e_i/(1 - h_ii), where e
// is the residual and h the hat matrix of the full fit.
func (j *Job) chooseByLeaveOneOut(ctx context.Context, team *parallel.Team, p *path.Path, rows *sample.Rows) (*Choice, error) {
	if p.Count.Observations() < 2 {
		return nil, message.BadData(setting.X, -1, -1, "cross-validation needs at least 2 rows")
	}
	r := rows.Response
	responses, n := slices.Concat(r.LessOffset()...), r.Rows()
	weights := make([]float64, n)
	for i := range weights {
		weights[i] = r.Weight(i)
	}
	leverages, err := leveragesOf(ctx, p, weights)
	if err != nil {
		return nil, err
	}
	// leaveOut turns fitted values into those of the fits without each row.
	leaveOut := func(k int, eta []float64) {
		for at, y := range responses {
			eta[at] = y - (y-eta[at])/(1-leverages[k][at%n])
		}
	}
	cv := &CrossValidation{Measure: j.options.Measure, Folds: int(p.Count.Rows), Converged: true}
	linear.EachLink(team, rows.X, nil, p.Solutions, func(k int, eta []float64) {
		leaveOut(k, eta)
		scores := make([]float64, n)
		for at, y := range responses {
			if miss := math.Abs(y - eta[at]); cv.Measure == family.MAE {
				scores[at%n] += miss
			} else {
				scores[at%n] += miss * miss
			}
		}
		cv.add(inRange(scores), weights, p.Count.Observations())
	})
	cv.ApplyRules()
	choice := j.choose(p, cv)
	eta := p.Solutions[choice.Selected].Link(team, rows.X)
	leaveOut(choice.Selected, eta)
	cv.OutOfFold = family.ByRow(eta, r.Offset, p.Plan.Outputs)
	return choice, nil
}

// leveragesOf returns h_ii for each solution and row, the intercept included.
func leveragesOf(ctx context.Context, p *path.Path, weights []float64) ([][]float64, error) {
	leverages, err := p.Spectrum.Leverages(ctx, p.Lambdas)
	if err != nil {
		return nil, err
	}
	for k, h := range leverages {
		for i, w := range weights {
			if !p.Plan.NoIntercept {
				h[i] += w / p.Count.Weight
			}
			if p.Count.Repeats() && w > 1 { // one of the repeated rows is left out
				h[i] /= w
			}
			if h[i] > 1-1e-12 {
				return nil, message.BadOption(setting.LeaveOneOut, "at %s %.4g %s is fitted exactly whatever its response, so its error is undefined",
					setting.Lambda, p.Solutions[k].Lambda, message.Row(i))
			}
		}
	}
	return leverages, nil
}

package family

import (
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/ranking"
	"github.com/riata-solver/riata/internal/model/setting"
)

// A Measure names a score of predictions against observations.
type Measure string

// The measures, as documented in package riata.
const (
	MSE               Measure = "mse"
	MAE               Measure = "mae"
	Deviance          Measure = "deviance"
	Misclassification Measure = "misclassification"
	AUC               Measure = "auc"
	Concordance       Measure = "concordance"
	HuberLoss         Measure = "huber"
	PinballLoss       Measure = "pinball"
	RMSE              Measure = "rmse"
	RSquared          Measure = "r2"
)

// HigherIsBetter reports which way the measure runs.
func (m Measure) HigherIsBetter() bool { return m == AUC || m == Concordance || m == RSquared }

// A Scorer measures a stacked linear predictor, to which it adds the offset.
type Scorer func(eta []float64) float64

// NewScorer returns that of one of the family's [Traits.Scores]. Its error says why
// these rows leave the measure undefined.
func NewScorer(f Family, r *Response, outputs int, m Measure) (Scorer, error) {
	if r.Trials != nil {
		outcomes, from := r.ByOutcome()
		score, err := NewScorer(f, outcomes, outputs, m)
		return func(eta []float64) float64 { return score(vector.Pick(eta, from)) }, err
	}
	switch m {
	case MSE:
		return meanError(f, r, outputs, square), nil
	case MAE:
		return meanError(f, r, outputs, math.Abs), nil
	case Deviance:
		return f.Deviance(r, outputs), nil
	case HuberLoss, PinballLoss:
		deviance := f.Deviance(r, outputs)
		return func(eta []float64) float64 { return deviance(eta) / 2 }, nil
	case Misclassification:
		return misclassification(r, outputs), nil
	case AUC:
		return areaUnderCurve(r)
	case Concordance:
		return concordance(r, r.followUp(), "concordance needs an event that another row of its stratum is seen to outlast")
	case RMSE:
		mse := meanError(f, r, outputs, square)
		return func(eta []float64) float64 { return math.Sqrt(mse(eta)) }, nil
	case RSquared:
		return explained(r, meanError(f, r, outputs, square))
	}
	panic("no scorer for " + m)
}

// A FoldScorer measures a fit on rows that were held out of it.
type FoldScorer struct {
	// Rows lists those whose linear predictor Score takes, or is nil for all.
	Rows []int
	// Weight is that of the fold's score among the others.
	Weight float64
	Score  Scorer
	// Unscored, if Score is nil, says why the fold has none.
	Unscored message.Text
}

// NewFoldScorer returns the scorer of a fold. held lists its rows of positive weight.
func NewFoldScorer(f Family, all *Response, held []int, outputs int, m Measure) FoldScorer {
	return f.foldScorer(f, all, held, outputs, m)
}

// ByRow adds the offset, if any, to a stacked linear predictor, and lays it out row by row.
func ByRow(stacked, offset []float64, outputs int) []float64 {
	values, rows := make([]float64, len(stacked)), len(stacked)/outputs
	for output := range outputs {
		for i, v := range stacked[output*rows:][:rows] {
			if offset != nil {
				v += offset[i]
			}
			values[i*outputs+output] = v
		}
	}
	return values
}

// Classify returns the most probable classes for linear predictors laid out row by
// row. A single output is that of class 1 against 0. A tie goes to the lower number.
func Classify(values []float64, outputs int) []float64 {
	classes := make([]float64, len(values)/outputs)
	for i := range classes {
		if row := values[i*outputs:][:outputs]; outputs > 1 {
			classes[i] = float64(slices.Index(row, slices.Max(row)))
		} else if row[0] > 0 {
			classes[i] = 1
		}
	}
	return classes
}

// Average returns the weighted mean of a loss over the rows.
func (r *Response) Average(loss func(i int) float64) float64 {
	var sum, total float64
	for i := range r.Rows() {
		if w := r.Weight(i); w > 0 {
			sum, total = sum+w*loss(i), total+w
		}
	}
	return sum / total
}

// meanLoss averages a loss of each row's means, which for classes are the probabilities of all.
func meanLoss(f Family, r *Response, outputs int, loss func(i int, means []float64) float64) Scorer {
	twoClasses := f.Traits().Target == TwoClasses
	return func(eta []float64) float64 {
		means, pair := ByRow(eta, r.Offset, outputs), make([]float64, 2)
		f.InverseLink(means, outputs)
		return r.Average(func(i int) float64 {
			if twoClasses {
				pair[0], pair[1] = 1-means[i], means[i]
				return loss(i, pair)
			}
			return loss(i, means[i*outputs:][:outputs])
		})
	}
}

func square(x float64) float64 { return x * x }

// meanError sums the size of the errors over the responses, or over the classes' indicators.
func meanError(f Family, r *Response, outputs int, size func(float64) float64) Scorer {
	classes, columns := f.Traits().Target.Classifies(), r.Columns()
	return meanLoss(f, r, outputs, func(i int, means []float64) (sum float64) {
		for k, miss := range means {
			if !classes {
				miss -= columns[k][i]
			} else if k == int(r.Y[i]) {
				miss--
			}
			sum += size(miss)
		}
		return sum
	})
}

// LeastProbability bounds what one confident mistake adds to a held-out deviance.
const LeastProbability = 1e-5

func classDeviance(f Family, r *Response, outputs int) Scorer {
	return meanLoss(f, r, outputs, func(i int, probabilities []float64) float64 {
		return -2 * math.Log(min(max(probabilities[int(r.Y[i])], LeastProbability), 1-LeastProbability))
	})
}

func twiceTheLoss(f Family, r *Response, outputs int) Scorer {
	loss, residual := f.Pose(r, Setup{Outputs: outputs}).Loss, make([]float64, outputs*r.Rows())
	return func(eta []float64) float64 { return 2 * loss.Evaluate(eta, residual) }
}

func misclassification(r *Response, outputs int) Scorer {
	return func(eta []float64) float64 {
		classes := Classify(ByRow(eta, r.Offset, outputs), outputs)
		return r.Average(func(i int) float64 { return min(1, math.Abs(classes[i]-r.Y[i])) })
	}
}

// explained compares the squared error with the variance of the scored rows.
func explained(r *Response, mse Scorer) (Scorer, error) {
	var variance float64
	total := r.Count().Weight
	for _, y := range r.Columns() {
		mean := matrix.Mean(y, r.Shares())
		for i, v := range y {
			variance += r.Weight(i) / total * (v - mean) * (v - mean)
		}
	}
	if variance == 0 {
		return nil, message.BadData(setting.Y, -1, -1, "the response is constant, so R squared is undefined")
	}
	return func(eta []float64) float64 { return 1 - mse(eta)/variance }, nil
}

// areaUnderCurve is the concordance of events at time 0 with rows censored later.
func areaUnderCurve(r *Response) (Scorer, error) {
	times, events := make([]float64, len(r.Y)), make([]bool, len(r.Y))
	for i, y := range r.Y {
		times[i], events[i] = 1-y, y == 1
	}
	return concordance(r, ranking.FollowUp{Stop: times, Events: events}, "auc needs both classes")
}

// concordance gives the share of comparable pairs that the predictor puts in the right order.
func concordance(r *Response, times ranking.FollowUp, needs string) (Scorer, error) {
	pairs := ranking.NewPairs(times, r.Weights)
	if pairs.Weight() == 0 {
		return nil, message.BadOption(setting.Measure, "%s among the rows scored", needs)
	}
	return func(eta []float64) float64 { return pairs.Concordance(ByRow(eta, r.Offset, 1)) }, nil
}

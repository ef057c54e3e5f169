package riata

import (
	"cmp"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/model/ranking"
)

// familyMeasures lists the measures that cross-validate each family, the default first.
var familyMeasures = map[Family][]Measure{
	Gaussian:    {MSE, MAE, Deviance},
	Binomial:    {Deviance, Misclassification, AUC, MSE, MAE},
	Poisson:     {Deviance, MSE, MAE},
	Multinomial: {Deviance, Misclassification, MSE, MAE},
	Cox:         {Deviance, Concordance},
}

// leastProbability bounds what one confident mistake adds to a held-out deviance.
const leastProbability = 1e-5

// Score measures solution k on data, such as a held-out set. An empty measure is
// the family's default for cross-validation. Errors are summed over the
// responses, or over the classes' probabilities.
func (p *Path) Score(k int, data Data, measure Measure) (_ float64, err error) {
	defer recoverAsError(&err)
	eta, err := p.checkedLink(k, data.X, data.Offset)
	if err != nil {
		return 0, err
	}
	outputs, err := data.check(p.Family)
	if err != nil {
		return 0, err
	}
	if outputs > p.Outputs || outputs < p.Outputs && p.Family != Multinomial {
		return 0, badData("Y", -1, "there are %d responses or classes, and the model has %d", outputs, p.Outputs)
	}
	measures := familyMeasures[p.Family]
	if p.Family == Gaussian || p.Family == Poisson {
		measures = append(slices.Clone(measures), RMSE, RSquared)
	}
	measure = cmp.Or(measure, measures[0])
	if err := checkChoice("Measure", measure, measures...); err != nil {
		return 0, err
	}
	score, err := newScorer(p, &data, measure)
	if err != nil {
		return 0, err
	}
	return score(eta), nil
}

// A scorer measures a stacked linear predictor, to which it adds the offset.
type scorer func(eta []float64) float64

// newScorer needs everything in data but X.
func newScorer(p *Path, data *Data, measure Measure) (scorer, error) {
	switch {
	case measure == AUC || measure == Concordance:
		return rankScorer(data, measure)
	case measure == RMSE:
		mse := meanScorer(p, data, MSE)
		return func(eta []float64) float64 { return math.Sqrt(mse(eta)) }, nil
	case measure == RSquared:
		return explainedScorer(p, data)
	case measure == Deviance && (p.Family == Poisson || p.Family == Cox):
		loss, residual := data.likelihood(p.Family, 1, p.Ties, nil), make([]float64, len(data.Y))
		return func(eta []float64) float64 { return 2 * loss.Evaluate(eta, residual) }, nil
	}
	return meanScorer(p, data, measure), nil
}

// meanScorer averages a loss over the rows.
func meanScorer(p *Path, data *Data, measure Measure) scorer {
	responses, total := data.responses(), data.tally().weight
	rows := len(responses[0])
	return func(eta []float64) (sum float64) {
		values := byRow(eta, data.Offset, rows)
		if measure == Misclassification {
			values = p.classes(values)
		} else {
			p.toMeans(values)
		}
		width := len(values) / rows
		for i := range rows {
			if w := data.weight(i); w > 0 {
				sum += w * rowLoss(p.Family, measure, values[i*width:][:width], responses, i)
			}
		}
		return sum / total
	}
}

// rowLoss compares row i's means, or its class, with what was observed.
func rowLoss(f Family, measure Measure, predicted []float64, responses [][]float64, i int) (loss float64) {
	y := responses[0][i]
	if measure == Misclassification {
		return min(1, math.Abs(predicted[0]-y))
	}
	if f == Binomial {
		predicted = []float64{1 - predicted[0], predicted[0]}
	}
	classes := f == Binomial || f == Multinomial
	if classes && measure == Deviance {
		return -2 * math.Log(min(max(predicted[int(y)], leastProbability), 1-leastProbability))
	}
	for k, miss := range predicted {
		if !classes {
			miss -= responses[k][i]
		} else if k == int(y) {
			miss--
		}
		if measure == MAE {
			loss += math.Abs(miss)
		} else {
			loss += miss * miss
		}
	}
	return loss
}

// explainedScorer compares the squared error with the variance of the scored data.
func explainedScorer(p *Path, data *Data) (scorer, error) {
	var variance float64
	total := data.tally().weight
	for _, y := range data.responses() {
		mean := matrix.Mean(y, data.shares())
		for i, v := range y {
			variance += data.weight(i) / total * (v - mean) * (v - mean)
		}
	}
	if variance == 0 {
		return nil, badData("Y", -1, "the response is constant, so R squared is undefined")
	}
	mse := meanScorer(p, data, MSE)
	return func(eta []float64) float64 { return 1 - mse(eta)/variance }, nil
}

// rankScorer gives the share of comparable pairs that the predictor puts in the
// right order. AUC is the concordance of events at time 0 with rows censored later.
func rankScorer(data *Data, measure Measure) (scorer, error) {
	times, events := data.Y, data.Events
	if measure == AUC {
		times, events = make([]float64, len(data.Y)), make([]bool, len(data.Y))
		for i, y := range data.Y {
			times[i], events[i] = 1-y, y == 1
		}
	}
	pairs := ranking.NewPairs(times, events, data.Weights)
	switch {
	case pairs.Weight() > 0:
		return func(eta []float64) float64 { return pairs.Concordance(byRow(eta, data.Offset, len(eta))) }, nil
	case measure == AUC:
		return nil, badOption("Measure", "auc needs both classes among the rows scored, in every fold; use fewer Folds or another measure")
	}
	return nil, badOption("Measure", "concordance needs an event before another row's time among the rows scored, in every fold; use fewer Folds or another measure")
}

// coxFoldScorer gives a fold the deviance of all rows less that of the training
// rows (Verweij and van Houwelingen 1993), since its own risk sets are too small.
// It takes the linear predictor of every row.
func coxFoldScorer(p *Path, all *Data, training Data) scorer {
	whole, _ := newScorer(p, all, Deviance)
	part, _ := newScorer(p, &training, Deviance)
	wholeWeight, partWeight := all.tally().weight, training.tally().weight
	return func(eta []float64) float64 {
		return (wholeWeight*whole(eta) - partWeight*part(eta)) / (wholeWeight - partWeight)
	}
}

package glmnet

import (
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/option"
	"github.com/riata-solver/riata/internal/model/setting"
)

// Score measures stacked linear predictors, which follow one another in links.
func Score(m Model, o Observations, rows int, measure family.Measure, links []float64) (scores []float64, err error) {
	checked, err := o.check(m, rows)
	if err != nil {
		return nil, err
	}
	if err := checked.checkMeasure(measure); err != nil {
		return nil, err
	}
	size := rows * checked.outputs
	if size == 0 || len(links)%size != 0 {
		return nil, message.BadData(setting.Y, -1, -1, "its %d rows of %d outputs do not match the %d predictions", rows, checked.outputs, len(links))
	}
	score, err := checked.scorer(measure)
	if err != nil {
		return nil, err
	}
	for eta := range slices.Chunk(links, size) {
		scores = append(scores, score(eta))
	}
	return scores, nil
}

func (o *observed) checkMeasure(m family.Measure) error {
	return option.OneOf(setting.Measure, m, o.family.Traits().Measures...)
}

// scorer is family.NewScorer, but compares the classes' probabilities with their shares of each row.
// The deviance of survival times is a sum, since it is not one over rows.
func (o *observed) scorer(m family.Measure) (family.Scorer, error) {
	r, target := *o.response, o.family.Traits().Target
	switch {
	case target == family.Survival && m == family.Deviance:
		mean := o.family.Deviance(&r, o.outputs)
		return func(eta []float64) float64 { return r.Count().Weight * mean(eta) }, nil
	case o.shares == nil:
		return family.NewScorer(o.family, &r, o.outputs, m)
	case m == family.AUC:
		r.Trials = r.Y // any will do, to say that Y holds shares
		return family.NewScorer(o.family, &r, o.outputs, m)
	}
	return func(eta []float64) float64 {
		means, pair := family.ByRow(eta, r.Offset, o.outputs), make([]float64, 2)
		o.family.InverseLink(means, o.outputs)
		return r.Average(func(i int) float64 {
			if target == family.TwoClasses {
				pair[0], pair[1] = 1-means[i], means[i]
				return o.classLoss(i, pair, m)
			}
			return o.classLoss(i, means[i*o.outputs:][:o.outputs], m)
		})
	}, nil
}

func (o *observed) classLoss(i int, probabilities []float64, m family.Measure) (loss float64) {
	if m == family.Misclassification {
		return 1 - o.shares[slices.Index(probabilities, slices.Max(probabilities))][i]
	}
	least := family.LeastProbability
	if o.general {
		least = 0x1p-52 // as R's inverse link has it
	}
	for class, probability := range probabilities {
		share := o.shares[class][i]
		switch miss := math.Abs(share - probability); {
		case m == family.Deviance && share > 0:
			loss += 2 * share * math.Log(share/min(max(probability, least), 1-least))
		case m == family.Deviance, o.general && class == 0:
		case m == family.MSE:
			loss += miss * miss
		default:
			loss += miss
		}
	}
	return loss
}

package graph

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
	"github.com/riata-solver/riata/internal/pipeline/network"
)

// choose scores the networks and selects one. Ties go to the larger lambda.
func (j *job) choose(ctx context.Context, team *parallel.Team, p *Path) error {
	switch p.Rule = j.Rule; {
	case p.Rule == "":
		p.Selected = len(p.Networks) - 1
		return nil
	case p.Rule.validates():
		if err := j.crossValidate(ctx, team, p); err != nil {
			return err
		}
	default:
		price := math.Log(p.SampleSize) + 4*j.Gamma*math.Log(float64(len(p.Scales)))
		for _, n := range p.Networks {
			p.Scores = append(p.Scores, p.SampleSize*(n.Objective-n.Penalty)+price*float64(len(n.Value)-len(p.Scales)))
		}
	}
	best := floats.MinIdx(p.Scores)
	if p.Selected = best; p.Rule == OneStandardError {
		p.Selected = slices.IndexFunc(p.Scores, func(score float64) bool { return score <= p.Scores[best]+p.SE[best] })
	}
	if last := len(p.Networks) - 1; last > 0 && p.Selected == last && p.Network().Lambda > 0 {
		j.note("the choice is at the end of the path, so a smaller %s may do better", setting.Lambda)
	}
	return nil
}

// crossValidate sets the scores, and shortens the path to the lambdas that every fold reached.
func (j *job) crossValidate(ctx context.Context, team *parallel.Team, p *Path) error {
	p.Folds = len(j.folds.Labels)
	scores, shares, failures := make([][]float64, p.Folds), make([]float64, p.Folds), make([]error, p.Folds)
	team.For(p.Folds, func(_, fold int) {
		scores[fold], shares[fold], failures[fold] = j.scoreFold(ctx, team, p.Networks, fold)
	})
	for fold, err := range failures {
		if err != nil {
			return message.Blame(err, message.New("without %s", message.Fold(j.folds.Labels[fold])))
		}
	}
	for _, reached := range scores {
		p.Networks = p.Networks[:min(len(p.Networks), len(reached))]
	}
	for k := range p.Networks {
		var mean, variance float64
		for fold, share := range shares {
			mean -= 2 * share * scores[fold][k]
		}
		for fold, share := range shares {
			deviation := -2*scores[fold][k] - mean
			variance += share * deviation * deviation
		}
		if !(variance <= math.MaxFloat64) {
			return message.BadData(setting.X, -1, -1, "the likelihood of held-out rows is out of range; look for extreme values")
		}
		p.Scores, p.SE = append(p.Scores, mean), append(p.SE, math.Sqrt(variance/float64(p.Folds-1)))
	}
	return nil
}

// scoreFold returns a fold's mean log-likelihoods under the other rows' networks, and its share of the weight.
func (j *job) scoreFold(ctx context.Context, team *parallel.Team, networks []Network, fold int) (scores []float64, share float64, err error) {
	train := j.rows.Without(j.folds.Rows(j.rows, fold))
	correlations, err := network.OfRows(ctx, team, j.source, train.Shares(), !j.NoCenter)
	if err != nil {
		return nil, 0, err
	}
	follower, err := network.Follow(ctx, team, correlations, j.settings)
	if err != nil {
		return nil, 0, err
	}
	lambdas := make([]float64, len(networks))
	for k, n := range networks {
		lambdas[k] = n.Lambda
	}
	fitted := &Path{Means: correlations.Means, Scales: follower.Scales}
	if fitted.Networks, err = j.follow(ctx, follower, lambdas); err != nil {
		return nil, 0, err
	}
	test := make([]float64, j.rows.Rows())
	for i, weight := range train.Weights {
		test[i] = j.rows.Weight(i) - weight
	}
	scores, err = fitted.LogLikelihoods(j.data.X, test)
	return scores, kernel.Sum(test) / j.rows.Count().Weight, err
}

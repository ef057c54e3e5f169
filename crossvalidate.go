package riata

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
)

// crossValidate fits and scores the contenders of each plan on every fold.
// Folds run side by side, and share out any cores that are left.
func (j *job) crossValidate(ctx context.Context, team *parallel.Team, s sample, contenders [][]*contender, counter *progress) error {
	count := len(s.foldWeights())
	for _, c := range slices.Concat(contenders...) {
		c.foldPaths, c.scores = make([]*Path, count), make([][]float64, count)
	}
	failures := make([]error, count)
	team.For(count, func(_, fold int) {
		own := parallel.NewTeam(max(1, team.Size()/count))
		defer own.Close()
		if failures[fold] = ctx.Err(); failures[fold] == nil {
			failures[fold] = j.validateFold(ctx, own, s, fold, contenders, counter)
		}
	})
	for fold, err := range failures {
		if fault, ok := errors.AsType[*DataError](err); ok {
			fault.Reason = fmt.Sprintf("without fold %d, %s", fold, fault.Reason)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (j *job) validateFold(ctx context.Context, team *parallel.Team, s sample, fold int, contenders [][]*contender, counter *progress) error {
	data, err := s.train(ctx, team, j.plans[0], fold)
	if err != nil {
		return err
	}
	for k, p := range j.plans {
		t, err := j.trace(ctx, p, data, contenders[k][0].trace.lambdas, counter)
		if err != nil {
			return err
		}
		for r, c := range contenders[k] {
			c.foldPaths[fold] = t.paths[r]
			if c.scores[fold], err = s.score(team, t.paths[r], fold, j.Measure); err != nil {
				return err
			}
		}
	}
	return nil
}

// worstScore stands in for a score that has overflowed.
const worstScore = 1e300

// average returns the weighted mean of the scores, and its standard error as
// the root of their weighted variance over count - 1.
func average(scores, weights []float64, count float64) (mean, se float64) {
	total, largest := kernel.Sum(weights), math.SmallestNonzeroFloat64
	for k := range scores {
		if !(math.Abs(scores[k]) < worstScore) {
			scores[k] = worstScore
		}
		mean, largest = mean+weights[k]/total*scores[k], max(largest, math.Abs(scores[k]))
	}
	var variance float64 // in units of largest, so that it stays in range
	for k, score := range scores {
		deviation := (score - mean) / largest
		variance += weights[k] / total * deviation * deviation
	}
	return mean, largest * math.Sqrt(variance/(count-1))
}

// applyRules sets Min and OneSE. Ties go to the larger lambda, and scores that
// differ by rounding alone are ties.
func (cv *CrossValidation) applyRules() {
	for k := range cv.Mean {
		if cv.Measure.better(cv.Mean[k], cv.Mean[cv.Min], 0) {
			cv.Min = k
		}
	}
	cv.OneSE = slices.IndexFunc(cv.Mean, func(mean float64) bool { return !cv.Measure.better(cv.Mean[cv.Min], mean, cv.SE[cv.Min]) })
}

// better reports whether score a beats b by more than margin.
func (m Measure) better(a, b, margin float64) bool {
	if m == AUC || m == Concordance {
		a, b = -a, -b
	}
	return a+margin < b-1e-14*math.Abs(b)
}

func (c *contender) summarize(measure Measure, weights []float64) *CrossValidation {
	cv := &CrossValidation{Measure: measure, Folds: len(weights), FoldScores: c.scores, Converged: true}
	scores := make([]float64, len(weights))
	for k := range c.Solutions {
		for fold := range scores {
			scores[fold] = c.scores[fold][k]
		}
		mean, se := average(scores, weights, float64(len(weights)))
		cv.Mean, cv.SE = append(cv.Mean, mean), append(cv.SE, se)
		for fold, score := range scores {
			c.scores[fold][k] = score
		}
	}
	for _, path := range c.foldPaths {
		cv.Converged = cv.Converged && path.Converged()
	}
	cv.applyRules()
	return cv
}

func (j *job) chooseByFolds(team *parallel.Team, contenders []*contender, weights []float64, rows *rowSample) (*Model, error) {
	var best *contender
	var bestCV *CrossValidation
	var candidates []Candidate
	converged := true
	for _, c := range contenders {
		cv := c.summarize(j.Measure, weights)
		if best == nil || j.Measure.better(cv.Mean[cv.Min], bestCV.Mean[bestCV.Min], 0) {
			best, bestCV = c, cv
		}
		converged = converged && cv.Converged
		candidates = append(candidates, Candidate{Alpha: c.Alpha, Gamma: c.Gamma, Relax: c.Relax,
			Lambdas: c.lambdas(), Mean: cv.Mean, SE: cv.SE, FoldScores: cv.FoldScores, Min: cv.Min})
	}
	if bestCV.Converged = converged; len(candidates) > 1 {
		bestCV.Candidates = candidates
	}
	best.noteFolds(best.foldPaths)
	model := j.validatedModel(best.Path, bestCV)
	bestCV.Votes = make([]int, len(model.Solution().Index))
	for _, path := range best.foldPaths {
		for i, column := range model.Solution().Index {
			if _, used := slices.BinarySearch(path.Solutions[model.Selected].Index, column); used {
				bestCV.Votes[i]++
			}
		}
	}
	if rows != nil {
		bestCV.OutOfFold = rows.outOfFold(team, best.foldPaths, model.Selected)
	}
	return model, nil
}

func (j *job) validatedModel(path *Path, cv *CrossValidation) *Model {
	model := &Model{Path: path, Selected: cv.Min, Rule: j.Rule, CV: cv}
	if j.Rule == OneStandardError {
		model.Selected = cv.OneSE
	}
	p, last := j.plans[0], len(cv.Mean)-1
	if cv.Min == last && last > 0 && p.Lambdas == nil && cv.Measure.better(cv.Mean[last], cv.Mean[last*9/10], cv.SE[last]/4) {
		note := "the score is still improving at the end of the path, so a smaller lambda may do better"
		if len(cv.Mean) == p.lambdaCount() { // otherwise a note says why the path ends
			note += "; see LambdaMinRatio"
		}
		path.Notes = append(path.Notes, note)
	}
	return model
}

func (p *Path) lambdas() []float64 {
	lambdas := make([]float64, len(p.Solutions))
	for k, s := range p.Solutions {
		lambdas[k] = s.Lambda
	}
	return lambdas
}

// outOfFold returns each row's linear predictor from solution k of its fold's
// path. All folds are applied to all rows, which takes one pass over X.
func (s *rowSample) outOfFold(team *parallel.Team, foldPaths []*Path, k int) []float64 {
	chosen := *foldPaths[0]
	chosen.Solutions = nil
	for _, path := range foldPaths {
		chosen.Solutions = append(chosen.Solutions, path.Solutions[k])
	}
	rows := len(s.folds.of)
	stacked := make([]float64, rows*chosen.Outputs)
	chosen.eachLink(team, s.matrix(), nil, func(fold int, eta []float64) {
		if chosen.Family == Cox { // each fold's predictor has its own arbitrary origin
			kernel.Affine(eta, eta, matrix.Mean(eta, s.shares()), 1)
		}
		for at := range eta {
			if s.folds.of[at%rows] == fold {
				stacked[at] = eta[at]
			}
		}
	})
	return byRow(stacked, s.Offset, rows)
}

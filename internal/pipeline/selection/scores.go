package selection

import (
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
	"github.com/riata-solver/riata/internal/pipeline/path"
	"github.com/riata-solver/riata/internal/pipeline/sample"
)

// CrossValidation holds out-of-fold scores. The fields are those of riata.CrossValidation.
type CrossValidation struct {
	Measure    family.Measure
	Folds      int
	Repeats    int
	Mean, SE   []float64
	FoldScores [][]float64
	Min, OneSE int
	Converged  bool
	Votes      []int
	OutOfFold  []float64
	Candidates []Candidate
}

// A Candidate is the cross-validation of one setting of the penalty. It converts to riata.Candidate.
type Candidate struct {
	Alpha      *float64
	Gamma      float64
	Relax      float64
	Lambdas    []float64
	Mean       []float64
	SE         []float64
	FoldScores [][]float64
	Min        int
}

// summarize averages the folds' scores, and applies the rules. Repeats bring no new rows,
// so the standard error stays that of one.
func (j *Job) summarize(byFold []sample.Scores, repeats int) *CrossValidation {
	cv := &CrossValidation{Measure: j.options.Measure, Folds: len(byFold) / repeats, Converged: true}
	if repeats > 1 {
		cv.Repeats = repeats
	}
	var weights []float64
	for _, fold := range byFold {
		if fold.Values == nil {
			continue
		}
		if j.options.EqualFolds {
			fold.Weight = 1
		}
		cv.FoldScores, weights = append(cv.FoldScores, inRange(fold.Values)), append(weights, fold.Weight)
	}
	scores := make([]float64, len(weights))
	for k := range cv.FoldScores[0] {
		for fold := range scores {
			scores[fold] = cv.FoldScores[fold][k]
		}
		cv.add(scores, weights, float64(len(weights))/float64(repeats))
	}
	cv.ApplyRules()
	return cv
}

// Summarize averages the scores of one division into folds, and applies the rules.
func Summarize(m family.Measure, byFold []sample.Scores) *CrossValidation {
	return (&Job{options: Options{Measure: m}}).summarize(byFold, 1)
}

// worstScore stands in for a score that has overflowed.
const worstScore = 1e300

func inRange(scores []float64) []float64 {
	scores = slices.Clone(scores)
	for k, score := range scores {
		if !(math.Abs(score) < worstScore) {
			scores[k] = worstScore
		}
	}
	return scores
}

// add appends the weighted mean of a solution's scores, and its standard error: the
// root of their weighted variance over count - 1.
func (cv *CrossValidation) add(scores, weights []float64, count float64) {
	var mean, variance float64
	total, largest := kernel.Sum(weights), max(vector.MaxAbs(scores), math.SmallestNonzeroFloat64)
	for k, score := range scores {
		mean += weights[k] / total * score
	}
	for k, score := range scores {
		deviation := (score - mean) / largest // so that its square stays in range
		variance += weights[k] / total * deviation * deviation
	}
	cv.Mean, cv.SE = append(cv.Mean, mean), append(cv.SE, largest*math.Sqrt(variance/max(1, count-1)))
}

// ApplyRules sets Min and OneSE. Ties go to the larger lambda.
func (cv *CrossValidation) ApplyRules() {
	for k := range cv.Mean {
		if cv.better(cv.Mean[k], cv.Mean[cv.Min], 0) {
			cv.Min = k
		}
	}
	cv.OneSE = slices.IndexFunc(cv.Mean, func(mean float64) bool { return !cv.better(cv.Mean[cv.Min], mean, cv.SE[cv.Min]) })
}

// better reports whether score a beats b by more than margin. Scores that differ by
// rounding alone are ties.
func (cv *CrossValidation) better(a, b, margin float64) bool {
	if cv.Measure.HigherIsBetter() {
		a, b = -a, -b
	}
	return a+margin < b-1e-14*math.Abs(b)
}

// chooseByScores takes the folds' scores as given.
func (j *Job) chooseByScores(p *path.Path) *Choice {
	var byFold []sample.Scores
	for _, scores := range j.options.FoldScores {
		byFold = append(byFold, sample.Scores{Values: scores[:len(p.Solutions)], Weight: 1})
	}
	return j.choose(p, j.summarize(byFold, 1))
}

// choose applies the job's rule to a path's scores.
func (j *Job) choose(p *path.Path, cv *CrossValidation) *Choice {
	choice := &Choice{Path: p, Selected: cv.Min, Rule: j.options.Rule, CV: cv}
	if choice.Rule == OneStandardError {
		choice.Selected = cv.OneSE
	}
	if last := len(cv.Mean) - 1; cv.Min == last && cv.better(cv.Mean[last], cv.Mean[last*9/10], cv.SE[last]/4) {
		noteLast(p, "the score is still improving at the end of the path")
	} else {
		noteEnds(p, choice.Selected)
	}
	return choice
}

// noteEnds notes a choice at either end of the path, if a lambda beyond it could give another fit.
func noteEnds(p *path.Path, selected int) {
	last, ownTop := len(p.Solutions)-1, p.Plan.Grid.Lambdas == nil && p.Plan.Penalty.Selects()
	penalized := func(j int) bool { return p.Plan.Penalty.Factor(j) > 0 }
	switch {
	case last == 0:
	case selected == last:
		noteLast(p, "the choice is at the end of the path")
	case selected == 0 && !ownTop && slices.ContainsFunc(p.Solutions[0].Index, penalized):
		p.Note(message.New("the choice is at the start of the path, so a larger %s may do better", setting.Lambda))
	}
}

func noteLast(p *path.Path, finding string) {
	if p.Lambdas[len(p.Lambdas)-1] == 0 {
		return
	}
	note := message.New("%s, so a smaller %s may do better", finding, setting.Lambda)
	if grid := p.Plan.Grid; grid.Lambdas == nil && len(p.Lambdas) == grid.Length() { // otherwise the user, or a note, says why it ends
		note = message.New("%s; see %s", note, setting.LambdaMinRatio)
	}
	p.Note(note)
}

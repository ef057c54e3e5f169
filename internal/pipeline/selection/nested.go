package selection

import (
	"context"

	"github.com/riata-solver/riata/internal/arithmetic/parallel"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
	"github.com/riata-solver/riata/internal/pipeline/folds"
	"github.com/riata-solver/riata/internal/pipeline/plan"
	"github.com/riata-solver/riata/internal/pipeline/sample"
)

// Nested is the score of the whole job on rows that it has not seen. Its fields are those of riata.NestedScore.
type Nested struct {
	Measure    family.Measure
	Folds      int
	Mean, SE   float64
	FoldScores []float64
	Converged  bool
}

// runSteps is what one run of the job adds to the progress of a nested one.
const runSteps = 1000

// fitNested runs the job on all rows, and then again without each outer fold, on which it scores the choice.
func (j *Job) fitNested(ctx context.Context, team *parallel.Team, all *sample.Rows) (*Choice, error) {
	outer, notes, err := j.divide(all.Response, 0)
	if err != nil {
		return nil, err
	}
	if j.usesFolds() && j.options.FoldOf != nil && len(outer.Labels) < 3 {
		return nil, message.BadOption(setting.Nested, "it needs at least 3 folds from %s: one to score, and two to choose by", setting.FoldOf)
	}
	meter := &Meter{Report: j.Progress, Total: (1 + len(outer.Labels)) * runSteps}
	choice, err := j.fitRows(ctx, team, all, meter.Part(runSteps))
	if err != nil {
		return nil, err
	}
	whole, inner, converged := candidate{path: choice.Path}, j.inner(), true
	scored := all.With(all.Response, outer)
	for fold, label := range outer.Labels {
		chosen, err := inner.fitRows(ctx, team, all.With(outer.Training(all.Response, fold), folds.Division{}), meter.Part(runSteps))
		if err != nil {
			return nil, message.Blame(err, message.New("in the nested run for %s", message.Fold(label)))
		}
		scores, err := scored.Score(ctx, team, choice.Path.Plan, chosen.Path.Solutions[chosen.Selected:][:1], fold, j.options.Measure)
		if err != nil {
			return nil, err
		}
		whole.scores, converged = append(whole.scores, scores), converged && chosen.Converged()
	}
	if err := whole.checkScored(); err != nil {
		return nil, err
	}
	for _, note := range notes {
		choice.Path.Note(note)
	}
	whole.noteUnscored("nested")
	cv := j.summarize(whole.scores, 1)
	choice.Nested = &Nested{Measure: cv.Measure, Folds: cv.Folds, Mean: cv.Mean[0], SE: cv.SE[0], Converged: converged}
	for _, scores := range cv.FoldScores {
		choice.Nested.FoldScores = append(choice.Nested.FoldScores, scores[0])
	}
	return choice, nil
}

// inner returns the job without its warm start, which may have seen the outer folds.
func (j *Job) inner() *Job {
	inner := *j
	inner.plans = make([]*plan.Plan, len(j.plans))
	for k, p := range j.plans {
		inner.plans[k] = new(*p)
		inner.plans[k].Solving.WarmStart = nil
	}
	return &inner
}

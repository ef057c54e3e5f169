package selection

import (
	"context"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/linear"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
	"github.com/riata-solver/riata/internal/pipeline/path"
	"github.com/riata-solver/riata/internal/pipeline/sample"
)

// A candidate is one setting's path on all the data, and what the folds made of it.
type candidate struct {
	path *path.Path
	// The folds of one repeat follow those of the last. Only the first's paths keep their solutions.
	foldPaths []*path.Path
	scores    []sample.Scores
	converged []bool
}

// chooseByFolds cross-validates every path, and chooses on the best. s is the task's first sample.
func (j *Job) chooseByFolds(ctx context.Context, team *parallel.Team, t task, s sample.Sample, paths []*path.Path, meter *Meter) (*Choice, error) {
	candidates, count := make([]candidate, len(paths)), t.repeats*len(s.FoldLabels())
	for k, p := range paths {
		candidates[k] = candidate{p, make([]*path.Path, count), make([]sample.Scores, count), make([]bool, count)}
	}
	for repeat := range t.repeats {
		divided, err := s, error(nil)
		if repeat > 0 {
			divided, err = t.sample(repeat)
		}
		if err == nil {
			err = EachFold(ctx, team, divided, func(team *parallel.Team, fold int) error {
				return j.validateFold(ctx, team, divided, repeat, fold, candidates, meter)
			})
		}
		if err != nil {
			return nil, err
		}
	}
	if err := candidates[0].checkScored(); err != nil {
		return nil, err
	}
	best, cv := j.best(candidates, t.repeats)
	best.noteFolds()
	best.foldPaths = best.foldPaths[:cv.Folds]
	choice := j.choose(best.path, cv)
	cv.Votes = best.votes(choice.Selected)
	if rows := s.Rows(); rows != nil && !rows.Folds.InTime && rows.Folds.Splits == nil {
		cv.OutOfFold = best.outOfFold(team, rows, choice.Selected)
	}
	return choice, nil
}

// EachFold runs the folds side by side, sharing out any cores that are left, and
// returns the error of the first that fails.
func EachFold(ctx context.Context, team *parallel.Team, s sample.Sample, work func(team *parallel.Team, fold int) error) error {
	labels := s.FoldLabels()
	failures := make([]error, len(labels))
	s.EachFold(team, func(own *parallel.Team, fold int) {
		failures[fold] = ctx.Err()
		if failures[fold] == nil {
			failures[fold] = work(own, fold)
		}
	})
	for fold, err := range failures {
		if err != nil {
			return message.Blame(err, message.New("in the fit for %s", message.Fold(labels[fold])))
		}
	}
	return nil
}

// validateFold fits and scores every candidate on one fold.
func (j *Job) validateFold(ctx context.Context, team *parallel.Team, s sample.Sample, repeat, fold int, candidates []candidate, meter *Meter) error {
	data, err := s.Train(ctx, team, j.plans[0], fold)
	if err != nil {
		return err
	}
	for relaxed := range slices.Chunk(candidates, len(j.plans[0].Relaxes)) {
		p := relaxed[0].path.Plan
		paths, err := j.solve(ctx, p, data, relaxed[0].path.Lambdas, meter)
		if err != nil {
			return err
		}
		for k, c := range relaxed {
			at := repeat*len(s.FoldLabels()) + fold
			c.foldPaths[at], c.converged[at] = paths[k], paths[k].Converged()
			if c.scores[at], err = s.Score(ctx, team, p, paths[k].Solutions, fold, j.options.Measure); err != nil {
				return err
			}
			if repeat > 0 {
				c.foldPaths[at] = &path.Path{Notes: paths[k].Notes}
			}
		}
	}
	return nil
}

// best returns the candidate with the best score, and its cross-validation with a record of all.
func (j *Job) best(candidates []candidate, repeats int) (best candidate, bestCV *CrossValidation) {
	var records []Candidate
	converged := true
	for _, c := range candidates {
		cv := j.summarize(c.scores, repeats)
		if bestCV == nil || cv.better(cv.Mean[cv.Min], bestCV.Mean[bestCV.Min], 0) {
			best, bestCV = c, cv
		}
		converged = converged && !slices.Contains(c.converged, false)
		record := Candidate{Alpha: c.path.Plan.Penalty.Alpha, Gamma: c.path.Plan.Penalty.Gamma, Relax: c.path.Relax,
			Mean: cv.Mean, SE: cv.SE, FoldScores: cv.FoldScores, Min: cv.Min}
		for _, s := range c.path.Solutions {
			record.Lambdas = append(record.Lambdas, s.Lambda)
		}
		records = append(records, record)
	}
	bestCV.Converged = converged
	if len(records) > 1 {
		bestCV.Candidates = records
	}
	return best, bestCV
}

// unscored counts the folds that have no score, and says why.
func (c candidate) unscored() (count int, reason message.Text) {
	for _, fold := range c.scores {
		if fold.Values == nil {
			count, reason = count+1, fold.Unscored
		}
	}
	return count, reason
}

// checkScored refuses folds that give too few scores for a standard error.
func (c candidate) checkScored() error {
	if count, reason := c.unscored(); len(c.scores)-count < min(2, len(c.scores)) {
		return message.BadOption(setting.Measure, "%s, which %d of the %d folds lack; give another measure, or set %s to fewer folds", reason, count, len(c.scores), setting.Folds)
	}
	return nil
}

func (c candidate) noteUnscored(kind string) {
	if count, reason := c.unscored(); count > 0 {
		c.path.Note(message.New("the %s score is from %d of the %d folds, since %s", kind, len(c.scores)-count, len(c.scores), reason))
	}
}

// noteFolds notes the folds with no score, and passes on the notes of the folds' fits that the path lacks.
func (c candidate) noteFolds() {
	c.noteUnscored("cross-validation")
	var notes []message.Text
	counts := map[string]int{}
	for _, fold := range c.foldPaths {
		for _, note := range fold.Notes {
			counts[note.String()]++
			if counts[note.String()] == 1 && !c.path.HasNote(note) {
				notes = append(notes, note)
			}
		}
	}
	for _, note := range notes {
		c.path.Note(message.New("in %d of the %d cross-validation fits, %s", counts[note.String()], len(c.foldPaths), note))
	}
}

// votes counts, for each column of solution k, the folds that also used it.
func (c candidate) votes(k int) []int {
	columns := c.path.Solutions[k].Index
	votes := make([]int, len(columns))
	for _, fold := range c.foldPaths {
		for i, column := range columns {
			if _, used := slices.BinarySearch(fold.Solutions[k].Index, column); used {
				votes[i]++
			}
		}
	}
	return votes
}

// outOfFold returns each row's linear predictor from solution k of its fold's
// path. All folds are applied to all rows, which takes one pass over X.
func (c candidate) outOfFold(team *parallel.Team, rows *sample.Rows, k int) []float64 {
	var solutions []linear.Solution
	for _, fold := range c.foldPaths {
		solutions = append(solutions, fold.Solutions[k])
	}
	p, n := c.path.Plan, rows.Response.Rows()
	stacked := make([]float64, n*p.Outputs)
	linear.EachLink(team, rows.X, nil, solutions, func(fold int, eta []float64) {
		if !p.Family.Traits().Intercept { // each fold's predictor has its own arbitrary origin
			kernel.Affine(eta, eta, matrix.Mean(eta, rows.Response.Shares()), 1)
		}
		for at := range eta {
			if rows.Folds.Of[at%n] == fold {
				stacked[at] = eta[at]
			}
		}
	})
	return family.ByRow(stacked, rows.Response.Offset, p.Outputs)
}

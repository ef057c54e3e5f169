package riata

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
)

// FitPath is [FitPath] on the rows that were added.
func (s *Summary) FitPath(ctx context.Context, options Options) (*Path, error) {
	return pathOf(s.fit(ctx, options, nil))
}

// Fit is [Fit] on the rows that were added, with the summary's own folds. The
// result has no [CrossValidation.OutOfFold].
//
// Families other than Gaussian, the classic solvers, MAE and leave-one-out need
// the rows themselves. An empty summary already reports them as an [OptionError],
// so a request can be tried before any data are read.
func (s *Summary) Fit(ctx context.Context, options Options, selection Selection) (*Model, error) {
	return s.fit(ctx, options, &selection)
}

func (s *Summary) fit(ctx context.Context, options Options, selection *Selection) (model *Model, err error) {
	defer recoverAsError(&err)
	if err := s.checkRequest(options, *cmp.Or(selection, &Selection{})); err != nil {
		return nil, err
	}
	if len(s.parts) == 0 {
		return nil, badData("X", -1, "there are no rows of positive weight")
	}
	j, err := newJob(options, selection, s.features, s.outputs)
	if err == nil && j.usesFolds() {
		err = s.checkFolds(j)
	}
	if err != nil {
		return nil, err
	}
	team := parallel.NewTeam(options.Threads)
	defer team.Close()
	sample := s.sample()
	if model, err = j.run(ctx, team, sample, nil); err == nil && !model.Converged() {
		sample.explainShortfall(model.Path)
	}
	return model, err
}

func (s *Summary) checkRequest(options Options, selection Selection) error {
	const needsRows = "%s needs the rows themselves, and only their cross-products are kept; %s"
	switch {
	case cmp.Or(options.Family, Gaussian) != Gaussian:
		return badOption("Family", needsRows, options.Family, "those serve the gaussian family")
	case cmp.Or(options.Solver, Auto) != Auto:
		return badOption("Solver", needsRows, options.Solver, "auto allows for their rounding in its certificate")
	case selection.Measure == MAE:
		return badOption("Measure", needsRows, MAE, "use mse")
	case selection.LeaveOneOut:
		return badOption("LeaveOneOut", needsRows, "it", "use Folds")
	case selection.FoldOf != nil:
		return badOption("FoldOf", "a summary takes the labels along with each batch")
	case selection.Folds != 0 && selection.Folds != cmp.Or(s.Folds, defaultFolds):
		return badOption("Folds", "the summary was made for %d folds, not %d", cmp.Or(s.Folds, defaultFolds), selection.Folds)
	}
	return nil
}

// checkFolds holds the summary's folds to the rules for those of rows in memory.
func (s *Summary) checkFolds(j *job) error {
	if s.dealer != nil && s.Folds != 1 {
		var all tally
		for _, p := range s.parts {
			all.merge(p.tally)
		}
		j.Folds = s.Folds
		if _, err := j.foldCount(int(min(all.rows, maxSummaryFolds))); err != nil {
			return err
		}
	}
	if len(s.parts) < 2 {
		return errOneFold()
	}
	return nil
}

// A summarySample is a momentSample that allows for the rounding of its merges.
type summarySample struct {
	momentSample
	uncertainty float64
}

func (s *Summary) sample() *summarySample {
	sample, merges := &summarySample{}, 0.0
	for _, label := range s.labels() {
		p := s.parts[label]
		sample.moments, sample.tallies = append(sample.moments, p.moments), append(sample.tallies, p.tally)
		merges = max(merges, p.merges)
	}
	// Rounding errors of either sign add up as a random walk.
	sample.uncertainty = math.Hypot(matrix.MomentsUncertainty, 0x1p-53*math.Sqrt(merges))
	return sample
}

func (s *summarySample) train(ctx context.Context, team *parallel.Team, p *plan, fold int) (*training, error) {
	t, err := s.momentSample.train(ctx, team, p, fold)
	if err == nil {
		t.problem.Uncertainty = s.uncertainty
	}
	return t, err
}

// explainShortfall notes if the certificate's allowance for rounding, which grows
// with the terms that cancel in the residual, is what stands in the tolerance's way.
func (s *summarySample) explainShortfall(path *Path) {
	for _, solution := range path.Solutions {
		reach := math.Sqrt(2 * path.NullLoss)
		for at, value := range solution.Value {
			reach += math.Abs(value) * path.Deviations[solution.Index[at/path.Outputs]]
		}
		if 2*s.uncertainty*reach*reach > path.Tolerance*solution.Objective {
			path.Notes = append(path.Notes, fmt.Sprintf("from lambda %.4g down, what is left of the objective is too near the rounding error "+
				"of the cross-products to be certified, as happens in a nearly exact fit; use a larger lambda or Tolerance, or fit the rows in memory", solution.Lambda))
			return
		}
	}
}

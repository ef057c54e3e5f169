package riata

import (
	"cmp"
	"context"
	"errors"

	"github.com/riata-solver/riata/internal/arithmetic/parallel"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/option"
	"github.com/riata-solver/riata/internal/model/setting"
	"github.com/riata-solver/riata/internal/pipeline/folds"
	"github.com/riata-solver/riata/internal/pipeline/sample"
	"github.com/riata-solver/riata/internal/pipeline/selection"
)

// A Summary stands in for rows that need not fit in memory, or be on one machine.
// It holds each fold's means and centred cross-products, which is all that a
// Gaussian path and its cross-validation need, so its size does not depend on the
// number of rows: 8 (predictors + responses)^2 bytes for each fold. It takes at
// most 5000 predictors, 1000 folds and 2 GiB.
//
// The zero value is empty, and deals rows to the folds that [Fit] would by
// default. Set the fields before adding rows. Fits may run concurrently with each
// other, but not with a change.
type Summary struct {
	// Folds is the number of random folds for rows that come without labels, by
	// default 10. A value of 1 saves memory if there is to be no cross-validation.
	Folds int
	// Seed drives the assignment of those folds, as [Options.Seed] does for [Fit].
	Seed uint64
	// Threads limits the cores that Add uses; 0 means all.
	Threads int

	rows     sample.Summary
	assigner *folds.Assigner // nil until some rows come without labels
}

// Add takes in a batch of rows, and keeps no reference to it. foldOf gives each
// row a fold label. If it is nil the rows are dealt to random folds, in the same
// way however they are cut into batches. A [DataError] counts rows from the start
// of the batch. After an error the summary holds what it did before.
func (s *Summary) Add(ctx context.Context, batch Data, foldOf []int) (err error) {
	defer recoverAsError(&err)
	if batch.isEmpty() {
		return nil
	}
	if err := cmp.Or(checkBatch(batch), option.NotNegative(setting.Threads, s.Threads)); err != nil {
		return err
	}
	if s.Folds < 0 || s.Folds > sample.MaxSummaryFolds {
		return message.BadOption(setting.Folds, "a summary takes from 1 to %d folds, not %d", sample.MaxSummaryFolds, s.Folds)
	}
	response, assigner := batch.response(), s.assigner
	if foldOf == nil {
		assigner = s.nextAssigner()
		foldOf = assigner.Assign(response)
	}
	division, err := folds.Labelled(response, foldOf)
	if err != nil {
		return err
	}
	team := parallel.NewTeam(s.Threads)
	defer team.Close()
	if err := s.rows.Add(ctx, team, sample.NewRows(batch.matrix(), response, division)); err != nil {
		return err
	}
	s.assigner = assigner
	return nil
}

// checkBatch is Data.check, except that one batch may well have no weight at all.
func checkBatch(batch Data) error {
	rows, err := batch.rows()
	if err == nil {
		_, err = batch.given().CheckPart(family.Find(Gaussian), rows)
	}
	return err
}

// nextAssigner returns a copy, so that a batch that fails leaves the folds of later ones as they were.
func (s *Summary) nextAssigner() *folds.Assigner {
	if s.assigner == nil {
		return folds.NewAssigner(cmp.Or(s.Folds, folds.DefaultCount), s.Seed)
	}
	return s.assigner.Clone()
}

// Merge adds the rows of other, which it leaves as it is. Folds with the same
// label, or the same number among random ones, become one.
func (s *Summary) Merge(other *Summary) error {
	switch other {
	case nil:
		return nil
	case s:
		return errors.New("a summary cannot be merged into itself")
	}
	return s.rows.Merge(&other.rows)
}

// MarshalBinary encodes the rows' cross-products, in about half the memory that
// they take. The exported fields and the state of the random folds are left out.
func (s *Summary) MarshalBinary() ([]byte, error) { return s.rows.Encode(), nil }

// UnmarshalBinary replaces the summary's rows with those that data encodes.
func (s *Summary) UnmarshalBinary(data []byte) error {
	rows, err := sample.Decode(data)
	if err == nil {
		s.rows, s.assigner = *rows, nil
	}
	return err
}

// Check returns the [OptionError] of a request that needs the rows themselves, as
// families other than Gaussian, the classic solvers, MAE and leave-one-out do. It
// can be called before any data are read.
func (s *Summary) Check(options Options, how Selection) error {
	f, err := options.family()
	if err != nil {
		return err
	}
	return selection.CheckForSummary(f, string(options.Solver), *how.options(), s.Folds)
}

// FitPath is [FitPath] on the rows that were added.
func (s *Summary) FitPath(ctx context.Context, options Options) (*Path, error) {
	return pathOf(s.fit(ctx, options, nil))
}

// Fit is [Fit] on the rows that were added, with the summary's own folds. It starts
// with [Summary.Check]. The result has no [CrossValidation.OutOfFold].
func (s *Summary) Fit(ctx context.Context, options Options, how Selection) (*Model, error) {
	return s.fit(ctx, options, &how)
}

func (s *Summary) fit(ctx context.Context, options Options, how *Selection) (_ *Model, err error) {
	defer recoverAsError(&err)
	if err := s.Check(options, *cmp.Or(how, &Selection{})); err != nil {
		return nil, err
	}
	if s.rows.Count().Rows == 0 {
		return nil, errNoWeight()
	}
	job, err := newJob(options, how, family.Find(options.Family), s.rows.Features, s.rows.Outputs)
	if err != nil {
		return nil, err
	}
	var randomFolds *int
	if s.assigner != nil {
		randomFolds = &s.Folds
	}
	choice, err := job.FitSummary(ctx, &s.rows, randomFolds)
	if err != nil {
		return nil, err
	}
	return newModel(ctx, choice), nil
}

package riata

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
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

	features, outputs int
	parts             map[int]*part // by fold label
	dealer            *dealer
}

// A part is one fold of a Summary. It has at least one row of positive weight.
type part struct {
	moments *matrix.Moments
	tally
	// merges is the longest run of merges behind it, each of which has rounded.
	merges float64
}

const (
	maxSummaryFeatures = 5000
	maxSummaryFolds    = 1000
	maxSummaryBytes    = 2 << 30
)

// Add takes in a batch of rows, and keeps no reference to it. foldOf gives each
// row a fold label. If it is nil the rows are dealt to random folds, in the same
// way however they are cut into batches. A [DataError] counts rows from the start
// of the batch. After an error the summary holds what it did before.
func (s *Summary) Add(ctx context.Context, batch Data, foldOf []int) (err error) {
	defer recoverAsError(&err)
	if batch.X != nil && len(batch.Y) == 0 {
		if rows, _ := batch.X.Dims(); rows == 0 {
			return nil
		}
	}
	addition := &Summary{parts: map[int]*part{}}
	if addition.outputs, err = checkBatch(batch); err != nil {
		return err
	}
	_, addition.features = batch.X.Dims()
	dealer, err := s.nextDealer()
	if err != nil {
		return err
	}
	labels, division, err := divideBatch(&batch, foldOf, dealer)
	if err == nil {
		err = s.checkRoom(addition, labels)
	}
	if err == nil {
		err = addition.fill(ctx, newRowSample(batch, division), labels, s.Threads)
	}
	if err != nil {
		return err
	}
	if s.absorb(addition); foldOf == nil {
		s.dealer = dealer
	}
	return nil
}

// checkBatch is Data.check, except that one batch may well have no weight at all.
func checkBatch(batch Data) (outputs int, err error) {
	if batch.Weights != nil && countNonzero(batch.Weights) == 0 {
		batch.Weights = slices.Repeat([]float64{1}, len(batch.Weights))
	}
	return batch.check(Gaussian)
}

// nextDealer returns a copy of the dealer, so that a batch that fails uses up no cards.
func (s *Summary) nextDealer() (*dealer, error) {
	switch {
	case s.Threads < 0:
		return nil, badOption("Threads", "%d is negative", s.Threads)
	case s.Folds < 0 || s.Folds > maxSummaryFolds:
		return nil, badOption("Folds", "a summary takes from 1 to %d folds, not %d", maxSummaryFolds, s.Folds)
	case s.dealer == nil:
		return newDealer(cmp.Or(s.Folds, defaultFolds), s.Seed), nil
	}
	return s.dealer.clone(), nil
}

// divideBatch returns the labels of the rows of positive weight, in increasing
// order, and a division that numbers them so.
func divideBatch(batch *Data, foldOf []int, d *dealer) (labels []int, division folds, err error) {
	rows, _ := batch.X.Dims()
	if foldOf != nil && len(foldOf) != rows {
		return nil, folds{}, badOption("FoldOf", "there are %d labels for %d rows", len(foldOf), rows)
	}
	weighted := batch.weighted()
	if foldOf == nil {
		foldOf = make([]int, rows)
		for _, i := range weighted {
			foldOf[i] = d.next()
		}
	}
	division.of = make([]int, rows)
	labels = division.number(foldOf, weighted)
	division.count = max(1, division.count) // rows of no weight are still checked
	return labels, division, nil
}

// checkRoom reports whether other's columns, in the folds so labelled, can join s.
func (s *Summary) checkRoom(other *Summary, labels []int) error {
	count, columns := len(s.parts), other.features+other.outputs
	for _, label := range labels {
		if s.parts[label] == nil {
			count++
		}
	}
	switch size := 8 * float64(count) * float64(columns) * float64(columns); {
	case s.features > 0 && other.features != s.features:
		return badData("X", -1, "there are %d columns, and the rows before had %d", other.features, s.features)
	case s.features > 0 && other.outputs != s.outputs:
		return badData("Responses", -1, "there are %d responses, and the rows before had %d", other.outputs, s.outputs)
	case other.features > maxSummaryFeatures:
		return badData("X", -1, "there are %d predictors, and a fit from cross-products takes at most %d", other.features, maxSummaryFeatures)
	case count > maxSummaryFolds:
		return badOption("FoldOf", "a summary takes at most %d folds", maxSummaryFolds)
	case size > maxSummaryBytes:
		return badData("X", -1, "the cross-products of %d columns in %d folds would take %.1f GiB, and the limit is %d GiB; use fewer folds",
			columns, count, size/(1<<30), maxSummaryBytes>>30)
	}
	return nil
}

// fill summarizes rows into an empty summary.
func (s *Summary) fill(ctx context.Context, rows *rowSample, labels []int, threads int) error {
	team := parallel.NewTeam(threads)
	defer team.Close()
	sample, err := rows.summarize(ctx, team)
	if err != nil {
		return err
	}
	for fold, label := range labels {
		moments := sample.moments[fold]
		// The distance to another batch's mean is going to be squared.
		if j := slices.IndexFunc(moments.Mean[:s.features], func(mean float64) bool { return math.Abs(mean) > largestValue }); j >= 0 {
			return dataErrorAt("X", -1, j, "the values are beyond %g; rescale the column", largestValue)
		}
		s.parts[label] = &part{moments: moments, tally: sample.tallies[fold]}
	}
	return nil
}

// Merge adds the rows of other, which it leaves as it is. Folds with the same
// label, or the same number among random ones, become one.
func (s *Summary) Merge(other *Summary) error {
	if other == s {
		return errors.New("a summary cannot be merged into itself")
	}
	if other == nil || other.features == 0 {
		return nil
	}
	if err := s.checkRoom(other, other.labels()); err != nil {
		return err
	}
	s.absorb(other)
	return nil
}

func (s *Summary) absorb(other *Summary) {
	if s.parts == nil {
		s.features, s.outputs, s.parts = other.features, other.outputs, map[int]*part{}
	}
	for label, addition := range other.parts {
		if s.parts[label] == nil {
			s.parts[label] = &part{moments: matrix.NewMoments(s.features + s.outputs)}
		}
		p := s.parts[label]
		p.moments.Merge(addition.moments)
		p.merge(addition.tally)
		p.merges = max(p.merges, addition.merges) + 1
	}
}

func (s *Summary) labels() []int { return slices.Sorted(maps.Keys(s.parts)) }

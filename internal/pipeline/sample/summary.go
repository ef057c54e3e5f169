package sample

import (
	"context"
	"maps"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
	"github.com/riata-solver/riata/internal/pipeline/folds"
)

// A Summary gathers cross-products from batches of rows. The zero value is empty.
type Summary struct {
	Features, Outputs int
	parts             map[int]*part // by fold label; each has a row of positive weight
}

// The limits of a Summary.
const (
	MaxSummaryFolds    = 1000
	maxSummaryFeatures = 5000
	maxSummaryBytes    = 2 << 30
)

// Add takes in a batch of rows with their folds. After an error the summary holds what it did before.
func (s *Summary) Add(ctx context.Context, team *parallel.Team, batch *Rows) error {
	addition := &Summary{Outputs: len(batch.Response.Columns()), parts: map[int]*part{}}
	_, addition.Features = batch.X.Dims()
	if err := s.checkRoom(addition, batch.Folds.Labels); err != nil {
		return err
	}
	products, err := batch.CrossProducts(ctx, team)
	if err != nil {
		return err
	}
	for fold, label := range batch.Folds.Labels {
		// The distance to another batch's mean is going to be squared.
		means := products.parts[fold].moments.Mean[:addition.Features]
		if j := slices.IndexFunc(means, func(mean float64) bool { return math.Abs(mean) > family.LargestValue }); j >= 0 {
			return message.BadData(setting.X, -1, j, "the values are beyond %g; rescale the column", family.LargestValue)
		}
		addition.parts[label] = &products.parts[fold]
	}
	s.absorb(addition)
	return nil
}

// Merge adds the rows of other, which it leaves as it is.
func (s *Summary) Merge(other *Summary) error {
	if other.Features == 0 {
		return nil
	}
	if err := s.checkRoom(other, other.labels()); err != nil {
		return err
	}
	s.absorb(other)
	return nil
}

// SummaryFits reports whether a Summary takes that many columns and folds.
func SummaryFits(features, outputs, folds int) bool {
	return new(Summary).checkRoom(&Summary{Features: features, Outputs: outputs}, vector.Indices(folds)) == nil
}

// checkRoom reports whether other's columns, in the folds so labelled, can join s.
func (s *Summary) checkRoom(other *Summary, labels []int) error {
	count, columns := len(s.parts), other.Features+other.Outputs
	for _, label := range labels {
		if s.parts[label] == nil {
			count++
		}
	}
	switch size := 8 * float64(count) * float64(columns) * float64(columns); {
	case s.Features > 0 && other.Features != s.Features:
		return message.BadData(setting.X, -1, -1, "there are %d columns, and the rows before had %d", other.Features, s.Features)
	case s.Features > 0 && other.Outputs != s.Outputs:
		return message.BadData(setting.Responses, -1, -1, "there are %d responses, and the rows before had %d", other.Outputs, s.Outputs)
	case other.Features > maxSummaryFeatures:
		return message.BadData(setting.X, -1, -1, "there are %d predictors, and a fit from cross-products takes at most %d", other.Features, maxSummaryFeatures)
	case count > MaxSummaryFolds:
		return message.BadOption(setting.FoldOf, "a summary takes at most %d folds", MaxSummaryFolds)
	case size > maxSummaryBytes:
		return message.BadData(setting.X, -1, -1, "the cross-products of %d columns in %d folds would take %.1f GiB, and the limit is %d GiB; use fewer folds",
			columns, count, size/(1<<30), maxSummaryBytes>>30)
	}
	return nil
}

func (s *Summary) absorb(other *Summary) {
	if s.parts == nil {
		s.Features, s.Outputs, s.parts = other.Features, other.Outputs, map[int]*part{}
	}
	for label, addition := range other.parts {
		if s.parts[label] == nil {
			s.parts[label] = &part{moments: matrix.NewMoments(s.Features + s.Outputs)}
		}
		p := s.parts[label]
		p.moments.Merge(addition.moments)
		p.count.Merge(addition.count)
		p.usesOffset, p.merges = p.usesOffset || addition.usesOffset, max(p.merges, addition.merges)+1
	}
}

func (s *Summary) labels() []int { return slices.Sorted(maps.Keys(s.parts)) }

// Count returns that of all the rows.
func (s *Summary) Count() (count family.Count) {
	for _, label := range s.labels() {
		count.Merge(s.parts[label].count)
	}
	return count
}

// CrossProducts returns the sample, which allows for the rounding of the merges.
func (s *Summary) CrossProducts() *CrossProducts {
	products, merges := &CrossProducts{folds: folds.Division{Labels: s.labels()}}, 0.0
	for _, label := range products.folds.Labels {
		products.parts, merges = append(products.parts, *s.parts[label]), max(merges, s.parts[label].merges)
	}
	// Rounding errors of either sign add up as a random walk.
	products.uncertainty = math.Hypot(matrix.MomentsUncertainty, 0x1p-53*math.Sqrt(merges))
	return products
}

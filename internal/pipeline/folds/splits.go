package folds

import (
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
)

// A Split lists the rows of one fit and of its score. It converts from riata.Split.
type Split struct{ Train, Test []int }

// Listed makes a fold of each split.
func Listed(r *family.Response, splits []Split) (Division, error) {
	if len(splits) == 0 {
		return Division{}, message.BadOption(setting.TrainTest, "there are none")
	}
	outside := func(i int) bool { return i < 0 || i >= r.Rows() }
	weighted := func(i int) bool { return r.Weight(i) > 0 }
	for k, split := range splits {
		for _, rows := range [][]int{split.Train, split.Test} {
			if at := slices.IndexFunc(rows, outside); at >= 0 {
				return Division{}, message.BadOption(setting.TrainTest, "%s has %s, and there are %d rows", message.Fold(k), message.Row(rows[at]), r.Rows())
			}
			if !slices.ContainsFunc(rows, weighted) {
				return Division{}, message.BadOption(setting.TrainTest, "%s needs rows of positive weight both to fit and to score", message.Fold(k))
			}
		}
	}
	return Division{Labels: vector.Indices(len(splits)), Splits: splits}, nil
}

// Only returns the response with each row's weight multiplied by the times that it is listed.
func Only(r *family.Response, rows []int) *family.Response {
	some := *r
	some.Weights = make([]float64, r.Rows())
	for _, i := range rows {
		some.Weights[i] += r.Weight(i)
	}
	return &some
}

// distinct returns the rows in order, once each.
func distinct(rows ...[]int) []int {
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(rows...))))
}

package dataset

import (
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/riata-solver/riata/dataset/internal/table"
)

// maxClasses is more than a numeric target has if it is one of classes.
const maxClasses = 2000

var errManyClasses = errors.New("the target has too many values to list")

// Classes takes a pass to list the distinct values of the last target, which must be
// known before a classifier sees its first batch. The result has a row for each, in rising order,
// and only Targets, Weights, Trials and Rows. The other targets have no Values.
//
// Weights has the sum of each class's weights, or without a column of them the number of its rows.
// Trials, if there is such a column, has the sum of its trials. The pass gives up at the 2001st
// distinct number, and the sums are then of the rows so far. Text is always listed in full.
func (s *Stream) Classes(ctx context.Context) (*Data, error) {
	r := s.reader
	if r == nil {
		return nil, errClosed
	}
	totals, err := r.sumClasses(ctx)
	if err != nil && !errors.Is(err, errManyClasses) {
		return nil, inFile(r.file.path, err)
	}
	d := &Data{Summary: Summary{Rows: len(totals)}}
	for _, c := range r.targets {
		d.Targets = append(d.Targets, Target{Name: c.Name, Labels: slices.Clone(c.Levels)})
	}
	values, hasTrials := slices.Sorted(maps.Keys(totals)), r.withRole(trials) != nil
	d.Targets[len(d.Targets)-1].Values = values
	for _, v := range values {
		if d.Weights = append(d.Weights, totals[v].weight); hasTrials {
			d.Trials = append(d.Trials, totals[v].trials)
		}
	}
	return d, nil
}

type classTotal struct{ weight, trials float64 }

func (r *reader) sumClasses(ctx context.Context) (map[float64]*classTotal, error) {
	rows, leftOut := r.rows, r.leftOut
	defer func() { r.rows, r.leftOut = rows, leftOut }()
	class, weight, tried := r.targets[len(r.targets)-1], r.withRole(weights), r.withRole(trials)
	columns := r.decoded()
	if r.policy != missingDrop { // otherwise every column has a say in which rows are kept
		columns = slices.DeleteFunc(columns, func(c *column) bool { return c != class && c != weight && c != tried })
	}
	totals := map[float64]*classTotal{}
	return totals, r.encode(ctx, scan{columns: columns}, func(b *table.Block) (func(), error) {
		valueOrOne := func(c *column, row int) float64 {
			if c == nil {
				return 1
			}
			return b.Columns[c.at].Values[row]
		}
		for i, v := range b.Columns[class.at].Values {
			total := totals[v]
			if total == nil {
				total = new(classTotal)
				totals[v] = total
			}
			total.weight += valueOrOne(weight, i)
			total.trials += valueOrOne(tried, i)
			if class.kind == numbers && len(totals) > maxClasses {
				return nil, errManyClasses
			}
		}
		return nil, nil
	})
}

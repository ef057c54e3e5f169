package dataset

import (
	"cmp"
	"context"
	"math"
	"sync"

	"github.com/riata-solver/riata/dataset/internal/cell"
	"github.com/riata-solver/riata/dataset/internal/table"
	"github.com/riata-solver/riata/internal/model/setting"
)

// A tally is what encoding found in a column, or in one block of it.
type tally struct {
	missing  int // cells that were missing
	unseen   int // cells whose level is not among Levels
	grouping grouping
}

func (t *tally) merge(next tally) {
	t.missing, t.unseen = t.missing+next.missing, t.unseen+next.unseen
	t.grouping.merge(next.grouping)
}

// encode is a scan whose blocks hold only numbers and the indices of levels. A
// missing number is NaN unless its column has a median. For each block, place
// runs in order, and then the function it returns, if any, out of order.
func (r *reader) encode(ctx context.Context, s scan, place func(*table.Block) (then func(), err error)) error {
	columns := s.columns
	s.complete = r.policy == missingDrop
	for _, c := range columns {
		c.tally = tally{}
	}
	spare := sync.Pool{New: func() any { return new(make([]tally, len(columns))) }}
	return r.scan(ctx, s, func(b *table.Block, inOrder table.InOrder) (err error) {
		held := spare.Get().(*[]tally)
		defer spare.Put(held)
		tallies := *held
		for k, c := range columns {
			if tallies[k], err = r.convert(b, c); err != nil {
				return err
			}
		}
		var then func()
		err = inOrder(func() (err error) {
			for k, c := range columns {
				c.merge(tallies[k])
			}
			then, err = place(b)
			return err
		})
		if err == nil && then != nil {
			then()
		}
		return err
	})
}

func (r *reader) convert(b *table.Block, c *column) (t tally, err error) {
	if c.kind == category {
		return r.convertLevels(b, c)
	}
	cells := &b.Columns[c.at]
	if c.unchecked && c.showsCodes(cells.Marks|c.profile.marks) {
		return t, errSurprise
	}
	for _, odd := range cells.Cells {
		if cell.MissingNumber(odd.Text) {
			continue
		}
		if truth, ok := cell.Truth(odd.Text); ok && r.model != nil && c.mayBeBinary() {
			cells.Values[odd.Row] = truth
			continue
		}
		if c.unchecked {
			return t, errSurprise
		}
		number, ok := cell.Parse(odd.Text, byte(c.mode))
		if !ok {
			return t, r.cellError(b, odd.Row, c, "%s", r.notANumber(c, odd.Text))
		}
		cells.Values[odd.Row] = number.Value
	}
	if r.mayGroup(c) {
		t.grouping = newGrouping(cells.Values)
	}
	least := math.Inf(-1)
	if c.role == weights {
		least = 0
	} else if c.role == exposure {
		least = math.SmallestNonzeroFloat64
	} else if !cells.Gaps {
		return t, nil
	}
	for i, v := range cells.Values {
		switch {
		case v >= least:
		case v <= 0 && c.role == exposure:
			return t, r.cellError(b, i, c, "the exposure %v is not above 0", v)
		case !math.IsNaN(v):
			return t, r.cellError(b, i, c, "the weight %v is negative", v)
		case !r.mayMiss(c):
			return t, r.missingError(b, i, c)
		case c.hasMedian:
			cells.Values[i] = c.Median
			fallthrough
		default:
			t.missing++
		}
	}
	return t, nil
}

func (r *reader) convertLevels(b *table.Block, c *column) (t tally, err error) {
	cells := &b.Columns[c.at]
	for i, x := range cells.Cells {
		key := x.Text
		code, known := c.codes[string(key)]
		if !known {
			key = cell.Key(key)
			code, known = c.codes[string(key)]
		}
		switch {
		case len(key) == 0 && !r.mayMiss(c):
			return t, r.missingError(b, i, c)
		case !known && (r.model == nil || c.role != predictor):
			return t, inFile(cmp.Or(b.File, r.file.path), errChanged)
		case !known:
			code = -1
			t.unseen++
		case len(key) == 0:
			t.missing++
		}
		cells.Values[i] = float64(code)
	}
	return t, nil
}

// mayBeBinary reports whether a model's column may have held only 0 and 1.
func (c *Column) mayBeBinary() bool { return c.Median == 0 || c.Median == 0.5 || c.Median == 1 }

func (r *reader) mayMiss(c *column) bool {
	return c.role == predictor && r.policy != missingError
}

func (r *reader) missingError(b *table.Block, row int, c *column) error {
	switch {
	case c.unchecked && c.role == predictor && r.model == nil: // the whole column may be empty
		return errSurprise
	case len(r.targets) == 0 || r.model != nil:
		return r.cellError(b, row, c, "the value is missing")
	case c.role == predictor:
		return r.cellError(b, row, c, "the value is missing; %s fills it in, and %s leaves out the row", setting.Missing.To("impute"), setting.Missing.To("drop"))
	}
	return r.cellError(b, row, c, "the value is missing; %s leaves out such rows", setting.Missing.To("drop"))
}

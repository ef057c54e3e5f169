package dataset

import (
	"context"
	"slices"

	"github.com/riata-solver/riata/dataset/internal/cell"
	"github.com/riata-solver/riata/dataset/internal/median"
	"github.com/riata-solver/riata/dataset/internal/table"
)

// survey profiles the columns of s afresh, and feeds those that have a median finder.
func (r *reader) survey(ctx context.Context, s scan) error {
	if r.partitions != nil {
		return r.partitions.survey(ctx, r, s)
	}
	profiles := make([]profile, len(s.columns))
	for k, c := range s.columns {
		if c.profile = &profiles[k]; c.finder != nil {
			c.finder = r.newFinder()
		}
	}
	return r.scan(ctx, s, func(b *table.Block, inOrder table.InOrder) error {
		parts := make([]profile, len(s.columns))
		for k, c := range s.columns {
			parts[k] = newProfile(&b.Columns[c.at])
		}
		return inOrder(func() error {
			for k, c := range s.columns {
				if c.profile.merge(&parts[k]); c.finder != nil && c.mode.Numeric() {
					c.finder.Add(b.Columns[c.at].Values)
				}
			}
			return nil
		})
	})
}

// newFinder shares out 32 MB among the predictors.
func (r *reader) newFinder() *median.Finder {
	return median.NewFinder(max(4<<20/len(r.predictors), 256))
}

// learn settles each column's kind, levels and decimal mark, and bounds the
// number of rows. It is left to the encoding to object to a shortcut.
func (r *reader) learn(ctx context.Context, taken shortcuts) error {
	all := r.decoded()
	for _, c := range all {
		c.mode, c.free = r.guess(), c.role == predictor && c.kind == undecided
		if c.kind == category || c.coded {
			c.mode = table.Text
		}
	}
	if err := r.survey(ctx, scan{columns: all, firstOnly: true}); err != nil {
		return err
	}
	switchToText(all)
	surveyed := all
	if taken.plain && r.policy != missingDrop && r.looksPlain(all) {
		surveyed = slices.DeleteFunc(slices.Clone(all), func(c *column) bool {
			c.unchecked = c.mode.Numeric() && !c.showsCodes(c.profile.marks)
			return c.unchecked || r.model != nil && c.role == predictor
		})
	}
	if err := r.surveyAll(ctx, surveyed, taken); err != nil {
		return err
	}
	if err := r.decide(ctx, all); err != nil {
		return err
	}
	err := r.resurveyComplete(ctx)
	r.noteColumns()
	return err
}

// surveyAll surveys the columns until each has been seen in the mode that suits
// it. With no column to see, it only counts the rows.
func (r *reader) surveyAll(ctx context.Context, columns []*column, taken shortcuts) (err error) {
	if len(columns) == 0 {
		r.rows, err = r.file.Count(ctx, taken.rowCount)
		return err
	}
	for again := true; again && err == nil; again = switchToText(columns) {
		err = r.survey(ctx, scan{columns: columns})
		for _, c := range columns {
			c.coded = c.coded || c.mode.Numeric() && c.profile.dressed == 0 && c.showsCodes(c.profile.marks)
		}
	}
	return err
}

// guess is the decimal mark to try first.
func (r *reader) guess() table.Mode {
	if r.settings.decimal != table.Skip {
		return r.settings.decimal
	}
	return r.file.Guess
}

// switchToText turns to Text mode the columns of unknown kind that have shown a word or are coded.
func switchToText(columns []*column) (switched bool) {
	for _, c := range columns {
		if c.kind == undecided && c.mode.Numeric() && (c.profile.words > 0 || c.coded) {
			c.mode, switched = table.Text, true
		}
	}
	return switched
}

// showsCodes reports whether numbers with these marks are whole, and some have leading zeros.
func (c *column) showsCodes(marks cell.Marks) bool { return c.free && marks == cell.Padded }

// looksPlain reports whether more plain numbers could not change how any is read.
func (r *reader) looksPlain(columns []*column) bool {
	shown := r.file.Shown
	for _, c := range columns {
		if c.mode.Numeric() {
			if shown |= c.profile.marks & (cell.Point | cell.Comma); c.profile.dressed > 0 {
				return false
			}
		}
	}
	return shown == cell.Sure(byte(r.guess())) || shown == 0 && !r.file.Doubtful() && r.guess() == table.Point && (r.model == nil || r.model.Decimal != ",")
}

// resurveyComplete learns the levels again from the rows that the policy drop keeps.
func (r *reader) resurveyComplete(ctx context.Context) error {
	all := r.decoded()
	if r.policy != missingDrop || !slices.ContainsFunc(all, func(c *column) bool { return c.profile.missing > 0 }) {
		return nil
	}
	if err := r.survey(ctx, scan{columns: all, complete: true}); err != nil {
		return err
	}
	for _, c := range all {
		if c.kind == category {
			r.setLevels(c)
		}
	}
	return nil
}

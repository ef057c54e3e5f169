package dataset

import (
	"cmp"
	"context"
	"fmt"

	"github.com/riata-solver/riata/dataset/internal/cell"
	"github.com/riata-solver/riata/dataset/internal/table"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
)

const (
	sureMarks  = cell.Point | cell.Comma
	maybeMarks = cell.MaybePoint | cell.MaybeComma
)

// decideMarks gives each numeric column its decimal mark, and checks its units.
func (r *reader) decideMarks(ctx context.Context, columns []*column) error {
	shown := r.file.Shown
	for _, c := range columns {
		shown |= c.profile.marks & sureMarks
	}
	if mark := modeOf(shown); r.settings.decimal != table.Skip {
		r.decimal = string(r.settings.decimal)
	} else if mark != table.Skip {
		r.decimal = string(mark)
	}
	var percent, borrowed []string
	for _, c := range columns {
		p := c.profile
		if len(p.units) > 1 {
			return r.blameUnits(ctx, c)
		}
		if len(p.units) == 1 && p.units[0] == "%" {
			percent = append(percent, c.Name)
		}
		if c.mode = r.markOf(p.marks, shown); c.mode == table.Skip {
			if err := r.findDoubt(ctx, c); err != nil {
				return err
			}
			c.mode = cmp.Or(modeOf(p.marks), r.guess())
			continue
		}
		if thousands := maybeMarks &^ (cell.Sure(byte(c.mode)) << 1); p.marks&sureMarks == 0 && p.marks&thousands != 0 && r.settings.decimal == table.Skip {
			borrowed = append(borrowed, c.Name)
		}
	}
	if percent != nil {
		r.note("read percentages as fractions (12%% is 0.12) in %s", table.List(percent))
	}
	if borrowed != nil {
		r.note("took the separators in %s for thousands, going by other numbers (%s says otherwise)", table.List(borrowed), setting.Decimal)
	}
	return nil
}

// modeOf returns the one decimal mark that the evidence demands, or Skip.
func modeOf(marks cell.Marks) table.Mode {
	switch marks & sureMarks {
	case cell.Point:
		return table.Point
	case cell.Comma:
		return table.Comma
	}
	return table.Skip
}

// markOf returns a column's decimal mark, given what it and the whole file show,
// or Skip if a guess could change a number.
func (r *reader) markOf(own, file cell.Marks) table.Mode {
	maybe := own & maybeMarks
	typed := !r.file.HasLines // a workbook stores numbers with a point, whatever its text cells use
	switch mark := modeOf(own); {
	case r.settings.decimal != table.Skip && (!typed || mark != table.Point):
		return r.settings.decimal
	case own&sureMarks == sureMarks:
		return table.Skip
	case mark != table.Skip:
		if file == sureMarks && maybe&^(cell.Sure(byte(mark))<<1) != 0 {
			return table.Skip
		}
		return mark
	case maybe == 0:
		return r.guess()
	case typed && maybe == cell.MaybePoint && file == cell.Comma:
		return table.Skip
	case modeOf(file) != table.Skip:
		return modeOf(file)
	}
	trained := table.Skip
	if r.model != nil && file == 0 {
		trained = decimalMarks[r.model.Decimal]
	}
	if maybe != cell.MaybePoint || r.file.Doubtful() {
		return trained
	} else if trained == table.Comma {
		return table.Skip
	}
	return table.Point
}

// findDoubt reports a number whose mark is in doubt. There is none if the
// evidence came only from rows that are left out.
func (r *reader) findDoubt(ctx context.Context, c *column) error {
	mixed, odd := c.profile.marks&sureMarks == sureMarks, sureMarks&^cell.Sure(byte(r.guess()))
	return r.findFault(ctx, c, func(text []byte) error {
		marks, _, _ := cell.Classify(text)
		switch {
		case mixed && marks&odd != 0:
			return fmt.Errorf("%s has another decimal mark than other numbers in the column; make them agree", table.Quote(text))
		case !mixed && marks&maybeMarks != 0:
			point, _ := cell.Parse(text, '.')
			comma, _ := cell.Parse(text, ',')
			return message.Errorf("%s is ambiguous: give %s if it is %v, or %s if it is %v", table.Quote(text), setting.Decimal.To("point"), point.Value, setting.Decimal.To("comma"), comma.Value)
		}
		return nil
	})
}

func (r *reader) blameUnits(ctx context.Context, c *column) error {
	units := c.profile.units
	return r.blame(ctx, c, func(text []byte) error {
		if _, unit, _ := cell.Classify(text); unit != units[1] {
			return nil
		}
		return fmt.Errorf("%s is in %s, but earlier numbers are in %s; convert them to one unit", table.Quote(text), units[1], units[0])
	})
}

package dataset

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/riata-solver/riata/dataset/internal/cell"
	"github.com/riata-solver/riata/dataset/internal/table"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
)

// Why a predictor is left out.
const (
	isEmpty      = "no values"
	isDate       = "dates"
	isIdentifier = "mostly distinct text, like names or identifiers"
)

var isTooVaried = fmt.Sprintf("more distinct values than the limit of %d levels", maxLevels)

// decide gives each surveyed column its kind, and its levels or decimal mark.
func (r *reader) decide(ctx context.Context, columns []*column) error {
	useless := map[string][]string{}
	for _, c := range columns {
		reason, err := r.decideKind(ctx, c)
		if err != nil {
			return err
		}
		if reason != "" {
			c.role, useless[reason] = ignored, append(useless[reason], c.Name)
		}
	}
	for _, reason := range slices.Sorted(maps.Keys(useless)) {
		var remedy message.Text
		if reason == isDate || reason == isIdentifier {
			remedy = message.New(" (%s keeps such a column)", setting.Categorical)
		}
		r.note("left out %s: %s%s", table.List(useless[reason]), reason, remedy)
	}
	r.predictors = slices.DeleteFunc(r.predictors, func(c *column) bool { return c.role == ignored })
	return r.decideMarks(ctx, slices.DeleteFunc(r.decoded(), func(c *column) bool { return c.kind != numbers }))
}

// decideKind returns the reason if the column is of no use as a predictor.
func (r *reader) decideKind(ctx context.Context, c *column) (reason string, err error) {
	if c.mode.Numeric() {
		if c.kind = numbers; c.free && !c.unchecked && c.profile.missing == r.rows && r.rows > 0 {
			return isEmpty, nil
		}
		return "", nil
	}
	if c.kind == undecided {
		if reason, err = r.judgeText(ctx, c); reason != "" || err != nil {
			return reason, err
		}
	}
	if len(c.profile.texts) > maxLevels && (r.model == nil || c.role != predictor) {
		return "", fmt.Errorf("column %s has %s", table.Quote(c.Name), isTooVaried)
	}
	c.kind = category
	r.setLevels(c)
	if c.role == target && (!r.Labels || c != r.targets[len(r.targets)-1]) {
		return "", &LabelsError{c.Name, c.Levels}
	}
	return "", nil
}

// judgeText tells a category from numbers with a stray word, amounts, dates and identifiers.
func (r *reader) judgeText(ctx context.Context, c *column) (reason string, err error) {
	subtotal := firstSubtotal(c.profile.texts)
	if subtotal != "" {
		r.note("%s has the value %s; if such rows are totals of others, remove them, since they are read as data", table.Quote(c.Name), table.Quote(subtotal))
	}
	if c.role == target && r.Labels && c == r.targets[len(r.targets)-1] {
		return "", nil
	}
	s := takeCensus(c.profile.texts)
	c.coded = c.coded || s.padded != "" && c.showsCodes(s.marks|cell.Padded) && !s.mostly(s.dates)
	switch {
	case c.coded && s.dressed > 0 && s.words == 0:
		r.noteCodes(c, s)
	case c.coded:
	case s.looksNumeric() && (c.role == target || !s.hasMuchText()):
		return "", r.blame(ctx, c, func(text []byte) error {
			if cell.MissingNumber(text) || cell.IsNumber(text) {
				return nil
			}
			return r.notANumber(c, text)
		})
	case s.holdsAmounts():
		return "", r.blame(ctx, c, func(text []byte) error {
			if _, ok := cell.Quantity(text); !ok || cell.IsNumber(text) {
				return nil
			}
			return message.Errorf("%s is a number with a unit or a suffix; write plain numbers%s", table.Quote(text), r.remedies(c))
		})
	}
	if c.role == target {
		return "", nil
	}
	if s.dressed > 0 && s.words > 0 {
		r.note("%s holds %s and %s, such as %s, and is read as text", table.Quote(c.Name), table.Count(s.dressed, "number"), table.Count(s.words, "word"), table.Quote(s.word))
	} else if s.mostly(s.quantities) && s.distinct > fewLevels {
		r.note("%s is read as text, though %s and the like may be numbers with units", table.Quote(c.Name), table.Quote(s.word))
	}
	return s.whyUseless(r.rows), nil
}

func (r *reader) noteCodes(c *column, s *census) {
	why := "is declared as a category"
	if r.file.Traits[c.at] != table.Categorical {
		why = "has leading zeros, as in " + table.Quote(s.padded)
	}
	r.note("%s %s, so its numbers are read as codes; %s reads them as amounts", table.Quote(c.Name), why, setting.Numeric)
}

// firstSubtotal returns the least text that speaks of a total, if not all do.
func firstSubtotal(texts map[string]int) string {
	var found []string
	for text := range texts {
		if cell.IsSubtotal(text) {
			found = append(found, text)
		}
	}
	if len(found) == 0 || len(found) == len(texts) {
		return ""
	}
	return slices.Min(found)
}

func (r *reader) notANumber(c *column, text []byte) error {
	switch {
	case cell.IsInfinite(text):
		return fmt.Errorf("%s is not a finite number; correct the cell, or empty it to mark it as missing", table.Quote(text))
	case cell.IsNumber(text):
		return message.Errorf("%s is not a number with the decimal mark %q; correct the cell, or check %s", table.Quote(text), c.mode, setting.Decimal)
	case cell.IsDate(text):
		return message.Errorf("%s is a date among numbers, as a spreadsheet makes of 1.5 or 3/4; correct the cell%s", table.Quote(text), r.remedies(c))
	}
	var ifMissing message.Text
	if r.mayMiss(c) || c.role == target {
		ifMissing = message.New("; if it stands for a missing value, give it to %s", setting.MissingMarks)
	}
	return message.Errorf("%s is not a number; correct the cell%s%s", table.Quote(text), r.remedies(c), ifMissing)
}

func (r *reader) remedies(c *column) message.Text {
	if !c.free {
		return message.Text{}
	}
	return message.New(", or give the column to %s or %s", setting.Categorical, setting.Drop)
}

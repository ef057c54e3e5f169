package dataset

import (
	"bytes"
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
		if reason != isEmpty {
			remedy = message.New(" (%s keeps such a column)", setting.Categorical)
		}
		r.note("left out %s: %s%s", list(useless[reason]), reason, remedy)
	}
	r.predictors = slices.DeleteFunc(r.predictors, func(c *column) bool { return c.role == ignored })
	return r.decideMarks(ctx, slices.DeleteFunc(r.decoded(), func(c *column) bool { return c.kind != numbers }))
}

// decideKind returns the reason if the column is of no use as a predictor.
func (r *reader) decideKind(ctx context.Context, c *column) (reason string, err error) {
	free := c.kind == undecided && c.role == predictor
	if c.mode.Numeric() {
		if c.kind = numbers; free && !c.unchecked && c.profile.missing == r.rows && r.rows > 0 {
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
		return "", fmt.Errorf("column %s has more distinct values than the limit of %d levels", table.Quote(c.Name), maxLevels)
	}
	c.kind = category
	r.setLevels(c)
	if c.role == target && (!r.Labels || c != r.targets[len(r.targets)-1]) {
		return "", &LabelsError{c.Name, c.Levels}
	}
	return "", nil
}

// A census sorts the distinct texts of a column.
type census struct {
	profile
	numberLevels, wordLevels, dates int

	units    map[string]bool // up to two of those that the words have; "" for a word that is no quantity
	decimals bool            // some quantity has a fraction
}

func takeCensus(texts map[string]int) *census {
	s := &census{units: map[string]bool{}}
	for text, n := range texts {
		text := []byte(text)
		if cell.MissingNumber(text) {
			continue
		}
		if !s.classify(text, n) {
			s.numberLevels++
			continue
		}
		if s.wordLevels++; cell.IsDate(text) {
			s.dates += n
		}
		if len(s.units) < 2 {
			s.units[cell.Unit(text)], s.decimals = true, s.decimals || bytes.ContainsAny(text, ".,")
		}
	}
	return s
}

// judgeText tells a category from numbers with a stray word, dates and identifiers.
func (r *reader) judgeText(ctx context.Context, c *column) (reason string, err error) {
	if c.role == target && r.Labels && c == r.targets[len(r.targets)-1] {
		return "", nil
	}
	s, distinct := takeCensus(c.profile.texts), len(c.profile.texts)
	switch {
	case s.dressed >= s.words || s.numberLevels > s.wordLevels:
		return "", r.blame(ctx, c, func(text []byte) error {
			if cell.MissingNumber(text) || cell.IsNumber(text) {
				return nil
			}
			return r.notANumber(c, text)
		})
	case len(s.units) == 1 && !s.units[""] && (s.decimals || distinct > 10):
		return "", r.blame(ctx, c, func(text []byte) error {
			if cell.Unit(text) == "" {
				return nil
			}
			return message.Errorf("%s is a number with a unit; remove the units%s", table.Quote(text), r.remedies(c))
		})
	case c.role == target:
	case 2*s.dates > s.words:
		return isDate, nil
	case distinct > maxLevels, distinct > 20 && 2*distinct > r.rows, distinct >= 5 && distinct == r.rows:
		return isIdentifier, nil
	case s.dressed > 0:
		r.note("%s holds %s among its words, and is read as a category", table.Quote(c.Name), count(s.dressed, "number"))
	}
	return "", nil
}

func (r *reader) notANumber(c *column, text []byte) error {
	switch {
	case cell.IsInfinite(text):
		return fmt.Errorf("%s is not a finite number; correct the cell, or empty it to mark it as missing", table.Quote(text))
	case cell.IsNumber(text):
		return message.Errorf("%s is not a number with the decimal mark %q; correct the cell, or check %s", table.Quote(text), c.mode, setting.Decimal)
	}
	return message.Errorf("%s is not a number; correct the cell%s", table.Quote(text), r.remedies(c))
}

func (r *reader) remedies(c *column) message.Text {
	if c.role != predictor || c.kind == numbers {
		return message.Text{}
	}
	return message.New(", or give the column to %s or %s", setting.Categorical, setting.Drop)
}

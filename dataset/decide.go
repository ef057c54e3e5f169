package dataset

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/riata-solver/riata/dataset/internal/cell"
	"github.com/riata-solver/riata/dataset/internal/table"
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
		remedy := " (--categorical keeps such a column)"
		if reason == isEmpty {
			remedy = ""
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

// judgeText tells a category from numbers with a stray word, dates and identifiers.
func (r *reader) judgeText(ctx context.Context, c *column) (reason string, err error) {
	p := c.profile
	dates, decimals, units := 0, false, map[string]bool{}
	for text, n := range p.texts {
		if text := []byte(text); p.classify(text, n) {
			if cell.IsDate(text) {
				dates += n
			}
			if len(units) < 2 {
				units[cell.Unit(text)], decimals = true, decimals || bytes.ContainsAny(text, ".,")
			}
		}
	}
	distinct := len(p.texts)
	switch {
	case c.role == target && r.Labels && c == r.targets[len(r.targets)-1]:
	case p.dressed >= p.words:
		return "", r.blame(ctx, c, func(text []byte) string {
			if cell.MissingNumber(text) || cell.IsNumber(text) {
				return ""
			}
			return r.notANumber(c, text)
		})
	case len(units) == 1 && !units[""] && (decimals || distinct > 10):
		return "", r.blame(ctx, c, func(text []byte) string {
			if cell.Unit(text) == "" {
				return ""
			}
			return table.Quote(text) + " is a number with a unit; remove the units" + r.remedies(c)
		})
	case c.role == target:
	case 2*dates > p.words:
		return isDate, nil
	case distinct > maxLevels, distinct > 20 && 2*distinct > r.rows, distinct >= 5 && distinct == r.rows:
		return isIdentifier, nil
	case p.dressed > 0:
		r.note("%s holds %s among its words, and is read as a category", table.Quote(c.Name), count(p.dressed, "number"))
	}
	return "", nil
}

func (r *reader) notANumber(c *column, text []byte) string {
	switch {
	case cell.IsInfinite(text):
		return table.Quote(text) + " is not a finite number; correct the cell, or empty it to mark it as missing"
	case cell.IsNumber(text):
		return fmt.Sprintf("%s is not a number with the decimal mark %q; correct the cell, or check --decimal", table.Quote(text), c.mode)
	}
	return table.Quote(text) + " is not a number; correct the cell" + r.remedies(c)
}

func (r *reader) remedies(c *column) string {
	if c.role != predictor || c.kind == numbers {
		return ""
	}
	return ", or give the column to --categorical or --drop"
}

// setLevels lists the levels that the survey saw, unless they are a model's.
// Spellings of one level are named by the first in byte order.
func (r *reader) setLevels(c *column) {
	if r.model == nil || c.role != predictor {
		known, names := levelCodes(c.Levels), map[string]string{}
		for text := range c.profile.texts {
			key := string(cell.Key([]byte(text)))
			if name, seen := names[key]; !seen || text < name {
				names[key] = text
			}
		}
		for key, name := range names {
			if k, ok := known[key]; ok && r.model != nil {
				names[key] = c.Levels[k]
			} else if !strings.EqualFold(key, name) {
				names[key] = key
			}
		}
		c.Levels = sortLevels(slices.AppendSeq([]string{}, maps.Values(names)))
	}
	c.codes, c.profile.texts = levelCodes(c.Levels), nil
}

func levelCodes(levels []string) map[string]int {
	codes := make(map[string]int, len(levels))
	for k, level := range levels {
		codes[string(cell.Key([]byte(level)))] = k
	}
	return codes
}

// sortLevels puts missing first, then numbers by value, then words.
func sortLevels(levels []string) []string {
	type entry struct {
		class int
		value float64
		key   []byte
		level string
	}
	entries := make([]entry, len(levels))
	for k, level := range levels {
		e := entry{class: 2 * min(len(level), 1), key: cell.Key([]byte(level)), level: level}
		if v, n, _ := cell.Plain(e.key, '.'); n > 0 && n == len(e.key) {
			e.class, e.value = 1, v
		}
		entries[k] = e
	}
	slices.SortFunc(entries, func(a, b entry) int {
		return cmp.Or(cmp.Compare(a.class, b.class), cmp.Compare(a.value, b.value), bytes.Compare(a.key, b.key))
	})
	for k, e := range entries {
		levels[k] = e.level
	}
	return levels
}

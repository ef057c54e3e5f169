package dataset

import (
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/riata-solver/riata/dataset/internal/table"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
)

func (r *reader) note(format string, args ...any) {
	r.notes = append(r.notes, message.New(format, args...))
}

func (r *reader) summary(ctx context.Context) Summary {
	notes := slices.Concat(r.file.Notes, r.notes)
	if n := r.leftOut.noTarget; n > 0 {
		notes = append(notes, message.New("left out %s with no target", count(n, "row")))
	}
	if n := r.leftOut.incomplete; n > 0 {
		notes = append(notes, message.New("left out %s with a missing value", count(n, "row")))
	}
	notes = slices.Concat(notes, r.groupingNotes(), r.cellNotes())
	return Summary{r.file.Format, r.rows, r.leftOut.noTarget + r.leftOut.incomplete, message.Spell(ctx, notes...)}
}

// cellNotes tells of the missing values and unseen levels that encoding met.
func (r *reader) cellNotes() (notes []message.Text) {
	report := func(format, thing string, cells func(*column) int, more ...any) {
		total, names := 0, []string(nil)
		for _, c := range r.predictors {
			if n := cells(c); n > 0 {
				total, names = total+n, append(names, c.Name)
			}
		}
		if total > 0 {
			notes = append(notes, message.New(format, append([]any{count(total, thing), list(names)}, more...)...))
		}
	}
	missing := func(k kind) func(*column) int {
		return func(c *column) int {
			if c.kind != k {
				return 0
			}
			return c.missing
		}
	}
	if r.model == nil {
		report("filled %s with the median, in %s (%s chooses otherwise)", "missing number", missing(numbers), setting.Missing)
	} else {
		report("filled %s with the median of the model's data, in %s", "missing number", missing(numbers))
	}
	report("treated %s as a level of its own, in %s", "missing value", missing(category))
	report("set no dummy for %s that the model has not seen, in %s", "value", func(c *column) int { return c.unseen })
	return notes
}

// list quotes the first few items.
func list(items []string) string {
	const shown = 8
	var quoted []string
	for _, item := range items[:min(len(items), shown)] {
		quoted = append(quoted, table.Quote(item))
	}
	if len(items) > shown {
		return strings.Join(quoted, ", ") + " and " + strconv.Itoa(len(items)-shown) + " more"
	}
	return strings.Join(quoted, ", ")
}

// count writes a number of things.
func count(n int, thing string) string {
	if n != 1 {
		thing += "s"
	}
	return strconv.Itoa(n) + " " + thing
}

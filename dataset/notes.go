package dataset

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/riata-solver/riata/dataset/internal/table"
)

func (r *reader) note(format string, args ...any) {
	r.notes = append(r.notes, fmt.Sprintf(format, args...))
}

func (r *reader) summary() Summary {
	notes := slices.Concat(r.file.Notes, r.notes)
	if n := r.leftOut.noTarget; n > 0 {
		notes = append(notes, fmt.Sprintf("left out %s with no target", count(n, "row")))
	}
	if n := r.leftOut.incomplete; n > 0 {
		notes = append(notes, fmt.Sprintf("left out %s with a missing value", count(n, "row")))
	}
	return Summary{r.file.Format, r.rows, r.leftOut.noTarget + r.leftOut.incomplete, slices.Concat(notes, r.groupingNotes(), r.cellNotes())}
}

// cellNotes tells of the missing values and unseen levels that encoding met.
func (r *reader) cellNotes() (notes []string) {
	report := func(format, thing string, cells func(*column) int) {
		total, names := 0, []string(nil)
		for _, c := range r.predictors {
			if n := cells(c); n > 0 {
				total, names = total+n, append(names, c.Name)
			}
		}
		if total > 0 {
			notes = append(notes, fmt.Sprintf(format, count(total, thing), list(names)))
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
	medians := "filled %s with the median, in %s (--missing chooses otherwise)"
	if r.model != nil {
		medians = "filled %s with the median of the model's data, in %s"
	}
	report(medians, "missing number", missing(numbers))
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

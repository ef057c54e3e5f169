package dataset

import (
	"context"
	"slices"

	"github.com/riata-solver/riata/dataset/internal/table"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
)

func (r *reader) note(format string, args ...any) {
	r.notes = append(r.notes, message.New(format, args...))
}

func (r *reader) summary(ctx context.Context) Summary {
	notes := slices.Concat(r.file.notes(r.rows), r.notes)
	if n := r.leftOut.noTarget; n > 0 {
		notes = append(notes, message.New("left out %s with no target", table.Count(n, "row")))
	}
	if n := r.leftOut.incomplete; n > 0 {
		notes = append(notes, message.New("left out %s with a missing value", table.Count(n, "row")))
	}
	notes = slices.Concat(notes, r.groupingNotes(), r.cellNotes())
	return Summary{r.file.Format, r.rows, r.leftOut.noTarget + r.leftOut.incomplete, message.Spell(ctx, notes...)}
}

// noteColumns tells of the columns that may not be what they are taken for.
func (r *reader) noteColumns() {
	if r.model != nil {
		return
	}
	names := map[table.Trait][]string{}
	for _, c := range slices.Concat(r.predictors, r.targets) {
		if twins := caseTwins(c.Levels); twins != nil {
			r.note("%s has levels that differ only in case, such as %s and %s, which are kept apart", table.Quote(c.Name), table.Quote(twins[0]), table.Quote(twins[1]))
		}
		if trait := r.file.Traits[c.at]; c.free && (trait != table.Strings || c.kind == numbers) {
			names[trait] = append(names[trait], c.Name)
		}
	}
	if index := names[table.NamedIndex]; index != nil {
		r.note("kept %s among the predictors, though it seems to be an index; %s leaves it out", table.List(index), setting.Drop)
	}
	if unnamed := names[table.Unnamed]; unnamed != nil {
		r.note("kept %s among the predictors, though the header gives no name; if that is an index, %s leaves it out", table.List(unnamed), setting.Drop)
	}
	if stored := names[table.Strings]; stored != nil {
		r.note("read %s as numbers, though stored as text; for codes, give %s", table.List(stored), setting.Categorical)
	}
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
			notes = append(notes, message.New(format, append([]any{table.Count(total, thing), table.List(names)}, more...)...))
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

package cli

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/riata-solver/riata/complete"
	"github.com/riata-solver/riata/dataset"
	"github.com/riata-solver/riata/internal/output/describe"
	"github.com/riata-solver/riata/internal/output/safetext"
	"github.com/riata-solver/riata/modelfile"
)

// completion predicts the cells that a file names or, under --top, the best
// unobserved columns of the rows that it names.
func (p *prediction) completion(ctx context.Context, saved *modelfile.Completion, path string) error {
	if p.kind != "" || p.lambda != nil || p.step > 0 || p.rule != "" {
		return usagef("--kind, --lambda, --step and --select are for regression models, and this is a completed matrix")
	}
	m := saved.Model
	axes := []idAxis{{"row", saved.RowName, m.Rows}, {"column", saved.ColumnName, m.Columns}}
	if p.top > 0 {
		axes = axes[:1]
	}
	t, err := p.readTable(ctx, path, p.reader)
	if err != nil {
		return err
	}
	ids, err := p.queryIDs(t, axes)
	if err != nil {
		return fmt.Errorf("%s: %w", displayName(path), err)
	}
	at := make([][]int32, len(axes))
	for k, axis := range axes {
		at[k] = newIDColumn(ids[k]).positionsIn(axis.Side)
		p.noteUnknown(axis.kind, ids[k], at[k], m)
	}
	err = p.write(ctx, func(out *safetext.CSVWriter) {
		if p.top > 0 {
			writeTop(ctx, out, saved, firstOfEach(ids[0]), p.top)
			return
		}
		out.Text(pairHeadings(saved)...)
		out.EndRow()
		for i, row := range at[0] {
			out.Number(m.Predict(int(row), int(at[1][i])))
			out.Text(ids[0][i], ids[1][i])
			out.EndRow()
		}
	})
	if err == nil && !m.Converged {
		return fmt.Errorf("%w: in the fit behind these predictions, %s", errNotConverged, describe.CompletionShortfall(m))
	}
	return err
}

// An idAxis is the rows or the columns of a model, and the heading of their ids.
type idAxis struct {
	kind, heading string
	complete.Side
}

// queryIDs returns a column of ids for each axis: those under the model's own
// headings if the file has them all, and otherwise its first columns.
func (p *prediction) queryIDs(t *dataset.Table, axes []idAxis) ([][]string, error) {
	ids := make([][]string, len(axes))
	if t.Entries != nil {
		for k, positions := range [][]int32{t.Entries.Row, t.Entries.Column}[:len(axes)] {
			for _, position := range positions {
				ids[k] = append(ids[k], strconv.Itoa(int(position)+1))
			}
		}
		return ids, nil
	}
	if len(t.Names) < len(axes) {
		return nil, fmt.Errorf("a cell takes a row id and a column id, but there is %s; for the best columns of each row, give --top N", describe.Count(len(t.Names), "column"))
	}
	first := newSheet(t).firstOf(len(axes))
	byName := t.Header && !slices.ContainsFunc(axes, func(a idAxis) bool { return !slices.Contains(t.Names, a.heading) })
	headings, headingsAreIDs := make([]string, len(axes)), false
	for k, axis := range axes {
		j := first + k
		if byName {
			j = slices.Index(t.Names, axis.heading)
		}
		ids[k], headings[k] = t.Text(j), t.Names[j]
		headingsAreIDs = headingsAreIDs || slices.Contains(axis.IDs, canonicalID(t.Names[j]))
	}
	// To the reader, text above text is a header. The model's ids know better.
	if !t.Header || byName || first > 0 || p.reader.Header != "" || !headingsAreIDs {
		p.note(t.Notes...)
		if t.Header && !byName {
			p.note(fmt.Sprintf("took the ids from under %s; --header no reads that line as ids too", quoted(headings, "and")))
		}
		return ids, nil
	}
	p.note("the first row holds an id of the model, so it is data; --header yes reads it as names")
	for k, heading := range headings {
		if k > 0 && heading == headings[0]+".2" { // the reader renames a repeated heading
			heading = headings[0]
		}
		ids[k] = slices.Insert(ids[k], 0, heading)
	}
	return ids, nil
}

func (p *prediction) noteUnknown(kind string, ids []string, at []int32, m *complete.Model) {
	var unknown []string
	for i, position := range at {
		if position < 0 {
			unknown = append(unknown, ids[i])
		}
	}
	if len(unknown) == 0 {
		return
	}
	fallback := "fall back to the mean and any known offset"
	if m.OffsetPenalty == 0 {
		fallback = "are 0, since the model has no offsets"
	}
	p.note(fmt.Sprintf("%d of %s have a %s id that the model has not seen (%s); their predictions %s",
		len(unknown), describe.Count(len(ids), "line"), kind, quoted(firstOfEach(unknown), "and"), fallback))
}

// firstOfEach returns the ids in order, without repeats.
func firstOfEach(ids []string) []string {
	seen := map[string]bool{}
	return slices.DeleteFunc(slices.Clone(ids), func(id string) bool {
		repeat := seen[id]
		seen[id] = true
		return repeat
	})
}

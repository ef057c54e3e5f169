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
// headings, and otherwise those that complete would take.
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
	s := newSheet(t)
	if len(s.Names) < len(axes) {
		return nil, fmt.Errorf("a cell takes a row id and a column id, but there is %s; for the best columns of each row, give --top N", describe.Count(len(s.Names), "column"))
	}
	at := slices.Repeat([]int{-1}, len(axes))
	for k := 0; k < len(axes) && t.Header; k++ {
		if j := s.named(axes[k].heading); !slices.Contains(at, j) {
			at[k] = j
		}
	}
	byName := !slices.Contains(at, -1)
	if !s.chooseParts(at) {
		return nil, fmt.Errorf("going by their names, %s do not hold the ids to predict for", describe.Quoted(s.Names, "and"))
	}
	headings, headingsAreIDs := make([]string, len(axes)), false
	for k, axis := range axes {
		ids[k], headings[k] = s.text(at[k]), s.Names[at[k]]
		headingsAreIDs = headingsAreIDs || slices.Contains(axis.IDs, canonicalID(headings[k]))
	}
	// To the reader, text above text is a header. The model's ids know better.
	if !t.Header || byName || s.unnamed > 0 || p.reader.Header != "" || isTyped(t.Format) || !headingsAreIDs {
		p.note(t.Notes...)
		if took := "took the ids from under " + describe.Quoted(headings, "and"); !byName && isTyped(t.Format) {
			p.note(took)
		} else if !byName && t.Header {
			p.note(took + "; --header no reads that line as ids too")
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
		len(unknown), describe.Count(len(ids), "line"), kind, describe.Quoted(firstOfEach(unknown), "and"), fallback))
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

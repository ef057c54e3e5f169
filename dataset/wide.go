package dataset

import (
	"context"
	"slices"
	"strings"

	"github.com/riata-solver/riata/dataset/internal/format"
	"github.com/riata-solver/riata/dataset/internal/table"
	"github.com/riata-solver/riata/internal/model/setting"
)

// A wideFile is all the columns of streamed libsvm files. A reader's account of a column
// takes hundreds of bytes, so it is shown only the few that need one: those that an option
// names, that have gaps, or whose median may not be 0. The others are predictors as they are stored.
type wideFile struct {
	store *format.LibsvmStore
	base  int
	names []string
	shown []int // in order
}

// index finds the columns that options name.
func (f *file) index() *nameIndex {
	if f.wide == nil {
		return &nameIndex{names: f.Names}
	}
	return &nameIndex{names: f.wide.names, numbered: true, among: f.wide.shown}
}

// position is the 1-based place in the file of the table's column j.
func (f *file) position(j int) int {
	if f.wide != nil {
		j = f.wide.shown[j]
	}
	return j + 1
}

// show adds columns to the table of a wide file, and reports whether any is new.
func (f *file) show(columns []int) bool {
	w, before := f.wide, len(f.wide.shown)
	w.shown = slices.Compact(slices.Sorted(slices.Values(slices.Concat(w.shown, columns))))
	indices := make([]int, len(w.shown))
	for k, j := range w.shown {
		indices[k] = w.base + j
	}
	w.store.Present(f.Table, indices)
	return len(w.shown) > before
}

// surveyWide is surveyStream for a wide file.
func (s *settings) surveyWide(ctx context.Context, f *file) (*reader, error) {
	w := f.wide
	gappy, err := w.gappy(s.missing)
	if err != nil {
		return nil, err
	}
	f.show(slices.Concat(w.named(s), gappy, w.halfFull(w.store.Rows)))
	r, err := s.surveyStream(ctx, f)
	if err != nil || r.rows == w.store.Rows {
		return r, err
	}
	more, err := r.halfFullAsKept(ctx)
	if err != nil || !f.show(more) {
		return r, err
	}
	return s.surveyStream(ctx, f)
}

// named lists the columns that the options name. It leaves a wrong name for the reader to object to.
func (w *wideFile) named(s *settings) (columns []int) {
	names := slices.Concat(s.Drop, s.Categorical, s.Numeric, s.roleNames())
	for _, item := range s.Interactions {
		names = append(names, strings.Split(item, ":")...)
	}
	index := &nameIndex{names: w.names, numbered: true}
	for _, name := range names {
		if j := index.locate(name); j >= 0 {
			columns = append(columns, j)
		}
	}
	return columns
}

// gappy lists the columns with missing values, unless expanding them would dwarf the reading of the entries.
func (w *wideFile) gappy(missing *table.MissingMarks) (columns []int, err error) {
	for j := range w.names {
		if _, gaps := w.store.Listed(w.base + j); gaps || missing.Has(0) {
			columns = append(columns, j)
		}
	}
	if float64(len(columns))*float64(w.store.Rows) > 1<<27+32*float64(w.store.Entries) {
		return nil, table.Usage("%d columns have missing values, which is too many for %s in so sparse a file; fill them in, or leave out those entries", len(columns), setting.Stream)
	}
	return columns, nil
}

// halfFull lists the columns not yet shown that at least half of so many rows could list. Any other has the median 0.
func (w *wideFile) halfFull(rows int) (columns []int) {
	w.eachStored(func(j int) {
		if listed, _ := w.store.Listed(w.base + j); listed > 0 && 2*listed >= rows {
			columns = append(columns, j)
		}
	})
	return columns
}

// halfFullAsKept is halfFull for a reader that leaves out rows, and counts in those that it keeps.
func (r *reader) halfFullAsKept(ctx context.Context) ([]int, error) {
	w := r.file.wide
	columns := w.halfFull(r.rows)
	if len(columns) == 0 {
		return nil, nil
	}
	listed := make([]int, w.base+len(w.names))
	err := r.scan(ctx, scan{columns: r.decoded(), complete: r.policy == missingDrop, entries: true}, func(b *table.Block, inOrder table.InOrder) error {
		return inOrder(func() error {
			for _, row := range b.Index {
				indices, _ := b.Entries.Row(row)
				for _, index := range indices {
					listed[index]++
				}
			}
			return nil
		})
	})
	return slices.DeleteFunc(columns, func(j int) bool { return 2*listed[w.base+j] < r.rows }), err
}

// eachStored visits in order the columns that are not shown.
func (w *wideFile) eachStored(visit func(j int)) {
	shown := w.shown
	for j := range w.names {
		if len(shown) > 0 && shown[0] == j {
			shown = shown[1:]
		} else {
			visit(j)
		}
	}
}

// widen adds the stored columns to an encoding of those that are shown.
func (w *wideFile) widen(e *Encoding) {
	shown := e.Columns
	e.Width, e.IndexBase = len(w.names), new(w.base)
	e.Columns = make([]Column, 0, len(shown)+len(w.names)-len(w.shown))
	w.eachStored(func(j int) {
		for len(shown) > 0 && shown[0].Position <= j {
			e.Columns, shown = append(e.Columns, shown[0]), shown[1:]
		}
		e.Columns = append(e.Columns, Column{Name: w.names[j], Position: j + 1})
	})
	e.Columns = append(e.Columns, shown...)
}

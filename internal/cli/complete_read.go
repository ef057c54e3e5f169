package cli

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/riata-solver/riata/complete"
	"github.com/riata-solver/riata/dataset"
	"github.com/riata-solver/riata/internal/output/describe"
	"github.com/riata-solver/riata/modelfile"
)

// A cellFile is a data file read as a partly observed matrix.
type cellFile struct {
	complete.Matrix
	source              modelfile.Source
	notes               []string
	rowName, columnName string
}

func (f *cellFile) notef(format string, args ...any) {
	f.notes = append(f.notes, fmt.Sprintf(format, args...))
}

func (a *app) readTable(ctx context.Context, path string, options dataset.Options) (*dataset.Table, error) {
	return read(a, path, options, func(o dataset.Options) (*dataset.Table, error) { return dataset.ReadTable(ctx, path, o) })
}

// readCells reads a matrix in any layout, and prints the notes.
func (a *app) readCells(ctx context.Context, path string, options dataset.Options, flags layoutFlags) (*cellFile, error) {
	t, err := a.readTable(ctx, path, options)
	if err != nil {
		return nil, err
	}
	f := &cellFile{source: modelfile.Source{Name: displayName(path), Format: t.Format, Rows: t.Rows}, notes: t.Notes}
	defer func() { a.note(f.notes...) }()
	if t.Entries != nil {
		if flags != (layoutFlags{}) {
			return nil, usagef("%s is a sparse matrix, so it takes no layout flags", f.source.Name)
		}
		f.fromEntries(t.Entries)
		return f, nil
	}
	if t.Rows == 0 {
		return nil, f.errorf("there are no rows")
	}
	s := newSheet(t)
	if len(s.Names) == 0 {
		return nil, f.errorf("there are no columns of data")
	}
	switch layout, err := flags.resolve(s); {
	case err != nil:
		return nil, f.errorf("%w", err)
	case layout == layoutTriples:
		return f, f.fromTriples(s, flags)
	}
	return f, f.fromTable(s, flags)
}

func (f *cellFile) errorf(format string, args ...any) error {
	return fmt.Errorf("%s: %w", f.source.Name, fmt.Errorf(format, args...))
}

func (f *cellFile) fromEntries(e *dataset.Entries) {
	f.Matrix = complete.Matrix{Rows: e.Rows, Columns: e.Columns, Cells: make([]complete.Cell, len(e.Values))}
	for k, v := range e.Values {
		f.Cells[k] = complete.Cell{Row: int(e.Row[k]), Column: int(e.Column[k]), Value: v}
	}
	f.notef("the cells that are not listed are missing, not 0; rows and columns are numbered from 1")
}

func (f *cellFile) fromTriples(s *sheet, flags layoutFlags) error {
	at, err := flags.tripleColumns(s)
	if err != nil {
		return f.errorf("%w", err)
	}
	took := fmt.Sprintf("took rows from %q, columns from %q and values from %q", s.Names[at[0]], s.Names[at[1]], s.Names[at[2]])
	if len(s.Names) > len(at) {
		f.notef("%s, and ignored the rest", took)
	} else if !slices.IsSorted(at) {
		f.notef("%s", took)
	}
	values, err := s.numbers(at[2])
	if err != nil {
		return fmt.Errorf("%w, or give the column of values with --value", err)
	}
	rows, columns := s.ids(at[0]), s.ids(at[1])
	f.Matrix = complete.Matrix{Rows: len(rows.ids), Columns: len(columns.ids), RowIDs: rows.ids, ColumnIDs: columns.ids}
	f.Cells = make([]complete.Cell, 0, len(values))
	for i, v := range values {
		if math.IsNaN(v) {
			continue
		}
		if k := slices.Index([]int32{rows.index[i], columns.index[i]}, -1); k >= 0 {
			return f.errorf("line %d, column %q: the id is blank, or a mark for a missing value", s.Lines[i], s.Names[at[k]])
		}
		f.Cells = append(f.Cells, complete.Cell{Row: int(rows.index[i]), Column: int(columns.index[i]), Value: v})
	}
	if f.source.Rows, f.source.LeftOut = len(f.Cells), len(values)-len(f.Cells); f.source.LeftOut > 0 {
		f.notef("left out %s with no value, the first on line %d", describe.Count(f.source.LeftOut, "row"), s.Lines[slices.IndexFunc(values, math.IsNaN)])
	}
	if s.Header {
		f.rowName, f.columnName = s.Names[at[0]], s.Names[at[1]]
	}
	return nil
}

func (f *cellFile) fromTable(s *sheet, flags layoutFlags) error {
	from, first := s.rowNames()
	switch flags.rowNames {
	case "no":
		first = 0
	case "yes":
		first = max(first, 1)
	}
	if first > 0 {
		if err := f.nameRows(s, from, first); err != nil {
			return err
		}
		if first == 1 {
			f.notef("read a table whose first column names the rows; --row-names no reads it as values")
		} else {
			f.notef("read a table whose rows are named by %s, and whose values start at %q", describe.Quoted(s.Names[from:first], "and"), s.Names[min(first, len(s.Names)-1)])
		}
	} else {
		f.notef("read a table whose columns are all values; rows are numbered from 1")
		if s.Lines[s.Rows-1]-s.Lines[0] >= s.Rows {
			f.notef("the lines that were skipped take no row number")
		}
	}
	f.Rows, f.Columns = s.Rows, len(s.Names)-first
	if s.Header {
		f.ColumnIDs = s.Names[first:]
	}
	for j := range f.Columns {
		values, err := s.numbers(first + j)
		if err != nil {
			return err
		}
		for i, v := range values {
			if !math.IsNaN(v) {
				f.Cells = append(f.Cells, complete.Cell{Row: i, Column: j, Value: v})
			}
		}
	}
	return nil
}

// nameRows names the rows by the columns from one to before another, joined by slashes.
func (f *cellFile) nameRows(s *sheet, from, to int) error {
	texts := s.text(from)
	for j := from + 1; j < to; j++ {
		for i, text := range s.text(j) {
			texts[i] = canonicalID(texts[i]) + "/" + canonicalID(text)
		}
	}
	names := newIDColumn(texts)
	taken := make([]bool, len(names.ids))
	for i, k := range names.index {
		if k < 0 || taken[k] {
			return f.errorf("line %d: the row's name in column %q is missing or repeated", s.Lines[i], s.Names[from])
		}
		taken[k], f.RowIDs = true, append(f.RowIDs, names.ids[k])
	}
	if s.Header && from >= s.unnamed && to == from+1 {
		f.rowName = s.Names[from]
	}
	return nil
}

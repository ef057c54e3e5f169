package dataset

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"math"
	"slices"

	"github.com/riata-solver/riata/dataset/internal/cell"
	"github.com/riata-solver/riata/dataset/internal/table"
	"github.com/riata-solver/riata/dataset/internal/totals"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/message"
)

// A Table is a file's cells, for the caller to interpret. Empty rows and totals are skipped.
type Table struct {
	Summary
	Names    []string
	Header   bool  // the names come from the file
	RowNames bool  // the first column has no name, as for R's row names or pandas' index
	Lines    []int // the 1-based line of each row in its file, or its row number

	// Entries is set, in place of names and columns, for a sparse file.
	Entries *Entries

	// Structure lists the columns that are no data: each level of an index that has
	// no name, and empty space left of the table. Index lists the levels with names.
	Structure, Index []int

	settings *settings
	file     *file
	frame    *table.Frame
}

// Entries are the cells that a sparse file lists, explicit zeros and repeats
// included. A symmetric file's cells appear on both sides of the diagonal.
type Entries struct {
	Rows, Columns int
	Row, Column   []int32 // 0-based
	Values        []float64
}

// ReadTable reads all of a file. The options that name columns do not apply.
func ReadTable(ctx context.Context, path string, o Options) (*Table, error) {
	s, err := o.check()
	if err != nil {
		return nil, err
	}
	s.format.Keep.Index = true
	f, err := s.open(ctx, path)
	if err != nil {
		return nil, err
	}
	defer f.close()
	if f.Sparse != nil {
		return &Table{Summary: Summary{Format: f.Format, Rows: f.Sparse.Rows}, Entries: entries(f.Sparse, s.missing)}, nil
	}
	frame, err := s.loadWithoutTotals(ctx, f)
	if err != nil {
		return nil, inFile(path, err)
	}
	s.Progress = nil
	t := &Table{
		Summary: Summary{Format: f.Format, Rows: len(frame.Lines), Notes: message.Spell(ctx, f.notes(len(frame.Lines))...)},
		Names:   f.Names, Header: f.Header, RowNames: f.Traits[0] == table.RowLabels, Lines: frame.Lines,
		settings: s, file: f, frame: frame,
	}
	for _, j := range slices.Sorted(maps.Keys(f.Traits)) {
		if f.IsStructure(j) {
			t.Structure = append(t.Structure, j)
		} else if f.Traits[j] == table.NamedIndex {
			t.Index = append(t.Index, j)
		}
	}
	return t, nil
}

// loadWithoutTotals reads all of f, and once more if it turns out to have rows of totals.
func (s *settings) loadWithoutTotals(ctx context.Context, f *file) (*table.Frame, error) {
	frame, err := table.Load(ctx, f.Table, s.pass(nil))
	if err != nil || len(frame.Lines) == 0 {
		return frame, err
	}
	var numeric []int
	for j := 0; j < len(f.Names) && len(numeric) < totals.MaxColumns; j++ {
		if !f.IsStructure(j) && cell.IsNumber(frame.Cell(len(frame.Lines)/2, j)) {
			numeric = append(numeric, j)
		}
	}
	if numeric == nil {
		return frame, nil
	}
	ledger := totals.NewLedger(vector.Indices(len(numeric)))
	pass := table.Pass{Modes: slices.Repeat([]table.Mode{cmp.Or(s.decimal, f.Guess)}, len(numeric)), Threads: s.Threads}
	err = frame.Table(numeric...).Scan(ctx, pass, func(b *table.Block, inOrder table.InOrder) error {
		enter := ledger.Add(b)
		return inOrder(func() error { enter(); return nil })
	})
	if err != nil || !f.omitTotals(ledger) {
		return frame, err
	}
	return table.Load(ctx, f.Table, s.pass(nil))
}

func entries(s *table.Sparse, missing *table.MissingMarks) *Entries {
	e := &Entries{s.Rows, s.Cols, s.Row, s.Col, s.Values}
	for j := 0; j+1 < len(s.Start); j++ {
		for range s.Start[j+1] - s.Start[j] {
			e.Column = append(e.Column, int32(j))
		}
	}
	kept := 0
	for k, v := range e.Values {
		if !missing.Has(v) {
			e.Row[kept], e.Column[kept], e.Values[kept] = e.Row[k], e.Column[k], v
			kept++
		}
	}
	e.Row, e.Column, e.Values = e.Row[:kept], e.Column[:kept], e.Values[:kept]
	return e
}

// Text returns column j as written, without padding or quotes, and with "" for a
// missing cell. It returns nil if there is no such column.
func (t *Table) Text(j int) []string {
	if t.frame == nil || j < 0 || j >= len(t.frame.Names) {
		return nil
	}
	texts := t.frame.Strings(j)
	for i := range texts {
		if cell.Missing(t.frame.Cell(i, j)) {
			texts[i] = ""
		}
	}
	return texts
}

// Numbers returns column j as [Read] would read it, with NaN for a missing cell.
// A word is an error that gives its line.
func (t *Table) Numbers(j int) ([]float64, error) {
	if t.frame == nil || j < 0 || j >= len(t.frame.Names) {
		return nil, errors.New("the table has no such column")
	}
	one := t.frame.Table(j)
	one.HasLines, one.Shown, one.Guess, one.Delimiter = t.file.HasLines, t.file.Shown, t.file.Guess, t.file.Delimiter
	r := newReader(t.settings, &file{Table: one, path: t.file.path}, "")
	c := &r.columns[0]
	c.adopt(&Column{Median: math.NaN()}, predictor)
	r.policy, r.predictors = missingImpute, []*column{c}
	ctx, values := context.Background(), make([]float64, 0, len(t.frame.Lines))
	err := r.learn(ctx, shortcuts{})
	if err == nil {
		err = r.encode(ctx, scan{columns: r.predictors}, func(b *table.Block) (func(), error) {
			values = append(values, b.Columns[0].Values...)
			return nil, nil
		})
	}
	if err != nil {
		return nil, inFile(t.file.path, err)
	}
	return values, nil
}

package dataset

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/riata-solver/riata/dataset/internal/median"
	"github.com/riata-solver/riata/dataset/internal/table"
)

// A role is what a column is used for.
type role uint8

const (
	ignored role = iota
	predictor
	target
	weights
	offset
	fold
)

// A kind is what a column holds.
type kind uint8

const (
	undecided kind = iota
	numbers
	category
	stored // finite numbers of a sparse file, which are never decoded
)

// A column is all that a reader knows of one of the file's columns.
type column struct {
	Column
	at   int // its index in a block; -1 for a model's column that is not read
	role role
	kind kind
	mode table.Mode

	profile   *profile
	unchecked bool           // taken for plain numbers on the strength of the first rows
	hasMedian bool           // Median is known, so missing numbers are filled as they are read
	finder    *median.Finder // looks for the median while streaming
	codes     map[string]int // each level's index, by its key
	slot      int            // its first column in the output
	tally
}

// A reader turns a file into numbers in two steps. It learns the columns' kinds,
// levels and decimal marks, and then encodes the rows straight into the matrix.
// Reading for a model only settles more of the first step beforehand.
type reader struct {
	*settings
	file    *file
	columns []column
	policy  string
	model   *Encoding // the model that the file is read for, if any

	predictors []*column // in the order of their features
	targets    []*column
	rows       int  // exact after a survey, or else an upper bound
	guessRows  bool // rows may be a guess, which saves a pass
	leftOut    struct{ noTarget, incomplete int }
	decimal    string // the mark that the file showed
	notes      []string
}

func newReader(s *settings, f *file, policy string) *reader {
	f.compress()
	names := f.Names
	if f.Attached != nil {
		names = slices.Concat(names, f.Attached.Names)
	}
	r := &reader{settings: s, file: f, policy: s.policy(policy), columns: make([]column, len(names))}
	for j, name := range names {
		c := &r.columns[j]
		if c.Name, c.at = name, j; j < len(f.Names) {
			c.Position = j + 1
		}
	}
	return r
}

func (r *reader) note(format string, args ...any) {
	r.notes = append(r.notes, fmt.Sprintf(format, args...))
}

// decoded lists the columns whose cells go through blocks.
func (r *reader) decoded() (columns []*column) {
	for j := range r.columns {
		if c := &r.columns[j]; c.role != ignored && c.kind != stored {
			columns = append(columns, c)
		}
	}
	return columns
}

// withRole returns the first column with that role, or nil.
func (r *reader) withRole(role role) *column {
	for j := range r.columns {
		if r.columns[j].role == role {
			return &r.columns[j]
		}
	}
	return nil
}

// markStored finds the predictors of a sparse file that can be used as they are.
func (r *reader) markStored() {
	notFinite := func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }
	for _, c := range r.predictors {
		if r.file.Sparse != nil && c.at >= 0 && c.kind != category {
			if _, values := r.file.Sparse.Column(c.at); !slices.ContainsFunc(values, notFinite) {
				c.kind = stored
			}
		}
	}
}

// A scan is a pass over some columns of the rows that are kept.
type scan struct {
	columns   []*column
	complete  bool // leave out rows that miss any of the columns, not only those that miss a target
	firstOnly bool
}

// scan visits each block after removing the rows that are left out, and counts the rows.
func (r *reader) scan(ctx context.Context, s scan, visit func(*table.Block, table.InOrder) error) error {
	pass := r.pass(make([]table.Mode, len(r.columns)))
	pass.FirstOnly = s.firstOnly
	for _, c := range slices.Concat(s.columns, r.targets) {
		pass.Modes[c.at] = c.mode
	}
	r.rows, r.leftOut.noTarget, r.leftOut.incomplete = 0, 0, 0
	return r.file.Scan(ctx, pass, func(b *table.Block, inOrder table.InOrder) error {
		noTarget, incomplete := removeMissing(b, r.targets), 0
		if s.complete {
			incomplete = removeMissing(b, s.columns)
		}
		return visit(b, func(f func() error) error {
			return inOrder(func() error {
				err := f()
				r.rows += b.Rows()
				r.leftOut.noTarget += noTarget
				r.leftOut.incomplete += incomplete
				return err
			})
		})
	})
}

func removeMissing(b *table.Block, columns []*column) (removed int) {
	var marked []bool
	for _, c := range columns {
		b.Columns[c.at].EachMissing(func(row int) {
			if marked == nil {
				marked = make([]bool, b.Rows())
			}
			marked[row] = true
		})
	}
	before := b.Rows()
	if marked != nil {
		b.Remove(marked)
	}
	return before - b.Rows()
}

// cellError returns an error that says where a cell is.
func (r *reader) cellError(b *table.Block, row int, c *column, format string, args ...any) error {
	path, where := cmp.Or(b.File, r.file.path), r.file.Row(b.Lines[row])
	if f := r.file.Attached; c.at >= len(r.file.Names) {
		path, where = cmp.Or(f.Path, path), f.Row(f.Lines[b.Index[row]])
	}
	return inFile(path, fmt.Errorf("%s, column %s: %s", where, table.Quote(c.Name), fmt.Sprintf(format, args...)))
}

// blame finds the first cell of c for which explain has something to say, and
// returns that as an error. It spares the survey from remembering examples.
func (r *reader) blame(ctx context.Context, c *column, explain func(text []byte) string) error {
	c.mode = table.Text
	return cmp.Or(r.scan(ctx, scan{columns: []*column{c}}, func(b *table.Block, _ table.InOrder) error {
		for _, cell := range b.Columns[c.at].Cells {
			if message := explain(cell.Text); message != "" {
				return r.cellError(b, cell.Row, c, "%s", message)
			}
		}
		return nil
	}), errChanged)
}

var errChanged = errors.New("the file changed while it was being read")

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

// encoding returns what has been learned.
func (r *reader) encoding() *Encoding {
	if r.model != nil {
		return r.model
	}
	e := &Encoding{Decimal: r.decimal, Width: len(r.file.Names), Unnamed: !r.file.Header, Columns: make([]Column, len(r.predictors))}
	if r.policy != missingImpute {
		e.Missing = r.policy
	}
	if r.file.Sparse != nil {
		e.IndexBase = r.file.Sparse.Base
	}
	for k, c := range r.predictors {
		e.Columns[k] = c.Column
	}
	for _, c := range r.targets {
		e.Targets = append(e.Targets, c.Column)
	}
	if c := r.withRole(weights); c != nil {
		e.Weights = new(c.Column)
	}
	if c := r.withRole(offset); c != nil {
		e.Offset = new(c.Column)
	}
	return e
}

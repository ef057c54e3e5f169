package dataset

import (
	"cmp"
	"context"
	"slices"

	"github.com/riata-solver/riata/dataset/internal/table"
	"github.com/riata-solver/riata/dataset/internal/totals"
	"github.com/riata-solver/riata/internal/model/message"
)

// A scan is a pass over some columns of the rows that are kept.
type scan struct {
	columns   []*column
	complete  bool // leave out rows that miss any of the columns, not only those that miss a target
	firstOnly bool
	entries   bool // the blocks of a wide file bring their entries
}

// scan visits each block after removing the rows that are left out, and counts the rows.
func (r *reader) scan(ctx context.Context, s scan, visit func(*table.Block, table.InOrder) error) error {
	pass := r.pass(make([]table.Mode, len(r.columns)))
	pass.FirstOnly, pass.Entries = s.firstOnly, s.entries
	for _, c := range slices.Concat(s.columns, r.targets) {
		pass.Modes[c.at] = c.mode
	}
	ledger := r.ledger(s)
	for _, j := range ledger.Columns() {
		pass.Modes[j] = r.columns[j].mode
	}
	watch := r.file.watch
	if r.file.Cached(pass.Modes) {
		watch = nil
	} else if r.file.Cache != nil && !s.firstOnly { // this pass refills the cache, so it decodes what later ones will want
		for _, c := range r.decoded() {
			pass.Modes[c.at] = c.mode
		}
	}
	r.rows, r.leftOut.noTarget, r.leftOut.incomplete = 0, 0, 0
	visitKept := func(b *table.Block, inOrder table.InOrder) error {
		enter, rows := ledger.Add(b), b.Rows()
		noTarget, incomplete := removeMissing(b, r.targets), 0
		if s.complete {
			incomplete = removeMissing(b, s.columns)
		}
		return visit(b, func(f func() error) error {
			return inOrder(func() error {
				if err := watch.count(b.File, rows); err != nil {
					return err
				}
				enter()
				err := f()
				r.rows += b.Rows()
				r.leftOut.noTarget += noTarget
				r.leftOut.incomplete += incomplete
				return err
			})
		})
	}
	err := watch.during(!s.firstOnly, func() error { return r.file.Scan(ctx, pass, visitKept) })
	if err == nil && len(ledger.Columns()) > 0 && r.file.omitTotals(ledger) {
		return errTotals
	}
	return err
}

// ledger returns a ledger of the numeric columns, targets first, if s is the pass
// that looks for totals, and otherwise one of no columns.
func (r *reader) ledger(s scan) *totals.Ledger {
	if s.firstOnly || !r.findsTotals || r.file.Omit != nil || r.file.isSparse() {
		return totals.NewLedger(nil)
	}
	r.findsTotals = false
	var numeric []int
	for _, c := range slices.Concat(r.targets, r.predictors) {
		if c.at >= 0 && c.mode.Numeric() {
			numeric = append(numeric, c.at)
		}
	}
	return totals.NewLedger(numeric)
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
	path, where := cmp.Or(b.File, r.file.path), any(r.file.Row(b.Lines[row]))
	if f := r.file.Attached; c.at >= len(r.file.Names) && !f.Inline {
		path, where = cmp.Or(f.Path, path), f.Row(f.Lines[b.Index[row]])
	} else if r.file.InMemory {
		where = message.Row(b.Lines[row])
	}
	return inFile(path, message.Errorf("%s, column %s: %s", where, table.Quote(c.Name), message.New(format, args...)))
}

// findFault returns, as an error, the first cell of c for which explain has
// something to say. It spares the survey from remembering examples.
func (r *reader) findFault(ctx context.Context, c *column, explain func(text []byte) error) error {
	if r.partitions != nil {
		return r.partitions.findFault(ctx, r, c, explain)
	}
	c.mode = table.Text
	return r.scan(ctx, scan{columns: []*column{c}}, func(b *table.Block, inOrder table.InOrder) error {
		for _, cell := range b.Columns[c.at].Cells {
			if fault := explain(cell.Text); fault != nil {
				return r.cellError(b, cell.Row, c, "%s", fault)
			}
		}
		return inOrder(func() error { return nil }) // which counts the rows
	})
}

// blame is findFault for a fault that the survey has seen.
func (r *reader) blame(ctx context.Context, c *column, explain func(text []byte) error) error {
	return cmp.Or(r.findFault(ctx, c, explain), errChanged)
}

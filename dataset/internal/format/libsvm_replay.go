package format

import (
	"slices"
	"strconv"

	"github.com/riata-solver/riata/dataset/internal/packed"
	"github.com/riata-solver/riata/dataset/internal/table"
)

// Present makes t a table of all the stored rows, whose columns are only those of
// the given indices. The rest reach a block as its Entries, if the pass asks for them.
func (s *LibsvmStore) Present(t *table.Table, indices []int) {
	var columnOf []int32 // by index; -1 for none
	if len(indices) > 0 {
		columnOf = slices.Repeat([]int32{-1}, slices.Max(indices)+1)
	}
	t.Names = make([]string, len(indices))
	for j, index := range indices {
		t.Names[j], columnOf[index] = "x"+strconv.Itoa(index), int32(j)
	}
	t.Start = func(int) (table.Cursor, error) {
		return &libsvmCursor{store: s, table: t, columnOf: columnOf}, nil
	}
}

type libsvmCursor struct {
	store    *LibsvmStore
	table    *table.Table
	columnOf []int32

	part   storedPart
	next   int // the position of the next row
	buffer []byte
}

// A storedPart is where the store has some consecutive rows.
type storedPart struct {
	labels, entries packed.Record
	first, rows     int
}

func (c *libsvmCursor) Close() {}

func (c *libsvmCursor) Next(b *table.Block) (func() error, error) {
	if c.next == c.part.first+c.part.rows {
		if err := c.advance(); err != nil {
			return nil, err
		}
	}
	part, first := c.part, c.next
	c.next = min(part.first+part.rows, first+b.ExpandedRows())
	b.Reset(c.next-first, 0)
	b.Done = float64(c.next) / float64(c.store.Rows)
	return func() error {
		if err := c.fillLabels(b, part, first); err != nil {
			return err
		}
		return c.fillColumns(b, part, first)
	}, nil
}

func (c *libsvmCursor) advance() (err error) {
	part := storedPart{first: c.next}
	if part.labels, err = c.store.records.After(c.part.entries); err != nil {
		return err
	}
	if part.entries, err = c.store.records.After(part.labels); err != nil {
		return err
	}
	in, err := part.labels.Read(&c.buffer)
	if err == nil {
		part.rows = in.Int()
		c.part = part
	}
	return err
}

func (c *libsvmCursor) fillLabels(b *table.Block, part storedPart, first int) error {
	in, err := part.labels.Read(&b.Raw)
	if err != nil {
		return err
	}
	lines, skipped := make([]int, in.Int()), first-part.first
	b.File = string(in.Text())
	in.Rising(lines)
	copy(b.Lines, lines[skipped:])
	for i := -skipped; i < b.Rows() && c.table.Attached.Inline; i++ {
		if label := in.Text(); i >= 0 {
			b.Columns[len(c.table.Names)].SetText(i, label)
		}
	}
	return nil
}

func (c *libsvmCursor) fillColumns(b *table.Block, part storedPart, first int) error {
	columns := b.Columns[:len(c.table.Names)]
	expands := slices.ContainsFunc(columns, func(c table.Column) bool { return c.Mode != table.Skip })
	if expands && b.Entries == nil {
		b.Entries = new(table.Entries)
	}
	if b.Entries == nil {
		return nil
	}
	if err := part.unpack(b.Entries); err != nil || !expands {
		return err
	}
	for j := range columns {
		clear(columns[j].Values)
	}
	for i := range b.Rows() {
		indices, values := b.Entries.Row(first + i)
		for k, index := range indices {
			if int(index) >= len(c.columnOf) {
				continue
			}
			if j := c.columnOf[index]; j >= 0 && columns[j].Mode != table.Skip {
				columns[j].Values[i] = values[k]
			}
		}
	}
	for j := range columns {
		columns[j].FromValues()
	}
	return nil
}

func (p storedPart) unpack(e *table.Entries) error {
	in, err := p.entries.Read(&e.Raw)
	if err != nil {
		return err
	}
	count := in.Int()
	e.First, e.Ends = p.first, slices.Grow(e.Ends[:0], p.rows)[:p.rows]
	e.Index, e.Values = slices.Grow(e.Index[:0], count)[:count], slices.Grow(e.Values[:0], count)[:count]
	packed.ReadWhole(&in, e.Ends)
	packed.ReadWhole(&in, e.Index)
	in.Floats(e.Values)
	return nil
}

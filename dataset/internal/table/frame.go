package table

import (
	"context"
	"slices"
)

// A Frame is a table held in memory as text.
type Frame struct {
	Path  string
	Names []string
	Lines []int
	Row   func(line int) string // names a row in a message

	// Inline is set if the frame has only Names, and its table's cursor fills the columns.
	Inline bool

	text [][]byte // each column's cells, end to end
	ends [][]int
}

// NewFrame returns a Frame with the columns of t and no rows.
func NewFrame(t *Table) *Frame {
	return &Frame{Names: slices.Clone(t.Names), Row: t.Row, text: make([][]byte, len(t.Names)), ends: make([][]int, len(t.Names))}
}

// Add appends a cell to column j.
func (f *Frame) Add(j int, text []byte) {
	f.text[j] = append(f.text[j], text...)
	f.ends[j] = append(f.ends[j], len(f.text[j]))
}

// Cell returns the text in row i of column j.
func (f *Frame) Cell(i, j int) []byte {
	if i == 0 {
		return f.text[j][:f.ends[j][0]]
	}
	return f.text[j][f.ends[j][i-1]:f.ends[j][i]]
}

// Strings returns the cells of column j, which share one allocation.
func (f *Frame) Strings(j int) []string {
	all, start := string(f.text[j]), 0
	cells := make([]string, len(f.ends[j]))
	for i, end := range f.ends[j] {
		cells[i], start = all[start:end], end
	}
	return cells
}

// Remove removes column j.
func (f *Frame) Remove(j int) {
	f.Names, f.text, f.ends = slices.Delete(f.Names, j, j+1), slices.Delete(f.text, j, j+1), slices.Delete(f.ends, j, j+1)
}

// Table presents some columns as a table of their own.
func (f *Frame) Table(columns ...int) *Table {
	t := FromRanges(len(f.Lines), (*Block).BlockRows, func(b *Block, first int) error {
		copy(b.Lines, f.Lines[first:])
		for k, j := range columns {
			for i := range b.Lines {
				b.Columns[k].SetText(i, f.Cell(first+i, j))
			}
		}
		return nil
	})
	for _, j := range columns {
		t.Names = append(t.Names, f.Names[j])
	}
	return t
}

// Load reads all of a table.
func Load(ctx context.Context, t *Table, pass Pass) (*Frame, error) {
	f := NewFrame(t)
	pass.Modes = make([]Mode, len(t.Names))
	for j := range pass.Modes {
		pass.Modes[j] = Text
	}
	return f, t.Scan(ctx, pass, func(b *Block, inOrder InOrder) error {
		return inOrder(func() error {
			f.Lines = append(f.Lines, b.Lines...)
			for j := range b.Columns {
				for _, c := range b.Columns[j].Cells {
					f.Add(j, c.Text)
				}
			}
			return nil
		})
	})
}

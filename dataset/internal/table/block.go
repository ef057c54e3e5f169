package table

import (
	"math"
	"slices"
	"strconv"

	"github.com/riata-solver/riata/dataset/internal/cell"
)

// A Mode says how to decode a column. For numbers it is the decimal mark.
type Mode byte

// The modes.
const (
	Skip  Mode = 0
	Text  Mode = 1
	Point Mode = '.'
	Comma Mode = ','
)

// Numeric reports whether the mode decodes numbers.
func (m Mode) Numeric() bool { return m > Text }

// A Block is consecutive rows of a table.
type Block struct {
	Columns []Column
	Lines   []int   // each row's line or number in its file; one for each row
	Index   []int   // each row's 0-based position in the table
	Done    float64 // the share of the pass that is done with this block
	File    string  // the file, if the table has several
	Stride  int     // the distance between the Values of neighbouring columns, which share an array

	// Space for the cursor's use.
	Raw            []byte
	Points, Commas cell.Scanner // of the numbers with either decimal mark

	arena []float64
}

// A Column is a block's part of a column.
type Column struct {
	Mode  Mode
	Marks cell.Marks // what the plain numbers show

	// Values has a place for each row. In a numeric mode it holds the plain
	// numbers, and NaN for every other cell.
	Values []float64
	Gaps   bool // Values may hold NaN

	// Cells holds, in order of row, every cell in Text mode, and in a numeric
	// mode those that are neither empty nor plain numbers.
	Cells []Cell
}

// A Cell is a cell's trimmed text, valid until the block is reset.
type Cell struct {
	Row  int
	Text []byte
}

// Rows is the number of rows.
func (b *Block) Rows() int { return len(b.Lines) }

// BlockRows is a good number of rows for a block that is read whole.
func (b *Block) BlockRows() int {
	return max(1<<17/len(b.Columns), min(64, 1<<21/len(b.Columns)), 1)
}

func (b *Block) decoded() (count int) {
	for j := range b.Columns {
		if b.Columns[j].Mode != Skip {
			count++
		}
	}
	return count
}

// Reset makes room for the given number of rows, numbered from line.
func (b *Block) Reset(rows, line int) {
	b.Lines = slices.Grow(b.Lines[:0], rows)[:rows]
	for i := range b.Lines {
		b.Lines[i] = line + i
	}
	b.Stride = rows | 1 // odd, so that columns do not compete for the same cache sets
	b.arena = slices.Grow(b.arena[:0], b.Stride*b.decoded())
	free := b.arena[:cap(b.arena)]
	for j := range b.Columns {
		if c := &b.Columns[j]; c.Mode != Skip {
			c.Marks, c.Gaps, c.Cells, c.Values, free = 0, false, c.Cells[:0], free[:rows], free[b.Stride:]
		}
	}
}

// Truncate cuts the block to the rows that were filled.
func (b *Block) Truncate(rows int) {
	b.Lines = b.Lines[:rows]
	for j := range b.Columns {
		if c := &b.Columns[j]; c.Mode != Skip {
			c.Values = c.Values[:rows]
		}
	}
}

// Remove takes out the rows that are marked.
func (b *Block) Remove(marked []bool) {
	newRow := make([]int, len(marked))
	kept := 0
	for i, gone := range marked {
		if newRow[i] = kept; !gone {
			kept++
		}
	}
	b.Lines, b.Index = without(b.Lines, marked), without(b.Index, marked)
	for j := range b.Columns {
		c := &b.Columns[j]
		c.Values = without(c.Values, marked)
		c.Cells = slices.DeleteFunc(c.Cells, func(x Cell) bool { return marked[x.Row] })
		for k := range c.Cells {
			c.Cells[k].Row = newRow[c.Cells[k].Row]
		}
	}
}

func without[T any](values []T, marked []bool) []T {
	kept := values[:0]
	for i, v := range values {
		if !marked[i] {
			kept = append(kept, v)
		}
	}
	return kept
}

// SetText fills a cell from its trimmed text. Rows must come in order.
func (c *Column) SetText(row int, text []byte) {
	if c.Mode == Skip {
		return
	}
	if c.Mode.Numeric() {
		if v, n, marks := cell.Plain(text, byte(c.Mode)); n > 0 && n == len(text) {
			c.Values[row], c.Marks = v, c.Marks|marks
			return
		}
		if c.Values[row], c.Gaps = math.NaN(), true; len(text) == 0 {
			return
		}
	}
	c.Cells = append(c.Cells, Cell{row, text})
}

// FromValues completes a column whose Values came as binary numbers.
func (c *Column) FromValues() {
	for i, v := range c.Values {
		if c.Mode == Text || math.IsInf(v, 0) {
			c.SetText(i, Format(v))
		} else if math.IsNaN(v) {
			c.Gaps = true
		}
	}
}

// Format writes a number so that it reads back exactly, whatever the decimal
// mark is thought to be. NaN is empty.
func Format(v float64) []byte {
	if math.IsNaN(v) {
		return nil
	}
	format := byte('g')
	if v == math.Trunc(v) && math.Abs(v) < 1e21 {
		format = 'f'
	}
	text := strconv.AppendFloat(nil, v, format, -1, 64)
	if _, _, marks := cell.Plain(text, '.'); marks == cell.MaybePoint {
		return append(text, '0')
	}
	return text
}

// EachMissing calls found for each row whose cell is missing.
func (c *Column) EachMissing(found func(row int)) {
	if c.Mode.Numeric() && !c.Gaps {
		return
	}
	cells := c.Cells
	for i, v := range c.Values {
		switch {
		case len(cells) > 0 && cells[0].Row == i:
			if text := cells[0].Text; cell.Missing(text) || c.Mode.Numeric() && cell.MissingNumber(text) {
				found(i)
			}
			cells = cells[1:]
		case math.IsNaN(v):
			found(i)
		}
	}
}

package table

import (
	"slices"

	"github.com/riata-solver/riata/dataset/internal/cell"
)

// A Block is consecutive rows of a table.
type Block struct {
	Columns []Column
	Lines   []int   // each row's line or number in its file; one for each row
	Index   []int   // each row's 0-based position in the table
	Done    float64 // the share of the pass that is done with this block
	File    string  // the file, if the table has several
	Odd     Oddities
	Stride  int // the distance between the Values of neighbouring columns, which share an array

	// Entries is for the cursor of a sparse file to fill, if it is set.
	Entries *Entries

	// Space for the cursor's use.
	Raw            []byte
	Points, Commas cell.Scanner // of the numbers with either decimal mark

	arena []float64
}

// Rows is the number of rows.
func (b *Block) Rows() int { return len(b.Lines) }

// BlockRows is a good number of rows for a block that is read whole.
func (b *Block) BlockRows() int {
	return max(1<<17/len(b.Columns), min(64, 1<<21/len(b.Columns)), 1)
}

// ExpandedRows is the most rows of a sparse file to expand into a block.
func (b *Block) ExpandedRows() int { return max(1<<21/(b.decoded()+1), 1) }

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
	b.Odd = Oddities{}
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

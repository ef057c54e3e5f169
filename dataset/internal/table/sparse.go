package table

import (
	"fmt"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/matrix"
)

// Sparse holds the entries that a sparse file lists.
type Sparse struct {
	Rows, Cols int
	Row, Col   []int32
	Values     []float64
	Start      []int // in place of Col once compressed: column j is entries Start[j] to Start[j+1]

	Lines []int // each row's line, if rows are lines
	Base  *int  // the first index, if only the entries tell how many columns there are
}

// CheckShape refuses a sparse shape beyond the limits, or far beyond what its
// entries could fill, since every row and column takes memory.
func CheckShape(rows, cols, entries int64) error {
	switch {
	case rows < 0 || cols < 0 || rows > MaxRows || cols > MaxColumns:
		return fmt.Errorf("a shape of %d by %d is beyond the limit of %d rows and %d columns", rows, cols, MaxRows, MaxColumns)
	case rows+cols > 1<<21+32*entries:
		return fmt.Errorf("a shape of %d by %d is beyond the limit for a file with only %d entries", rows, cols, entries)
	}
	return nil
}

// Compress sorts the entries by column and row, adds up repeated cells, whose
// number it returns, and replaces Col by Start.
func (s *Sparse) Compress() (repeats int) {
	if s.Start != nil {
		return 0
	}
	row, col, values, listed := s.Row, s.Col, s.Values, len(s.Values)
	s.Row, s.Col, s.Values = nil, nil, nil // so that they can be freed during the sort
	s.Start, s.Row, s.Values = matrix.CompressTriplets(s.Rows, s.Cols, row, col, values)
	return listed - len(s.Values)
}

// Column returns the rows and values of column j, after Compress.
func (s *Sparse) Column(j int) ([]int32, []float64) {
	return s.Row[s.Start[j]:s.Start[j+1]], s.Values[s.Start[j]:s.Start[j+1]]
}

// Table presents s as a table, which may be scanned after Compress.
func (s *Sparse) Table(format string) *Table {
	first := 1
	if s.Base != nil {
		first = *s.Base
	}
	t := FromRanges(s.Rows, (*Block).ExpandedRows, s.expand)
	t.Format, t.Names, t.Sparse, t.HasLines = format, Numbered(first, s.Cols), s, s.Lines != nil
	return t
}

func (s *Sparse) expand(b *Block, first int) error {
	if s.Lines != nil {
		copy(b.Lines, s.Lines[first:])
	}
	for j := range s.Cols {
		if c := &b.Columns[j]; c.Mode != Skip {
			clear(c.Values)
			rows, values := s.Column(j)
			for k, _ := slices.BinarySearch(rows, int32(first)); k < len(rows) && int(rows[k]) < first+b.Rows(); k++ {
				c.Values[int(rows[k])-first] = values[k]
			}
			c.FromValues()
		}
	}
	return nil
}

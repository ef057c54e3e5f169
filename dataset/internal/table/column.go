package table

import (
	"math"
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

// SetText fills a cell from its trimmed text. Rows must come in order.
func (c *Column) SetText(row int, text []byte) {
	if c.Mode == Skip {
		return
	}
	if c.Mode.Numeric() {
		if v, n, marks := cell.Plain(text, byte(c.Mode)); n > 0 && n == len(text) {
			if marks == 0 {
				marks = cell.Padding(text)
			}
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

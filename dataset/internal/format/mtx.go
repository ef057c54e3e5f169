package format

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/riata-solver/riata/dataset/internal/table"
)

const matrixMarketBanner = "%%matrixmarket"

func isMatrixMarket(sample []byte) bool {
	word, _ := cutWord(sample)
	return strings.EqualFold(string(word), matrixMarketBanner)
}

type matrixMarket struct {
	*lines
	table.Sparse
	dense   bool    // the array layout, which lists every cell by columns
	pattern bool    // entries have no value, and stand for 1
	mirror  float64 // cell (j, i) is this times cell (i, j); 0 for a general matrix
	entries int64   // the number declared
}

func readMatrixMarket(l *lines, o Options) (*table.Table, error) {
	m := &matrixMarket{lines: l}
	if err := m.readHeader(); err != nil {
		return nil, err
	}
	if err := o.Reserve(m.Rows, m.Cols, entryBytes*float64(m.entries)); err != nil {
		return nil, err
	}
	for count := int64(0); ; count++ {
		err := l.next()
		switch {
		case errors.Is(err, io.EOF) && count == m.entries:
			return m.table(), nil
		case errors.Is(err, io.EOF):
			return nil, fmt.Errorf("the file declares %d entries but holds %d", m.entries, count)
		case err != nil:
			return nil, err
		case count == m.entries:
			return nil, fmt.Errorf("line %d: the file declares only %d entries", l.number, m.entries)
		}
		if err := m.readEntry(); err != nil {
			return nil, fmt.Errorf("line %d: %w", l.number, err)
		}
	}
}

func (m *matrixMarket) readHeader() error {
	first, _, _ := bytes.Cut(bytes.TrimSpace(m.rest), []byte{'\n'})
	banner := append(strings.Fields(strings.ToLower(string(first))), "", "", "", "")
	mirror, known := map[string]float64{"general": 0, "symmetric": 1, "skew-symmetric": -1}[banner[4]]
	m.dense, m.pattern, m.mirror = banner[2] == "array", banner[3] == "pattern", mirror
	if !known || banner[1] != "matrix" || !m.dense && banner[2] != "coordinate" || m.dense && m.pattern ||
		!slices.Contains([]string{"real", "double", "integer", "unsigned-integer", "pattern"}, banner[3]) {
		return fmt.Errorf("line 1: %s is not the header of a real matrix", table.Quote(first))
	}
	if err := m.next(); err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	var size []int64
	for _, word := range m.words {
		size = append(size, parseIndex(word))
	}
	if m.dense && len(size) == 2 {
		size = append(size, arrayEntries(size[0], size[1], mirror))
	} else if m.dense {
		size = nil
	}
	if len(size) != 3 || slices.Min(size) < 0 || min(size[0], size[1]) == 0 || mirror != 0 && size[0] != size[1] {
		return fmt.Errorf("line %d does not give a valid size for this kind of matrix", m.number)
	}
	m.Rows, m.Cols, m.entries = int(size[0]), int(size[1]), size[2]
	return table.CheckShape(size[0], size[1], min(size[2], 1<<40))
}

// arrayEntries is the number of cells that the array layout lists.
func arrayEntries(rows, cols int64, mirror float64) int64 {
	rows, cols = min(rows, table.MaxRows), min(cols, table.MaxColumns)
	if mirror != 0 {
		return rows * (rows + int64(mirror)) / 2
	}
	return rows * cols
}

func (m *matrixMarket) readEntry() (err error) {
	want := 3
	if m.dense {
		want = 1
	} else if m.pattern {
		want = 2
	}
	if len(m.words) != want {
		return errors.New("an entry has " + strconv.Itoa(want) + " numbers, not " + strconv.Itoa(len(m.words)))
	}
	v := 1.0
	if !m.pattern {
		if v, err = parseValue(m.words[want-1]); err != nil {
			return err
		}
	}
	if m.Values = append(m.Values, v); m.dense {
		return nil
	}
	i, j := parseIndex(m.words[0]), parseIndex(m.words[1])
	if i < 1 || i > int64(m.Rows) || j < 1 || j > int64(m.Cols) {
		return fmt.Errorf("row %s and column %s are not within 1 to %d and 1 to %d", table.Quote(m.words[0]), table.Quote(m.words[1]), m.Rows, m.Cols)
	}
	m.Row, m.Col = append(m.Row, int32(i-1)), append(m.Col, int32(j-1))
	if m.mirror != 0 && i != j {
		m.Row, m.Col, m.Values = append(m.Row, int32(j-1)), append(m.Col, int32(i-1)), append(m.Values, m.mirror*v)
	}
	return nil
}

func (m *matrixMarket) table() *table.Table {
	const format = "Matrix Market"
	if !m.dense {
		return m.Table(format)
	}
	t := table.FromRanges(m.Rows, (*table.Block).BlockRows, func(b *table.Block, first int) error {
		for j := range m.Cols {
			c := &b.Columns[j]
			for i := range c.Values {
				c.Values[i] = m.at(first+i, j)
			}
			c.FromValues()
		}
		return nil
	})
	t.Format, t.Names = format, table.Numbered(1, m.Cols)
	return t
}

// at returns a cell of the array layout, which lists only the lower triangle of
// a symmetric matrix, and leaves out the diagonal too for a skew one.
func (m *matrixMarket) at(i, j int) float64 {
	switch {
	case m.mirror == 0:
		return m.Values[j*m.Rows+i]
	case i < j:
		return m.mirror * m.at(j, i)
	case m.mirror > 0:
		return m.Values[j*m.Rows-j*(j+1)/2+i]
	case i == j:
		return 0
	}
	return m.Values[j*m.Rows-(j+1)*(j+2)/2+i]
}

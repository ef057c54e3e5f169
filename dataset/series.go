package dataset

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/riata-solver/riata/dataset/internal/cell"
	"github.com/riata-solver/riata/dataset/internal/table"
)

// A Series is a column that is in memory, as in a data frame.
type Series struct {
	Name string
	// Values holds numbers, or for text the 0-based index into Labels. NaN is missing.
	Values []float64
	Labels []string // nil for numbers
	// Categorical makes [ReadColumns] treat it as a category, whatever it holds.
	Categorical bool
}

// Encode is [Encoding.Read] for columns in memory, which it matches by position if
// none has a name. Nothing is guessed of them, as it is of a file: every row is data,
// and no column is an index. A number finds the level of that value, such as 007,
// however it was written. Rows are numbered from 0.
func (e *Encoding) Encode(ctx context.Context, columns []Series, o Options, need Need) (*Data, error) {
	if err := e.Validate(); err != nil {
		return nil, err
	}
	o.Decimal = cmp.Or(o.Decimal, e.Decimal, ".")
	return e.read(ctx, o, need, func(*settings) (*file, error) {
		t, err := e.tableOf(slices.Clone(columns))
		return &file{Table: t, path: "the table", close: func() {}}, err
	})
}

// tableOf presents columns, which it may replace, as a table.
func (e *Encoding) tableOf(columns []Series) (*table.Table, error) {
	rows := 0
	for j, s := range columns {
		if rows = len(columns[0].Values); len(s.Values) != rows {
			return nil, fmt.Errorf("column %d has %d rows, and the first has %d", j, len(s.Values), rows)
		}
		if err := s.checkLabels(); err != nil {
			return nil, err
		}
	}
	if len(columns) == 0 {
		return nil, errors.New("the table has no columns")
	}
	t := table.FromRanges(rows, (*table.Block).BlockRows, func(b *table.Block, first int) error {
		for i := range b.Lines {
			b.Lines[i] = first + i
		}
		for j, s := range columns {
			s.fill(&b.Columns[j], s.Values[first:first+b.Rows()])
		}
		return nil
	})
	t.Format, t.InMemory, t.Names = "columns in memory", true, table.Numbered(1, len(columns))
	t.Omit = []int{} // which says that there are no totals to look for
	if t.Header = slices.ContainsFunc(columns, func(s Series) bool { return s.Name != "" }); t.Header {
		t.Names = e.modelNames(columns)
		renameRepeats(t)
	}
	index := &nameIndex{names: t.Names}
	for k, c := range e.Columns {
		j := index.find(c.Name)
		if !t.Header && len(columns) == len(e.Columns) {
			j = k
		}
		if j >= 0 && c.Levels != nil && columns[j].Labels == nil {
			var err error
			if columns[j], err = columns[j].asLevelsOf(&c); err != nil {
				return nil, err
			}
		}
	}
	return t, nil
}

// modelNames gives each column the name that it has in e, if that is not the given one.
func (e *Encoding) modelNames(columns []Series) []string {
	tidied := map[string]string{}
	for _, c := range e.Columns {
		if c.Given != nil {
			tidied[*c.Given] = c.Name
		}
	}
	names := make([]string, len(columns))
	for j, s := range columns {
		names[j] = cmp.Or(tidied[s.Name], s.Name)
	}
	return names
}

func (s Series) checkLabels() error {
	for i, v := range s.Values {
		if s.Labels != nil && !math.IsNaN(v) && (v != math.Trunc(v) || v < 0 || v >= float64(len(s.Labels))) {
			return fmt.Errorf("row %d, column %s: %v is not the index of a label", i, table.Quote(s.Name), v)
		}
	}
	return nil
}

func (s Series) fill(c *table.Column, values []float64) {
	switch {
	case c.Mode == table.Skip:
	case s.Labels == nil:
		copy(c.Values, values)
		c.FromValues()
	default:
		for i, v := range values {
			if math.IsNaN(v) {
				c.SetText(i, nil)
			} else {
				c.SetText(i, cell.Trim([]byte(s.Labels[int(v)])))
			}
		}
	}
}

// asLevelsOf turns numbers into text, spelled as the category's levels are.
func (s Series) asLevelsOf(c *Column) (Series, error) {
	spellings, rounded := map[float64][]string{}, map[float64][]string{}
	for _, level := range c.Levels {
		if v, err := strconv.ParseFloat(level, 64); err == nil {
			spellings[v] = append(spellings[v], level)
			rounded[float64(float32(v))] = append(rounded[float64(float32(v))], level)
		}
	}
	text, codes := Series{Name: s.Name, Values: slices.Clone(s.Values), Labels: []string{}}, map[float64]float64{}
	for i, v := range s.Values {
		if math.IsNaN(v) {
			continue
		}
		if _, seen := codes[v]; !seen {
			levels := spellings[v]
			if levels == nil && v != math.Trunc(v) { // the column may have been float32
				levels = rounded[v]
			}
			if len(levels) > 1 {
				return text, fmt.Errorf("column %s must be text, to tell %s from %s", table.Quote(c.Name), levels[0], levels[1])
			}
			codes[v] = float64(len(text.Labels))
			text.Labels = append(text.Labels, append(levels, string(table.Format(v)))[0])
		}
		text.Values[i] = codes[v]
	}
	return text, nil
}

package table

import (
	"math"
	"slices"

	"github.com/riata-solver/riata/dataset/internal/cell"
)

// MissingMarks are further ways to write a missing value. Nil has none.
type MissingMarks struct {
	words   []string
	numbers []float64
}

// NewMissingMarks returns marks that match their own text and, if they are
// numbers, any spelling of their value.
func NewMissingMarks(marks []string) *MissingMarks {
	if len(marks) == 0 {
		return nil
	}
	m := new(MissingMarks)
	for _, mark := range marks {
		text := cell.Trim([]byte(mark))
		m.words = append(m.words, string(text))
		if number, ok := cell.Parse(text, '.'); ok {
			m.numbers = append(m.numbers, number.Value, float64(float32(number.Value)))
		}
	}
	return m
}

// Has reports whether a number stands for a missing value.
func (m *MissingMarks) Has(v float64) bool { return m != nil && slices.Contains(m.numbers, v) }

func (m *MissingMarks) hasText(text []byte) bool {
	for _, mark := range []byte{'.', ','} {
		// 1,000 is not taken for 1.
		if v, n, shown := cell.Plain(text, mark); n > 0 && n == len(text) && shown != cell.MaybeComma && m.Has(v) {
			return true
		}
	}
	return slices.Contains(m.words, string(text))
}

// erase empties the cells of c that hold a mark.
func (m *MissingMarks) erase(c *Column) {
	for k, x := range c.Cells {
		if m.hasText(x.Text) {
			c.Cells[k].Text = nil
		}
	}
	for i := 0; i < len(c.Values) && c.Mode.Numeric(); i++ {
		if m.Has(c.Values[i]) {
			c.Values[i], c.Gaps = math.NaN(), true
		}
	}
}

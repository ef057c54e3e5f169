package dataset

import (
	"math"

	"github.com/riata-solver/riata/dataset/internal/table"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
)

// A grouping is the evidence that a column, read with decimal points, had points
// between thousands. Such a column looks like 293, 3.449, 84, 1.624: whole in the
// hundreds, yet with three decimals below. No rounding to a number of decimals or
// of digits gives that.
type grouping struct {
	refuted  bool    // by a number below 1, from 1000 up, or with more decimals
	small    int     // numbers below 100 with a third decimal, less other fractions below 10
	hundreds int     // whole numbers from 100 up, less fractions
	example  float64 // the first with a third decimal
}

// mayGroup reports whether the points in c could separate thousands.
func (r *reader) mayGroup(c *column) bool {
	return c.mode == table.Point && r.settings.decimal == table.Skip && r.file.Delimiter != 0 && r.file.Delimiter != ','
}

func newGrouping(values []float64) (g grouping) {
	hasDecimals := func(v, scale float64) bool { return math.Round(v*scale)/scale != v }
	for _, signed := range values {
		switch v := math.Abs(signed); {
		case v >= 1000:
			return grouping{refuted: true}
		case math.IsNaN(v):
		case v == math.Trunc(v):
			if v >= 100 {
				g.hundreds++
			}
		case v < 1 || hasDecimals(v, 1000):
			return grouping{refuted: true}
		case v >= 100:
			g.hundreds--
		case hasDecimals(v, 100):
			g.merge(grouping{small: 1, example: signed})
		case v < 10:
			g.small--
		}
	}
	return g
}

func (g *grouping) merge(next grouping) {
	g.refuted, g.small, g.hundreds = g.refuted || next.refuted, g.small+next.small, g.hundreds+next.hundreds
	if g.example == 0 {
		g.example = next.example
	}
}

// groupingNotes names the columns whose points probably separate thousands.
func (r *reader) groupingNotes() []message.Text {
	var names []string
	var all grouping
	for j := range r.columns {
		if g := r.columns[j].grouping; !g.refuted && g.small > 0 && g.hundreds > 0 {
			names = append(names, r.columns[j].Name)
			all.merge(g)
		}
	}
	if names == nil {
		return nil
	}
	return []message.Text{message.New("read %v and the like as decimals in %s, where other numbers suggest %.0f; if so, remove those points, and if not, give %s",
		all.example, table.List(names), 1000*all.example, setting.Decimal.To("point"))}
}

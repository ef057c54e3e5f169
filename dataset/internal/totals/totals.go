// Package totals finds the rows at either end of a table that hold the sums or
// the means of the others. It goes by arithmetic, so labels do not matter, and
// it costs a pass that is made anyway one addition for each cell of a few columns.
package totals

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/riata-solver/riata/dataset/internal/cell"
	"github.com/riata-solver/riata/dataset/internal/table"
)

const (
	// MaxColumns is the most columns worth checking.
	MaxColumns = 8

	maxFooter = 8  // the last rows that may be totals
	sampled   = 64 // the rows above those that show how a column spreads
	minRows   = 4  // with fewer others, a total is too easily an accident

	// A row is one of totals if the chance that a row of data agrees so well is below
	// sure. The last row is suspect below likely.
	sure, likely = 1e-4, 3e-3
	// dissent multiplies the chance for each column that is neither sum nor mean, as a ratio is.
	dissent = 100
	// The first column, which is the target, must agree. Unless that is telling by itself the chance
	// is multiplied by caution: the centre point of a designed experiment is at the mean of all the rest.
	telling, caution = 0.05, 1e6
)

// A Row is a row of a table.
type Row struct {
	Index, Line int
	values      []float64
}

// A Ledger keeps the sums of some columns, and the rows at both ends.
type Ledger struct {
	columns []int
	all     sums
	first   []Row // one, or none yet
	tail    []Row
}

// sums are those of each column's numbers.
type sums struct{ sum, count [MaxColumns]float64 }

func (s *sums) remove(r Row) {
	for k, v := range r.values {
		if !math.IsNaN(v) {
			s.sum[k] -= v
			s.count[k]--
		}
	}
}

// NewLedger returns a Ledger of the first few of the columns, which blocks must decode as numbers.
func NewLedger(columns []int) *Ledger {
	return &Ledger{columns: columns[:min(len(columns), MaxColumns)]}
}

// Columns returns the columns that are kept.
func (l *Ledger) Columns() []int { return l.columns }

// Add adds up a block, perhaps alongside others. The function that it returns
// enters the result, and is to be called in the order of the blocks.
func (l *Ledger) Add(b *table.Block) (enter func()) {
	if len(l.columns) == 0 {
		return func() {}
	}
	var part sums
	values := make([][]float64, len(l.columns))
	for k, j := range l.columns {
		values[k] = numbers(&b.Columns[j])
		part.sum[k], part.count[k] = addUp(values[k])
	}
	first, tail := rowsOf(b, values, 0, min(b.Rows(), 1)), rowsOf(b, values, max(b.Rows()-sampled-maxFooter, 0), b.Rows())
	return func() {
		for k := range l.columns {
			l.all.sum[k] += part.sum[k]
			l.all.count[k] += part.count[k]
		}
		if len(l.first) == 0 {
			l.first = first
		}
		l.tail = append(l.tail, tail...)
		l.tail = slices.Delete(l.tail, 0, max(len(l.tail)-sampled-maxFooter, 0))
	}
}

// numbers returns a column's values, with NaN for what is not a number.
func numbers(c *table.Column) []float64 {
	if len(c.Cells) == 0 {
		return c.Values
	}
	values := slices.Clone(c.Values)
	for _, odd := range c.Cells {
		if number, ok := cell.Parse(odd.Text, byte(c.Mode)); ok {
			values[odd.Row] = number.Value
		}
	}
	return values
}

func addUp(values []float64) (sum, count float64) {
	if sum = floats.Sum(values); !math.IsNaN(sum) {
		return sum, float64(len(values))
	}
	sum = 0
	for _, v := range values {
		if !math.IsNaN(v) {
			sum, count = sum+v, count+1
		}
	}
	return sum, count
}

func rowsOf(b *table.Block, columns [][]float64, lo, hi int) []Row {
	rows, values := make([]Row, 0, hi-lo), make([]float64, 0, (hi-lo)*len(columns))
	for i := lo; i < hi; i++ {
		for _, column := range columns {
			values = append(values, column[i])
		}
		rows = append(rows, Row{b.Index[i], b.Lines[i], values[len(values)-len(columns):]})
	}
	return rows
}

// Find returns the rows of totals, once every block has been entered, and the last row if it only may be one.
func (l *Ledger) Find() (found []Row, suspect *Row) {
	if len(l.tail) == 0 {
		return nil, nil
	}
	footer := max(len(l.tail)-maxFooter, 1)
	data, sample := l.all, slices.Clone(l.tail[:footer])
	for i := footer; i < len(l.tail); i++ {
		above := data
		for _, r := range l.tail[i:] {
			above.remove(r)
		}
		switch r := l.tail[i]; {
		case chanceOfRow(r, above, sample) < sure:
			found = append(found, r)
			data.remove(r)
		case i == len(l.tail)-1 && chanceOfRow(r, above, sample) < likely:
			suspect = &r
		default:
			sample = append(sample, r)
		}
	}
	first := l.first[0]
	data.remove(first)
	if chanceOfRow(first, data, sample[1:]) < sure { // sample[0] may be the first itself
		found = slices.Insert(found, 0, first)
	}
	return found, suspect
}

// chanceOfRow returns roughly the chance that a row of data is as near as r to the
// sums or means of the other rows, of which sample is some.
func chanceOfRow(r Row, others sums, sample []Row) float64 {
	chance, checked := 1.0, 0
	for k, v := range r.values {
		if math.IsNaN(v) || others.count[k] < minRows {
			continue
		}
		own := chanceOf(v, others.sum[k], others.count[k], spread(sample, k))
		if checked == 0 && own == dissent {
			return 1
		} else if checked == 0 && own > telling {
			own *= caution
		}
		chance, checked = chance*own, checked+1
	}
	return chance
}

// chanceOf returns roughly the chance that a cell of data is as near as v to the
// sum or the mean of n numbers with that spread, or dissent if v is neither.
func chanceOf(v, sum, n, spread float64) float64 {
	digit, mean := lastDigit(v), sum/n
	spread = max(spread, digit)
	for _, share := range []float64{1 / n, 1} {
		tolerance := digit / 2
		if digit < 1 { // the total may be of numbers that have since been rounded alike
			tolerance *= 1 + share*math.Sqrt(n)
		}
		tolerance += 1e-6 * (math.Abs(v) + spread) // for sums in single precision
		if math.Abs(v-share*sum) <= tolerance {
			// Most cells lie within a quarter of the spread, and few far beyond it.
			return min(1, 8*tolerance/spread) * min(1, math.Pow(spread/math.Abs(v-mean), 3))
		}
	}
	return dissent
}

// lastDigit returns the place of the last decimal of v, or 1 if it is whole.
func lastDigit(v float64) float64 {
	_, decimals, _ := strings.Cut(strconv.FormatFloat(v, 'f', -1, 64), ".")
	return math.Pow10(-len(decimals))
}

// spread returns the range of column k, or 0 if it has no numbers.
func spread(rows []Row, k int) float64 {
	lo, hi := math.Inf(1), math.Inf(-1)
	for _, r := range rows {
		if v := r.values[k]; !math.IsNaN(v) {
			lo, hi = min(lo, v), max(hi, v)
		}
	}
	return max(hi-lo, 0)
}

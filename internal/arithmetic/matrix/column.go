package matrix

import (
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
)

// A Column is z = (x - center) scale, placed in one output's run of a stacked vector.
type Column struct {
	Output int
	number int // in the view
	entries
	center, scale float64
	deferred      *deferral // set if the entries are not x itself
}

// farFromZero is the ratio of mean to deviation beyond which implicit centring
// would cancel too many digits. A sparse column past it has next to no zeros.
const farFromZero = 8

// Columns returns the listed columns, for output 0, ready to be read many times.
// Number Cols is a column of ones, for an intercept.
func (v *View) Columns(list []int) []Column { return v.appendColumns(nil, list, true) }

// AllColumns returns every column, for output 0. Those that the storage must
// decode, and has no room to keep, are decoded at each use: they suit products
// with many columns, and not coordinate descent.
func (v *View) AllColumns() []Column { return v.appendColumns(nil, span(0, v.Cols), false) }

func (v *View) appendColumns(columns []Column, list []int, required bool) []Column {
	columns = append(columns, make([]Column, len(list))...)
	added := columns[len(columns)-len(list):]
	for lo := 0; lo < len(list); {
		if list[lo] == v.Cols {
			added[lo] = v.algebra.ones(v)
			added[lo].number = v.Cols
			lo++
			continue
		}
		hi := lo + 1
		for hi < len(list) && list[hi] != v.Cols {
			hi++
		}
		v.source.load(v.Team, list[lo:hi], required, added[lo:hi])
		for ; lo < hi; lo++ {
			v.standardizeColumn(list[lo], &added[lo])
		}
	}
	return columns
}

// standardizeColumn completes a column that has been loaded.
func (v *View) standardizeColumn(j int, c *Column) {
	c.number, c.center, c.scale = j, v.Mean[j], v.Scale[j]
	if c.empty() {
		c.deferred = &deferral{source: v.source, column: j}
	}
	if v.Scale[j] > 0 && v.farFromZero(j) {
		v.centreExplicitly(j, c)
	}
}

func (v *View) farFromZero(j int) bool { return math.Abs(v.Mean[j]) > farFromZero*v.Deviation[j] }

// centreExplicitly makes x the column less its mean. It keeps such copies until
// they take as much memory as the matrix does, and defers any more.
func (v *View) centreExplicitly(j int, c *Column) {
	c.center = 0
	if centred, ok := v.centred[j]; ok {
		c.entries, c.deferred = centred, nil
		return
	}
	if c.empty() || 8*v.Rows*len(v.centred) >= max(smallCopyBytes, v.source.bytes) {
		c.deferred = &deferral{source: v.source, column: j, shift: v.Mean[j]}
		return
	}
	values := make([]float64, v.Rows)
	c.affine(values, v.Mean[j], 1)
	c.entries = entries{values: values}
	v.centred[j] = c.entries
}

// Same reports whether two columns of a view are one, whatever their outputs.
func (c *Column) Same(other *Column) bool { return c.number == other.number }

// Stored returns the number of entries that an operation on the column reads.
func (c *Column) Stored() int {
	if c.deferred != nil {
		return c.deferred.source.rows
	}
	return len(c.values) + len(c.singles)
}

// Entries returns the number of stored entries in the columns.
func Entries(columns []Column) (total int) {
	for i := range columns {
		total += columns[i].Stored()
	}
	return total
}

// Pick returns the columns at the given positions.
func Pick(columns []Column, positions []int, reuse []Column) []Column {
	picked := slices.Grow(reuse[:0], len(positions))
	for _, i := range positions {
		picked = append(picked, columns[i])
	}
	return picked
}

// Expand writes z to dst, which is one run long.
func (c *Column) Expand(dst []float64) {
	if c.deferred != nil {
		c.decoded(func(x entries) { x.affine(dst, c.center, c.scale) })
		return
	}
	c.affine(dst, c.center, c.scale)
}

// ExpandRows writes z on the listed rows, which increase, to dst.
func (c *Column) ExpandRows(dst []float64, rows []int) {
	if c.deferred != nil {
		c.decoded(func(x entries) { x.pick(dst, rows) })
	} else {
		c.pick(dst, rows)
	}
	kernel.Affine(dst, dst, c.center, c.scale)
}

// rawDot returns x'v for one run v.
func (c *Column) rawDot(v []float64) (dot float64) {
	if c.deferred != nil {
		c.decoded(func(x entries) { dot = x.dot(v) })
		return dot
	}
	return c.dot(v)
}

// rawAxpy adds a (w * x) to one run y. A nil w stands for ones.
func (c *Column) rawAxpy(a float64, w, y []float64) {
	if c.deferred != nil {
		c.decoded(func(x entries) { x.axpy(a, w, y) })
		return
	}
	c.axpy(a, w, y)
}

// rawSums returns x'w and x'(w * x). A nil w stands for ones.
func (c *Column) rawSums(w []float64) (sum, squares float64) {
	if c.deferred != nil {
		c.decoded(func(x entries) { sum, squares = x.sums(w) })
		return sum, squares
	}
	return c.sums(w)
}

// standardize turns x'v into z'v, given the sum of v.
func (c *Column) standardize(rawDot, sum float64) float64 { return (rawDot - c.center*sum) * c.scale }

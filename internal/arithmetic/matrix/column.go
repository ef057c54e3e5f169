package matrix

import (
	"math"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
)

// A Column is z = (x - center) scale, placed in one output's run of a stacked vector.
type Column struct {
	Output        int
	index         []int32 // nil if dense
	values        []float64
	center, scale float64
}

// farFromZero is the ratio of mean to deviation beyond which implicit centring
// would cancel too many digits. A sparse column past it has next to no zeros.
const farFromZero = 8

// Columns returns the listed columns, for output 0. Number Cols is a column of
// ones, for an intercept.
func (v *View) Columns(list []int) []Column {
	return v.appendColumns(make([]Column, 0, len(list)), list)
}

func (v *View) appendColumns(columns []Column, list []int) []Column {
	v.source.gather(v.Team, list)
	for _, j := range list {
		columns = append(columns, v.column(j))
	}
	return columns
}

func (v *View) column(j int) Column {
	if j == v.Cols {
		return v.onesColumn()
	}
	index, values := v.source.stored(j)
	c := Column{index: index, values: values, center: v.Mean[j]}
	if v.Scale[j] > 0 && math.Abs(v.Mean[j]) > farFromZero*v.Deviation[j] {
		c = v.shift(j)
	}
	if v.Sparse() && c.index == nil {
		c.index = []int32{}
	}
	c.scale = v.Scale[j]
	return c
}

func (v *View) onesColumn() Column {
	if v.Sparse() {
		return Column{index: []int32{}, center: -1, scale: 1}
	}
	if v.ones == nil {
		v.ones = make([]float64, v.Rows)
		fill(v.ones, 1)
	}
	return Column{values: v.ones, scale: 1}
}

// shift returns an explicitly centred, unscaled copy of column j.
func (v *View) shift(j int) Column {
	if c, ok := v.shifted[j]; ok {
		return c
	}
	index, values := v.source.stored(j)
	c := Column{values: make([]float64, v.Rows)}
	Column{index: index, values: values, center: v.Mean[j], scale: 1}.Expand(c.values)
	if v.Sparse() {
		c.index = make([]int32, v.Rows)
		for i := range c.index {
			c.index[i] = int32(i)
		}
	}
	if v.shifted == nil {
		v.shifted = map[int]Column{}
	}
	v.shifted[j] = c
	return c
}

// Stored returns the number of entries that an operation on the column reads.
func (c Column) Stored() int { return len(c.values) }

// Expand writes z to dst, which is one run long.
func (c Column) Expand(dst []float64) {
	if c.index == nil {
		kernel.Affine(dst, c.values, c.center, c.scale)
		return
	}
	fill(dst, -c.center*c.scale)
	for k, i := range c.index {
		dst[i] = (c.values[k] - c.center) * c.scale
	}
}

// rawDot returns x'v for one run v.
func (c *Column) rawDot(v []float64) float64 {
	if c.index == nil {
		return kernel.Dot(c.values, v)
	}
	return kernel.SparseDot(c.index, c.values, v)
}

// rawAxpy adds a (w * x) to one run y. A nil w stands for ones.
func (c *Column) rawAxpy(a float64, w, y []float64) {
	switch {
	case c.index == nil && w == nil:
		kernel.Axpy(a, c.values, y)
	case c.index == nil:
		kernel.MulAxpy(a, w, c.values, y)
	case w == nil:
		kernel.SparseAxpy(a, c.index, c.values, y)
	default:
		kernel.SparseMulAxpy(a, w, c.index, c.values, y)
	}
}

// standardize turns x'v into z'v, given the sum of v.
func (c *Column) standardize(rawDot, sum float64) float64 { return (rawDot - c.center*sum) * c.scale }

package kernel

import (
	"math"
	"slices"
	"testing"
)

const denseLength = 90

func (c *trial) rows(n int) []int32 {
	index := make([]int32, n)
	for k, i := range c.Perm(denseLength)[:n] {
		index[k] = int32(i)
	}
	return index
}

func TestSparseColumn(t *testing.T) {
	try(t, upTo(40, denseLength), []int{-1, 0, 1}, func(c *trial) {
		index, values := place(c, c.rows(c.n)), c.exact(c.n)
		a, w, y := c.dyadic(), c.exact(denseLength), c.exact(denseLength)
		for i := range w {
			if !slices.Contains(index, int32(i)) {
				w[i] = math.NaN()
			}
		}
		c.same("SparseDot", SparseDot(index, values, w), total(c.n, func(k int) float64 { return values[k] * w[index[k]] }))

		c.same("IndicatorDot", IndicatorDot(index, w), total(c.n, func(k int) float64 { return w[index[k]] }))

		want := slices.Clone(y)
		for _, i := range index {
			want[i] += a
		}
		IndicatorAdd(a, index, y)
		c.equal("IndicatorAdd", y, want)

		for k, i := range index {
			want[i] += a * values[k]
		}
		SparseAxpy(a, index, values, y)
		c.equal("SparseAxpy", y, want)

		for k, i := range index {
			want[i] += a * w[i] * values[k]
		}
		SparseMulAxpy(a, w, index, values, y)
		c.equal("SparseMulAxpy", y, want)
	})
}

func TestSparseDotsMatchesSparseDot(t *testing.T) {
	try(t, upTo(30), bothEnds, func(c *trial) {
		index := c.rows(c.start())
		start := []int{len(index)}
		for range c.n {
			index = append(index, c.rows(c.IntN(14))...)
			start = append(start, len(index))
		}
		values, v, out := c.rough(len(index)), c.rough(denseLength), c.rough(c.n)
		SparseDots(place(c, start), place(c, index), values, v, out)
		c.equal("SparseDots", out, tabulate(c.n, func(j int) float64 {
			return SparseDot(index[start[j]:start[j+1]], values[start[j]:], v)
		}))
	})
}

package kernel

import (
	"slices"
	"testing"
)

func TestRowKernels(t *testing.T) {
	try(t, upTo(12), bothEnds, func(c *trial) {
		index, stride := c.rows(c.start()), 1+c.IntN(2*Lanes)
		start := []int32{int32(len(index))}
		for range c.n {
			index = append(index, c.rows(c.IntN(6))...)
			start = append(start, int32(len(index)))
		}
		values, cells, lanes := c.exact(len(index)), c.exact((denseLength-1)*stride+Lanes), c.exact(c.n*Lanes)
		dots, added := make([]float64, len(lanes)), slices.Clone(cells)
		for at := range dots {
			for k := start[at/Lanes]; k < start[at/Lanes+1]; k++ {
				cell := int(index[k])*stride + at%Lanes
				dots[at] += values[k] * cells[cell]
				added[cell] += values[k] * lanes[at]
			}
		}
		out := c.rough(len(lanes))
		RowDots(place(c, start), place(c, index), values, cells, stride, out)
		c.equal("RowDots", out, dots)
		RowAxpys(place(c, start), place(c, index), values, cells, stride, lanes)
		c.equal("RowAxpys", cells, added)
	})
}

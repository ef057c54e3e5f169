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

func TestKeepChosen(t *testing.T) {
	try(t, upTo(12), bothEnds, func(c *trial) {
		chosen := []uint64{c.Uint64(), c.Uint64()}
		var index, tags, want []int32
		start, wantStarts := []int32{0}, []int32{0}
		for range c.n {
			want = append(want, -7)
			for _, j := range c.rows(c.IntN(11)) {
				if index, tags = append(index, j), append(tags, c.Int32()); chosen[j/64]>>(j%64)&1 == 1 {
					want = append(want, tags[len(tags)-1])
				}
			}
			start, wantStarts = append(start, int32(len(index))), append(wantStarts, int32(len(want)))
		}
		starts := place(c, make([]int32, c.n+1))
		got := KeepChosen(place(c, start), place(c, index), chosen, place(c, tags), -7, starts, place(c, make([]int32, len(index)+c.n+1)))
		if !slices.Equal(got, want) || !slices.Equal(starts, wantStarts) {
			t.Fatalf("kept %v from %v, want %v from %v", got, starts, want, wantStarts)
		}
	})
}

func TestAllBelow(t *testing.T) {
	try(t, upTo(40), bothEnds, func(c *trial) {
		index := place(c, c.rows(c.n))
		for k, j := range index {
			for _, bad := range []int32{denseLength, -1} {
				if index[k] = bad; AllBelow(index, denseLength) {
					t.Fatalf("missed %d at %d of %d", bad, k, c.n)
				}
			}
			index[k] = j
		}
		if !AllBelow(index, denseLength) {
			t.Fatalf("refused %v", index)
		}
	})
}

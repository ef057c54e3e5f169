package kernel

import (
	"math"
	"testing"
)

// smallWholes are exact in float32 sums of products, in any order.
func (c *trial) smallWholes(n int) []float32 {
	return place(c, fill(n, func() float32 { return float32(c.IntN(31) - 15) }))
}

func widened(x []float32) []float64 {
	return tabulate(len(x), func(i int) float64 { return float64(x[i]) })
}

func TestPackedProducts(t *testing.T) {
	try(t, upTo(14, 29), bothEnds, func(c *trial) {
		for _, width := range []int{1, 2, 3, 4, 5, 10} {
			lo := c.IntN(3)
			hi := lo + PackedAlign*c.IntN(4)
			vector := func() []float32 { return c.smallWholes(hi) }
			columns, vectors, cells := fill(c.n, vector), fill(width, vector), c.smallWholes(c.n*width)

			want := tabulate(len(cells), func(at int) float64 {
				return float64(cells[at]) + total(hi-lo, func(i int) float64 { return float64(columns[at/width][lo+i] * vectors[at%width][lo+i]) })
			})
			PackedDots(columns, vectors, lo, hi, cells)
			c.equal("PackedDots", widened(cells), want)

			var wants [][]float64
			for k, v := range vectors {
				wants = append(wants, widened(v))
				for i := lo; i < hi; i++ {
					wants[k][i] += total(c.n, func(j int) float64 { return float64(cells[j*width+k] * columns[j][i]) })
				}
			}
			PackedCombine(columns, vectors, lo, hi, cells)
			for k, v := range vectors {
				c.equal("PackedCombine", widened(v), wants[k])
			}
		}
	})
}

func TestSegments(t *testing.T) { testSegments(t, 1, SegmentCombine, SegmentDots) }
func TestLanes(t *testing.T)    { testSegments(t, Lanes, LaneCombine, LaneDots) }

func testSegments(t *testing.T, lanes int, combine, dot func([]Segment, []uint16, []float32, []float32, []float32)) {
	try(t, upTo(12), bothEnds, func(c *trial) {
		var segments []Segment
		var index []uint16
		for _, slot := range c.Perm(c.n) {
			first := len(index)
			for _, i := range c.rows(Packet * (1 + c.IntN(5))) {
				index = append(index, uint16(i))
			}
			segments = append(segments, Segment{uint32(first), uint32(len(index)), uint32(slot)})
		}
		values, v, cells := c.smallWholes(len(index)), c.smallWholes(denseLength*lanes), c.smallWholes(c.n*lanes)
		each := func(visit func(entry, cell int, value float64)) {
			for _, s := range segments {
				for k := int(s[0]) * lanes; k < int(s[1])*lanes; k++ {
					visit(int(index[k/lanes])*lanes+k%lanes, int(s[2])*lanes+k%lanes, float64(values[k/lanes]))
				}
			}
		}
		combined, dots := widened(v), make([]float64, len(cells))
		each(func(entry, cell int, value float64) { combined[entry] += float64(cells[cell]) * value })
		each(func(entry, cell int, value float64) { dots[cell] += combined[entry] * value })
		segments, index = place(c, segments), place(c, index)
		combine(segments, index, values, v, cells)
		c.equal("combine", widened(v), combined)
		dot(segments, index, values, v, cells)
		c.equal("dots", widened(cells), dots)
	})
}

func TestNarrowRoundsAndLeavesNothingSubnormal(t *testing.T) {
	try(t, upTo(20), everyOffset, func(c *trial) {
		x, dst := c.rough(c.n), c.smallWholes(c.n)
		want := tabulate(c.n, func(i int) float64 {
			if i%3 == 0 {
				x[i] = math.Ldexp(x[i], -130)
				return 0
			}
			return float64(float32(x[i] / 4))
		})
		Narrow(dst, x, 0.25)
		c.equal("Narrow", widened(dst), want)
	})
}

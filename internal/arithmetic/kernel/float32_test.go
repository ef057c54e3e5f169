package kernel

import (
	"slices"
	"testing"
)

// singles returns guarded float32 values, and the same as float64. Their sums
// depend on the order, except under NEON, whose twins add in different orders.
func (c *trial) singles(n int) ([]float32, []float64) {
	narrow := place(c, fill(n, func() float32 { return float32(c.operand()) }))
	return narrow, tabulate(n, func(i int) float64 { return float64(narrow[i]) })
}

func (c *trial) operand() float64 {
	if active == neon {
		return c.dyadic()
	}
	return c.NormFloat64()
}

func (c *trial) operands(n int) []float64 { return place(c, fill(n, c.operand)) }

// twins checks that two calls make the same of n values.
func (c *trial) twins(what string, n int, single, double func(y []float64)) {
	c.Helper()
	got := c.operands(n)
	want := slices.Clone(got)
	single(got)
	double(want)
	c.equal(what, got, want)
}

func TestFloat32VectorKernelsGiveTheBitsOfFloat64(t *testing.T) {
	try(t, vectorLengths, everyOffset, func(c *trial) {
		x32, x := c.singles(c.n)
		a, w := c.operand(), c.operands(c.n)
		Prefetch(w)
		c.same("Dot32", Dot32(x32, w), Dot(x, w))
		c.twins("Axpy32", c.n, func(y []float64) { Axpy32(a, x32, y) }, func(y []float64) { Axpy(a, x, y) })
		c.twins("MulAxpy32", c.n, func(y []float64) { MulAxpy32(a, w, x32, y) }, func(y []float64) { MulAxpy(a, w, x, y) })
		c.twins("Affine32", c.n, func(y []float64) { Affine32(y, x32, a, 0.3) }, func(y []float64) { Affine(y, x, a, 0.3) })
		for _, w := range [][]float64{nil, w} {
			c.twins("ShiftedSums32", 2, func(y []float64) { y[0], y[1] = ShiftedSums32(x32, w, a) },
				func(y []float64) { y[0], y[1] = ShiftedSums(x, w, a) })
		}
	})
}

func TestFloat32BlockKernelsGiveTheBitsOfFloat64(t *testing.T) {
	try(t, upTo(41, 75, 1031), bothEnds, func(c *trial) {
		lo, all32, all := c.start(), make([][]float32, 13), make([][]float64, 13)
		for j := range all {
			all32[j], all[j] = c.singles(lo + c.n)
		}
		v, others := c.operands(c.n), c.matrix(1+c.n%11, lo+c.n, c.operands)
		for count := 1; count <= len(all); count++ {
			narrow, wide, weights := place(c, all32[:count]), all[:count], c.operands(count)
			c.twins("Dots32", count, func(y []float64) { Dots32(narrow, lo, v, y) }, func(y []float64) { Dots(wide, lo, v, y) })
			c.twins("Combine32", c.n, func(y []float64) { Combine32(narrow, lo, weights, y) }, func(y []float64) { Combine(wide, lo, weights, y) })
			rows := func(y []float64) [][]float64 { return slices.Collect(slices.Chunk(y, count)) }
			c.twins("Cross", count*len(others), func(y []float64) { Cross(others, narrow, lo, lo+c.n, rows(y), 0) },
				func(y []float64) { Cross(others, wide, lo, lo+c.n, rows(y), 0) })

			stride := count + c.n%3
			src32, src := c.singles(max(0, (c.n-1)*stride+count))
			columns := func(y []float64) [][]float64 { return slices.Collect(slices.Chunk(y, max(1, c.n))) }
			c.twins("Transpose", count*c.n, func(y []float64) { Transpose(columns(y), 0, src32, stride, c.n) },
				func(y []float64) { Transpose(columns(y), 0, src, stride, c.n) })
		}
	})
}

package kernel

import (
	"slices"
	"testing"
)

func clone(matrix [][]float64) [][]float64 {
	copied := make([][]float64, len(matrix))
	for j, column := range matrix {
		copied[j] = slices.Clone(column)
	}
	return copied
}

// start is where a trial's range begins: right at a guard page, if it has one.
func (c *trial) start() int {
	if c.offset == 0 {
		return 0
	}
	return 1 + c.n%7
}

func TestDotsAndCombine(t *testing.T) {
	try(t, upTo(75, 1001), bothEnds, func(c *trial) {
		lo := c.start()
		all, v := c.matrix(13, lo+c.n, c.exact), c.exact(c.n)
		for count := range len(all) + 1 {
			columns, out := place(c, all[:count]), c.exact(count)
			Dots(columns, lo, v, out)
			c.equal("Dots", out, tabulate(count, func(j int) float64 {
				return total(c.n, func(i int) float64 { return v[i] * all[j][lo+i] })
			}))

			weights, y := c.exact(count), c.exact(c.n)
			want := tabulate(c.n, func(i int) float64 {
				return y[i] + total(count, func(j int) float64 { return weights[j] * all[j][lo+i] })
			})
			Combine(columns, lo, weights, y)
			c.equal("Combine", y, want)
		}
	})
}

func (c *trial) checkCross(a, b [][]float64) {
	lo, at := c.start(), c.start()
	out := c.matrix(len(a), at+len(b), c.exact)
	want := clone(out)
	Cross(place(c, a), place(c, b), lo, lo+c.n, place(c, out), at)
	for i := range a {
		for j := range b {
			want[i][at+j] += total(c.n, func(k int) float64 { return a[i][lo+k] * b[j][lo+k] })
		}
		c.equal("Cross", out[i], want[i])
	}
}

func TestCross(t *testing.T) {
	try(t, upTo(17), bothEnds, func(c *trial) {
		a, b := c.matrix(11, c.start()+c.n, c.exact), c.matrix(5, c.start()+c.n, c.exact)
		for height := range len(a) + 1 {
			for width := range len(b) + 1 {
				c.checkCross(a[:height], b[:width])
			}
		}
	})
}

func TestCrossOverSeveralBlocks(t *testing.T) {
	try(t, []int{70, 384, 385, 512, 513, 1031}, bothEnds, func(c *trial) {
		a, b := c.matrix(2*crossColumns+5, c.start()+c.n, c.exact), c.matrix(14, c.start()+c.n, c.exact)
		c.checkCross(a, b)
		c.checkCross(b, a)
	})
}

func (c *trial) checkProduct(columns [][]float64, outputs int) {
	lo := c.start()
	weights, out := c.matrix(outputs, len(columns), c.exact), c.matrix(outputs, lo+c.n, c.exact)
	want := clone(out)
	Product(place(c, columns), place(c, weights), lo, lo+c.n, place(c, out))
	for k := range out {
		for i := lo; i < lo+c.n; i++ {
			want[k][i] += total(len(columns), func(j int) float64 { return weights[k][j] * columns[j][i] })
		}
		c.equal("Product", out[k], want[k])
	}
}

func TestProduct(t *testing.T) {
	try(t, upTo(100), bothEnds, func(c *trial) {
		columns := c.matrix(c.n%6, c.start()+c.n, c.exact)
		for outputs := range 7 {
			c.checkProduct(columns, outputs)
		}
	})
}

func TestProductOverSeveralBlocks(t *testing.T) {
	try(t, []int{productRows, 2*productRows + 31}, bothEnds, func(c *trial) {
		c.checkProduct(c.matrix(2*productColumns+3, c.start()+c.n, c.exact), 9)
	})
}

func TestTranspose(t *testing.T) {
	try(t, upTo(26), bothEnds, func(c *trial) {
		for width := range 14 {
			at, stride := c.start(), width+c.n%3
			src, columns := c.exact(max(0, (c.n-1)*stride+width)), c.matrix(width, at+c.n, c.exact)
			want := clone(columns)
			Transpose(place(c, columns), at, src, stride, c.n)
			for j := range columns {
				for i := range c.n {
					want[j][at+i] = src[i*stride+j]
				}
				c.equal("Transpose", columns[j], want[j])
			}
		}
	})
}

var independenceLengths = []int{3, 29, 100, 1031}

func TestDotProductsIgnoreOtherColumns(t *testing.T) {
	try(t, independenceLengths, []int{1}, func(c *trial) {
		a, b := c.matrix(crossColumns+11, c.n, c.rough), c.matrix(7, c.n, c.rough)
		zeros := func(n int) []float64 { return make([]float64, n) }
		whole, dotted := c.matrix(len(a), len(b), zeros), zeros(len(a))
		Cross(a, b, 0, c.n, whole, 0)
		Dots(a, 0, b[0], dotted)
		for height := 1; height <= 7; height++ {
			for width := 1; width <= 5; width++ {
				i, j := c.IntN(len(a)-height+1), c.IntN(len(b)-width+1)
				part := c.matrix(height, width, zeros)
				Cross(a[i:i+height], b[j:j+width], 0, c.n, part, 0)
				for k, row := range part {
					c.equal("Cross", row, whole[i+k][j:j+width])
				}
				out := zeros(height)
				Dots(a[i:i+height], 0, b[0], out)
				c.equal("Dots", out, dotted[i:i+height])
			}
		}
	})
}

func TestCombinationsIgnoreCutsAndOtherOutputs(t *testing.T) {
	try(t, independenceLengths, []int{1}, func(c *trial) {
		columns := c.matrix(productColumns+7, c.n, c.rough)
		weights, before := c.matrix(7, len(columns), c.rough), c.matrix(7, c.n, c.rough)
		whole, combined := clone(before), slices.Clone(before[0])
		Product(columns, weights, 0, c.n, whole)
		Combine(columns, 0, weights[0], combined)
		for k := range len(before) {
			cut, out := c.IntN(c.n), clone(before)
			for _, r := range [][2]int{{0, cut}, {cut, c.n}} {
				Product(columns, weights[:k], r[0], r[1], out[:k])
				Product(columns, weights[k:], r[0], r[1], out[k:])
			}
			c.equal("Product", slices.Concat(out...), slices.Concat(whole...))

			y := slices.Clone(before[0])
			Combine(columns, 0, weights[0], y[:cut])
			Combine(columns, cut, weights[0], y[cut:])
			c.equal("Combine", y, combined)
		}
	})
}

package kernel

import (
	"math"
	"testing"
)

func TestCodedProducts(t *testing.T) {
	try(t, upTo(5, 31, 32, 35, 64, 99, 2*codedChunk+37), bothEnds, func(c *trial) {
		testCoded(c, c.exact)
		testCoded(c, c.smallWholes)
	})
}

func testCoded[T Float](c *trial, vector func(int) []T) {
	for _, count := range []int{0, 1, 4, 7, 13} {
		lo := c.IntN(9)
		plain := fill(count, func() []int { return fill(lo+c.n, func() int { return c.IntN(4) }) })
		codes := make([][]byte, count)
		for j, column := range plain {
			codes[j] = make([]byte, (len(column)+3)/4)
			for i, code := range column {
				codes[j][i/4] += byte(code << (2 * (i % 4)))
			}
			codes[j] = place(c, codes[j])
		}
		tables, v, dots := place(c, fill(count, func() [4]T { return [4]T(vector(4)) })), vector(c.n), make([]float64, count)
		cell := func(i, j int) float64 { return float64(tables[j][plain[j][lo+i]]) }

		CodedDots(codes, tables, lo, v, dots)
		c.equal("CodedDots", dots, tabulate(count, func(j int) float64 {
			return total(c.n, func(i int) float64 { return cell(i, j) * float64(v[i]) })
		}))
		want := tabulate(c.n, func(i int) float64 { return float64(v[i]) + total(count, func(j int) float64 { return cell(i, j) }) })
		CodedAdd(codes, tables, lo, v)
		c.equal("CodedAdd", tabulate(c.n, func(i int) float64 { return float64(v[i]) }), want)
	}
}

// Equal terms round the same way for long stretches, which comes nearest to the bound.
func TestTheErrorOfCodedDotsIsBounded(t *testing.T) {
	try(t, []int{3 * codedChunk}, bothEnds, func(c *trial) {
		for range 50 {
			term, dots := float32(1+c.Float64()), []float64{0}
			CodedDots([][]byte{make([]byte, c.n/4)}, [][4]float32{{1}}, 0, fill(c.n, func() float32 { return term }), dots)
			if want := float64(c.n) * float64(term); !(math.Abs(dots[0]-want) <= CodedError32*want) {
				c.fail("the sum is %v, not %v", dots[0], want)
			}
		}
	})
}

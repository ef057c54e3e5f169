package kernel

import (
	"math"
	"slices"
	"testing"
)

var vectorLengths = upTo(75, 1001)

func TestReductions(t *testing.T) {
	try(t, vectorLengths, everyOffset, func(c *trial) {
		x, y, shift := c.exact(c.n), c.exact(c.n), c.dyadic()
		c.same("Dot", Dot(x, y), total(c.n, func(i int) float64 { return x[i] * y[i] }))
		c.same("Sum", Sum(x), total(c.n, func(i int) float64 { return x[i] }))

		s, squares := ShiftedSums(x, nil, shift)
		c.same("sum", s, total(c.n, func(i int) float64 { return x[i] - shift }))
		c.same("squares", squares, total(c.n, func(i int) float64 { return (x[i] - shift) * (x[i] - shift) }))
		s, squares = ShiftedSums(x, y, shift)
		c.same("weighted sum", s, total(c.n, func(i int) float64 { return y[i] * (x[i] - shift) }))
		c.same("weighted squares", squares, total(c.n, func(i int) float64 { return y[i] * (x[i] - shift) * (x[i] - shift) }))
	})
}

func TestRangeFindsAnExtremeAnywhere(t *testing.T) {
	try(t, upTo(75)[1:], bothEnds, func(c *trial) {
		for _, level := range []float64{-5, 5} {
			x := place(c, slices.Repeat([]float64{level}, c.n))
			for i := range x {
				for _, x[i] = range []float64{level - 1, level + 1, math.Inf(1), math.Inf(-1), level} {
					lo, hi := Range(x)
					c.equal("Range", []float64{lo, hi}, []float64{slices.Min(x), slices.Max(x)})
				}
			}
		}
	})
}

func TestUpdates(t *testing.T) {
	try(t, vectorLengths, everyOffset, func(c *trial) {
		a, b, w, x := c.dyadic(), c.dyadic(), c.exact(c.n), c.exact(c.n)
		check := func(what string, update func(y []float64), entry func(i int, y float64) float64) {
			y := c.exact(c.n)
			want := tabulate(c.n, func(i int) float64 { return entry(i, y[i]) })
			update(y)
			c.equal(what, y, want)
		}
		check("Axpy", func(y []float64) { Axpy(a, x, y) }, func(i int, y float64) float64 { return y + a*x[i] })
		check("MulAxpy", func(y []float64) { MulAxpy(a, w, x, y) }, func(i int, y float64) float64 { return y + a*w[i]*x[i] })
		check("Mul", func(y []float64) { Mul(y, w, x) }, func(i int, _ float64) float64 { return w[i] * x[i] })
		check("Mul into x", func(y []float64) { Mul(y, y, x) }, func(i int, y float64) float64 { return y * x[i] })
		check("Mul into y", func(y []float64) { Mul(y, x, y) }, func(i int, y float64) float64 { return y * x[i] })
		check("Affine", func(y []float64) { Affine(y, x, a, b) }, func(i int, _ float64) float64 { return (x[i] - a) * b })
		check("Affine in place", func(y []float64) { Affine(y, y, a, b) }, func(_ int, y float64) float64 { return (y - a) * b })
		check("Blend", func(y []float64) { Blend(y, w, x, a, b, 0.5) }, func(i int, _ float64) float64 { return a*w[i] + b*x[i] + 0.5 })
		check("Blend into y", func(y []float64) { Blend(y, x, y, a, b, 0) }, func(i int, y float64) float64 { return a*x[i] + b*y })

		wantW := tabulate(c.n, func(i int) float64 { return a*w[i] + b*x[i] })
		wantX := tabulate(c.n, func(i int) float64 { return a*x[i] - b*w[i] })
		Rotate(w, x, a, b)
		c.equal("Rotate x", w, wantW)
		c.equal("Rotate y", x, wantX)
	})
}

func TestBeyond(t *testing.T) {
	try(t, upTo(3, 63, 64, 65, 200, 1024, 2500), bothEnds, func(c *trial) {
		x, y, a, b := c.exact(c.n), c.exact(c.n), c.dyadic(), c.dyadic()
		size := func(i int) float64 { return math.Abs(a*x[i]+b*y[i]) + 3*y[i] }
		limit, want := 0.0, []int{-1}
		if c.n > 0 {
			limit, x[c.n/2] = size(0), math.NaN() // a tie is not beyond
		}
		for i := range c.n {
			if size(i) > limit || i == c.n/2 {
				want = append(want, 7+i)
			}
		}
		if got := Beyond([]int{-1}, 7, x, y, a, b, 3, limit); !slices.Equal(got, want) {
			c.fail("Beyond gives %v, want %v", got, want)
		}
	})
}

func TestResultsIgnoreAddresses(t *testing.T) {
	var first []float64
	try(t, []int{5, 37, 203}, everyOffset, func(c *trial) {
		x, y := c.rough(c.n), c.rough(c.n)
		s, squares := ShiftedSums(x, y, 0.3)
		got := []float64{0, 0, s, squares, Dot(x, y), Sum(x), Quantize(make([]int8, c.n), x, 0.1, 9)}
		Dots([][]float64{x}, 0, y, got)
		Cross([][]float64{x}, [][]float64{y}, 0, c.n, [][]float64{got}, 1)
		MulAxpy(0.7, x, x, y)
		Rotate(x, y, 0.6, 0.8)
		if got = slices.Concat(got, x, y); c.offset == everyOffset[0] {
			first = got
		}
		c.equal("results", got, first)
	})
}

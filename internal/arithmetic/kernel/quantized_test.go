package kernel

import (
	"math"
	"slices"
	"testing"
)

func TestQuantize(t *testing.T) {
	try(t, vectorLengths, everyOffset, func(c *trial) {
		const shift, scale = 1000.25, 4
		// Eighths between the limits of a code, so ties are common.
		exact := fill(c.n, func() float64 { return float64(c.IntN(2*1019+1)-1019) / 8 })
		x := place(c, tabulate(c.n, func(i int) float64 { return exact[i]/scale + shift }))
		codes := place(c, make([]int8, c.n))
		squares := Quantize(codes, x, shift, scale)
		want := tabulate(c.n, func(i int) float64 { return math.RoundToEven(exact[i]) })
		c.equal("codes", tabulate(c.n, func(i int) float64 { return float64(codes[i]) }), want)
		c.same("squares", squares, total(c.n, func(i int) float64 { return (exact[i] - want[i]) * (exact[i] - want[i]) }))
	})
}

func (c *trial) checkCodeDots(codes []int8, levels []int16, runs int) {
	out := c.exact(runs)
	CodeDots(place(c, codes[:runs*c.n]), place(c, levels), out)
	c.equal("CodeDots", out, tabulate(runs, func(j int) float64 {
		return total(c.n, func(i int) float64 { return float64(codes[j*c.n+i]) * float64(levels[i]) })
	}))
}

func TestCodeDots(t *testing.T) {
	try(t, []int{0, 32, 64, 96, 128, 160, 512, codeChunk + 96}, []int{-1, 0, 3}, func(c *trial) {
		codes := fill(9*c.n, func() int8 { return int8(c.IntN(255) - 127) })
		levels := fill(c.n, func() int16 { return int16(c.IntN(2*MaxLevel+1) - MaxLevel) })
		for _, runs := range []int{0, 1, 3, 4, 9} {
			c.checkCodeDots(codes, levels, runs)
		}
	})
}

func TestCodeDotsDoesNotOverflow(t *testing.T) {
	try(t, []int{4*codeChunk + CodeAlign}, []int{-1}, func(c *trial) {
		for _, level := range []int16{-MaxLevel, MaxLevel} {
			c.checkCodeDots(slices.Repeat([]int8{-128}, 5*c.n), slices.Repeat([]int16{level}, c.n), 5)
		}
	})
}

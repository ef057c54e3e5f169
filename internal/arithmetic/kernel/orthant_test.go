package kernel

import (
	"cmp"
	"math"
	"testing"
)

func TestOrthantKernels(t *testing.T) {
	try(t, upTo(21), everyOffset, func(c *trial) {
		few := func(lo, count int) []float64 {
			return place(c, fill(c.n, func() float64 { return float64(lo + c.IntN(count)) }))
		}
		x, g, d, threshold, ridge := few(-2, 5), few(-4, 9), few(-3, 7), few(0, 3), few(0, 2)
		descent, to, overshoot := c.exact(c.n), c.exact(c.n), c.exact(c.n)

		Subgradient(descent, x, g, threshold, ridge)
		c.equal("Subgradient", descent, tabulate(c.n, func(i int) float64 {
			if x[i] == 0 {
				return g[i] - min(max(g[i], -threshold[i]), threshold[i])
			}
			return g[i] - threshold[i]*x[i]/math.Abs(x[i]) - ridge[i]*x[i]
		}))

		StepToKinks(to, overshoot, x, d, threshold, 0.5)
		c.equal("StepToKinks", to, tabulate(c.n, func(i int) float64 {
			if side := float64(cmp.Compare(x[i], 0)); threshold[i] > 0 && side != 0 {
				return side * max(0, side*(x[i]+d[i]/2))
			}
			return x[i] + d[i]/2
		}))
		c.equal("overshoot", overshoot, tabulate(c.n, func(i int) float64 { return to[i] - x[i] - d[i]/2 }))

		want := tabulate(c.n, func(i int) float64 {
			if x[i] != 0 || threshold[i] == 0 || cmp.Compare(d[i], 0) == cmp.Compare(descent[i], 0) {
				return d[i]
			}
			return 0
		})
		KeepOutward(d, x, descent, threshold)
		c.equal("KeepOutward", d, want)
	})
}

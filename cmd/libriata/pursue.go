package main

import "github.com/riata-solver/riata/pursuit"

// pursue solves basis pursuit for the inputs "A" and "b".
func pursue(c *call, options pursuit.Options) (any, error) {
	a, err := c.matrix("A")
	if err != nil {
		return nil, err
	}
	return pursuit.Solve(c.ctx, a, input[float64](c, "b"), options)
}

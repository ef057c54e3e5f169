package main

import "github.com/riata-solver/riata/pursuit"

type pursueRequest struct {
	A       matrixInput     `json:"a"`
	B       []float64       `json:"b"`
	Options pursuit.Options `json:"options"`
}

func pursue(c *call, r pursueRequest) (any, error) {
	a, err := r.A.matrix()
	if err != nil {
		return nil, err
	}
	return pursuit.Solve(c.ctx, a, r.B, r.Options)
}

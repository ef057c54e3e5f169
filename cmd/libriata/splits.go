package main

import (
	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/internal/output/describe"
)

type splitRequest struct {
	pathInput
	Data    dataInput     `json:"data"`
	Test    dataInput     `json:"test"`
	Measure riata.Measure `json:"measure"`
}

// scoreSplit fits a path, and outputs as "scores" its measure on the test data. It
// serves splits that do not partition the rows. The result says how the path fell
// short of the tolerance, if it did.
func scoreSplit(c *call, r splitRequest) (any, error) {
	options, err := r.prepare(c)
	if err != nil {
		return nil, err
	}
	train, err := r.Data.data()
	if err != nil {
		return nil, err
	}
	test, err := r.Test.data()
	if err != nil {
		return nil, err
	}
	path, err := riata.FitPath(c.ctx, train, options)
	if err != nil {
		return nil, err
	}
	scores := make([]float64, len(path.Solutions))
	for k := range scores {
		if scores[k], err = path.Score(k, test, r.Measure); err != nil {
			return nil, err
		}
		if err := c.ctx.Err(); err != nil {
			return nil, err
		}
	}
	output(c, "scores", scores)
	return shortfall(&riata.Model{Path: path}), nil
}

func shortfall(model *riata.Model) string {
	if model.Converged() {
		return ""
	}
	return describe.Shortfall(model)
}

package main

import (
	"cmp"
	"sync"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
)

type subsetsRequest struct {
	pathInput
	Data dataInput `json:"data"`
	// Subsets list the rows of each fit, which may repeat.
	Subsets         [][]int         `json:"subsets"`
	InterceptColumn interceptColumn `json:"intercept_column"`
}

// fitSubsets fits the same lambdas on each subset, side by side. It outputs "coef",
// "intercepts" and "iterations", by subset and lambda. The result says how a path
// fell short of the tolerance, if one did.
func fitSubsets(c *call, r subsetsRequest) (any, error) {
	options, err := r.prepare(c)
	if err != nil {
		return nil, err
	}
	if len(r.Subsets) == 0 || len(options.Lambdas) == 0 || options.MaxFeatures != 0 {
		return nil, badRequest("there must be subsets and lambdas, and no limit on features")
	}
	data, err := r.Data.data()
	if err != nil {
		return nil, err
	}
	if data.X, err = r.InterceptColumn.widen(data.X); err != nil {
		return nil, err
	}
	team := parallel.NewTeam(options.Threads)
	defer team.Close()
	options.Threads = max(1, team.Size()/len(r.Subsets))
	var progress sync.Mutex
	var solved int
	options.Progress = func(int, int) {
		progress.Lock()
		defer progress.Unlock()
		solved++
		c.advance(solved, len(r.Subsets)*(len(options.Lambdas)+1)) // a path reports each lambda, and its end
	}
	paths, failures := make([]*riata.Path, len(r.Subsets)), make([]error, len(r.Subsets))
	team.For(len(r.Subsets), func(_, k int) {
		subset := data
		if subset.Weights, failures[k] = weightsOn(r.Subsets[k], data); failures[k] == nil {
			paths[k], failures[k] = r.InterceptColumn.fitPath(c.ctx, subset, options)
		}
	})
	if err := cmp.Or(failures...); err != nil {
		return nil, err
	}
	return c.outputPaths(paths), nil
}

// weightsOn picks rows by their weights, so that the matrix is not copied.
func weightsOn(rows []int, data riata.Data) ([]float64, error) {
	count, _ := data.X.Dims()
	weights := make([]float64, count)
	for _, i := range rows {
		switch {
		case i < 0 || i >= count || data.Weights != nil && i >= len(data.Weights):
			return nil, badRequest("there is no row %d", i)
		case data.Weights == nil:
			weights[i]++
		default:
			weights[i] += data.Weights[i]
		}
	}
	return weights, nil
}

// outputPaths returns the first shortfall.
func (c *call) outputPaths(paths []*riata.Path) (short string) {
	var coef, intercepts []float64
	var iterations []int
	for _, path := range paths {
		for k, s := range path.Solutions {
			coef, intercepts = append(coef, path.Coefficients(k)...), append(intercepts, s.Intercept...)
			iterations = append(iterations, s.Iterations)
		}
		short = cmp.Or(short, shortfall(&riata.Model{Path: path}))
	}
	first := paths[0]
	output(c, "coef", coef, len(paths), len(first.Solutions), first.Features, first.Outputs)
	output(c, "intercepts", intercepts, len(paths), len(first.Solutions), first.Outputs)
	output(c, "iterations", iterations, len(paths), len(first.Solutions))
	return short
}

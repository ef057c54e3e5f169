package main

import (
	"cmp"
	"errors"
	"slices"
	"sync"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/pipeline/selection"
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
	threads := parallel.Threads(options.Threads)
	options.Threads = max(1, threads/len(r.Subsets))
	meter := &selection.Meter{Report: c.advance, Total: len(r.Subsets) * (len(options.Lambdas) + 1)} // a path reports each lambda, and its end
	options.Progress = func(int, int) { meter.Advance(1) }
	paths, failures := make([]*riata.Path, len(r.Subsets)), make([]error, len(r.Subsets))
	sideBySide(threads, len(r.Subsets), func(k int) {
		paths[k], failures[k] = r.fit(c, data, options, r.Subsets[k])
	})
	if err := cmp.Or(failures...); err != nil {
		return nil, err
	}
	return c.outputPaths(paths), nil
}

// sideBySide runs jobs of about equal length. If it may use every core, those that
// would be left over for a last round with idle cores share the round before.
func sideBySide(threads, jobs int, run func(k int)) {
	last := 0
	if jobs > threads && jobs%threads != 0 && threads == parallel.Threads(0) {
		last = threads + jobs%threads
	}
	team := parallel.NewTeam(threads)
	defer team.Close()
	team.For(jobs-last, func(_, k int) { run(k) })
	var round sync.WaitGroup
	for k := jobs - last; k < jobs; k++ {
		round.Go(func() { run(k) })
	}
	round.Wait()
}

func (r subsetsRequest) fit(c *call, data riata.Data, options riata.Options, rows []int) (_ *riata.Path, err error) {
	if data.Weights, err = weightsOn(rows, data); err != nil {
		return nil, err
	}
	path, err := r.InterceptColumn.fitPath(c.ctx, data, options)
	refusal, refused := errors.AsType[*message.Refusal](err)
	if refused && refusal.Counts != nil && !options.NoIntercept && r.InterceptColumn == 0 {
		return certainty(refusal.Counts, data, options), nil
	}
	return path, err
}

// certainty is the limit of the fits to rows of one class, whose counts are given:
// an intercept that makes that class certain.
func certainty(counts []int, data riata.Data, options riata.Options) *riata.Path {
	const never = -1000 // as in riata.Solution
	intercept := slices.Repeat([]float64{never}, len(counts))
	intercept[slices.Index(counts, slices.Max(counts))] = 0
	if family.TraitsOf(options.Family).Target == family.TwoClasses {
		intercept = []float64{intercept[1] - intercept[0]}
	}
	_, features := data.X.Dims()
	return &riata.Path{Features: features, Outputs: len(intercept),
		Solutions: slices.Repeat([]riata.Solution{{Intercept: intercept, Converged: true}}, len(options.Lambdas))}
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

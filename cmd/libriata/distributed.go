package main

import (
	"math"
	"strconv"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
	"github.com/riata-solver/riata/internal/solver/logistic"
	"github.com/riata-solver/riata/modelfile"
)

// These operations serve riata.dask. Those that run on a worker use one thread,
// since Dask runs a task on each core, and output an array "sums". Those that
// merge take such arrays as the inputs "0", "1" and so on.

// summarize makes a riata.Summary of the inputs of [call.data] and "fold_of".
func summarize(c *call, _ struct{}) (any, error) {
	data, err := c.data("")
	if err != nil {
		return nil, err
	}
	summary := &riata.Summary{Threads: 1}
	if err := summary.Add(c.ctx, data, input[int](c, "fold_of")); err != nil {
		return nil, err
	}
	return nil, c.outputSummary(summary)
}

func mergeSummaries(c *call, _ struct{}) (any, error) {
	var total, part riata.Summary
	for k := range len(c.inputs) {
		if err := part.UnmarshalBinary(input[uint8](c, strconv.Itoa(k))); err != nil {
			return nil, err
		}
		if err := total.Merge(&part); err != nil {
			return nil, err
		}
	}
	return nil, c.outputSummary(&total)
}

func (c *call) outputSummary(summary *riata.Summary) error {
	encoded, err := summary.MarshalBinary()
	output(c, "sums", encoded)
	return err
}

// fitSummary is [fit] with EqualFolds, for the input "summary" in place of rows.
func fitSummary(c *call, r fitRequest) (any, error) {
	var summary riata.Summary
	if err := summary.UnmarshalBinary(input[uint8](c, "summary")); err != nil {
		return nil, err
	}
	model, err := summary.Fit(c.ctx, c.options(r.Options), riata.Selection{Rule: riata.MinError})
	if err != nil {
		return nil, err
	}
	chooseByEqualFolds(model, nil)
	return c.regression(&modelfile.File{Regression: &modelfile.Regression{Model: model}})
}

// measureLogistic makes a logistic.Pass over the inputs of [call.data].
func measureLogistic(c *call, at logistic.Point) (any, error) {
	data, err := c.data("")
	if err != nil {
		return nil, err
	}
	pass, err := logistic.Measure(c.ctx, nil, at, (*matrix.Matrix)(data.X), data.Y, data.Weights)
	if err == nil {
		output(c, "sums", pass.Pack())
	}
	return nil, err
}

func mergeLogistic(c *call, _ struct{}) (any, error) {
	total, err := logistic.Unpack(input[float64](c, "0"))
	for k := 1; k < len(c.inputs) && err == nil; k++ {
		var part *logistic.Pass
		if part, err = logistic.Unpack(input[float64](c, strconv.Itoa(k))); err == nil {
			err = total.Merge(part)
		}
	}
	if err == nil {
		output(c, "sums", total.Pack())
	}
	return nil, err
}

type logisticRequest struct {
	Search  logistic.Search
	Threads int
	// Rows and Classes are for the model file.
	Rows    int
	Classes []string
}

// stepLogistic returns the search after it has taken the input "sums".
func stepLogistic(c *call, r logisticRequest) (any, error) {
	pass, err := logistic.Unpack(input[float64](c, "sums"))
	if err != nil {
		return nil, err
	}
	team := parallel.NewTeam(r.Threads)
	defer team.Close()
	return &r.Search, r.Search.Step(c.ctx, team, pass)
}

// finishLogistic answers as [call.regression] does, for a search that is done.
func finishLogistic(c *call, r logisticRequest) (any, error) {
	s := &r.Search
	intercept, coefficients := s.Coefficients()
	solution := solutionOf(coefficients, []float64{intercept})
	solution.Lambda, solution.Loss, solution.Objective = s.Lambda, s.Loss, s.Objective
	solution.Gap, solution.Converged, solution.Iterations = s.Gap, s.Gap <= s.Tolerance, s.Passes
	path := &riata.Path{Family: riata.Binomial, Penalty: riata.Lasso, Scaling: riata.MeanLoss, Solver: riata.Auto,
		NoIntercept: !s.Intercept, NoStandardize: !s.Standardize,
		Observations: s.Weight, Features: len(coefficients), Outputs: 1, Deviations: s.Deviations, NullLoss: s.NullLoss,
		Certificate: riata.DualityGap, Tolerance: s.Tolerance, Solutions: []riata.Solution{solution}}
	if s.Alpha < 1 {
		path.Penalty, path.Alpha = riata.ElasticNet, &s.Alpha
	}
	if s.Weight != math.Floor(s.Weight) {
		path.Observations = float64(r.Rows)
	}
	return c.regression(&modelfile.File{Source: modelfile.Source{Rows: r.Rows}, Regression: &modelfile.Regression{
		Model: &riata.Model{Path: path}, Classes: r.Classes}})
}

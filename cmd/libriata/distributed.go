package main

import (
	"math"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
	"github.com/riata-solver/riata/internal/solver/logistic"
	"github.com/riata-solver/riata/modelfile"
)

// These operations fit rows that are spread over processes. Those that run on a
// worker use one thread, since a cluster runs a task on each core, and output an
// array "sums". Those that merge take a list of such arrays.

type summarizeRequest struct {
	Data   dataInput `json:"data"`
	FoldOf []int     `json:"fold_of"`
}

// summarize makes a riata.Summary.
func summarize(c *call, r summarizeRequest) (any, error) {
	data, err := r.Data.data()
	if err != nil {
		return nil, err
	}
	summary := &riata.Summary{Threads: 1}
	if err := summary.Add(c.ctx, data, r.FoldOf); err != nil {
		return nil, err
	}
	return nil, c.outputSummary(summary)
}

type mergeRequest[T any] struct {
	Parts [][]T `json:"parts"`
}

func mergeSummaries(c *call, r mergeRequest[byte]) (any, error) {
	var total, part riata.Summary
	for _, encoded := range r.Parts {
		if err := part.UnmarshalBinary(encoded); err != nil {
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

type summaryRequest struct {
	pathInput
	Sums []byte `json:"sums"`
	// Selection is nil for a path alone.
	Selection *riata.Selection `json:"selection"`
}

// fitSummary is [fit] for a summary in place of rows.
func fitSummary(c *call, r summaryRequest) (any, error) {
	options, err := r.prepare(c)
	if err != nil {
		return nil, err
	}
	var summary riata.Summary
	if err := summary.UnmarshalBinary(r.Sums); err != nil {
		return nil, err
	}
	model := &riata.Model{}
	if r.Selection == nil {
		model.Path, err = summary.FitPath(c.ctx, options)
	} else {
		model, err = summary.Fit(c.ctx, options, *r.Selection)
	}
	if err != nil {
		return nil, err
	}
	return r.answer(c, model, 0, nil)
}

type measureRequest struct {
	At      logistic.Point `json:"at"`
	X       matrixInput    `json:"x"`
	Y       []float64      `json:"y"`
	Weights []float64      `json:"weights"`
}

// measureLogistic makes a logistic.Pass.
func measureLogistic(c *call, r measureRequest) (any, error) {
	x, err := r.X.matrix()
	if err != nil {
		return nil, err
	}
	pass, err := logistic.Measure(c.ctx, nil, r.At, (*matrix.Matrix)(x), r.Y, r.Weights)
	if err == nil {
		output(c, "sums", pass.Pack())
	}
	return nil, err
}

func mergeLogistic(c *call, r mergeRequest[float64]) (any, error) {
	if len(r.Parts) == 0 {
		return nil, badRequest("there are no parts to merge")
	}
	total, err := logistic.Unpack(r.Parts[0])
	for k := 1; k < len(r.Parts) && err == nil; k++ {
		var part *logistic.Pass
		if part, err = logistic.Unpack(r.Parts[k]); err == nil {
			err = total.Merge(part)
		}
	}
	if err == nil {
		output(c, "sums", total.Pack())
	}
	return nil, err
}

type stepRequest struct {
	Search  logistic.Search `json:"search"`
	Sums    []float64       `json:"sums"`
	Threads int             `json:"threads"`
}

// stepLogistic returns the search after it has taken a pass.
func stepLogistic(c *call, r stepRequest) (any, error) {
	pass, err := logistic.Unpack(r.Sums)
	if err != nil {
		return nil, err
	}
	team := parallel.NewTeam(r.Threads)
	defer team.Close()
	return &r.Search, r.Search.Step(c.ctx, team, pass)
}

type finishRequest struct {
	Search logistic.Search `json:"search"`
	// Rows and Classes are for the model file.
	Rows    int      `json:"rows"`
	Classes []string `json:"classes"`
}

// finishLogistic answers as [call.regression] does.
func finishLogistic(c *call, r finishRequest) (any, error) {
	s := &r.Search
	if !s.Done {
		return nil, badRequest("the search is not done")
	}
	intercept, coefficients := s.Coefficients()
	solution, err := solutionInput{coefficients, []float64{intercept}}.solution()
	if err != nil {
		return nil, err
	}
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

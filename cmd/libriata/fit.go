package main

import (
	"slices"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/modelfile"
)

type fitRequest struct {
	Options riata.Options
	// Selection is nil for a path alone.
	Selection *riata.Selection
	// EqualFolds chooses as scikit-learn does, from the scores of the Selection's
	// folds, or else from the input "fold_scores".
	EqualFolds bool
	// Targets and Classes name the outputs in a model file.
	Targets, Classes []string
}

// fit solves for the inputs of [call.data] and [call.options], and answers as
// [call.regression] does. The input "fold_of" is that of the Selection.
func fit(c *call, r fitRequest) (any, error) {
	if input[uint8](c, "summary") != nil {
		return fitSummary(c, r)
	}
	data, err := c.data("")
	if err != nil {
		return nil, err
	}
	model, options := &riata.Model{}, c.options(r.Options)
	if r.Selection == nil {
		model.Path, err = riata.FitPath(c.ctx, data, options)
	} else {
		r.Selection.FoldOf = input[int](c, "fold_of")
		model, err = riata.Fit(c.ctx, data, options, *r.Selection)
	}
	if err != nil {
		return nil, err
	}
	if r.EqualFolds {
		chooseByEqualFolds(model, input[float64](c, "fold_scores"))
	}
	regression := &modelfile.Regression{Model: model, Targets: r.Targets, Classes: r.Classes}
	if regression.Model.Chosen() {
		if regression.Sample, err = modelfile.NewSample(model, data); err != nil {
			return nil, err
		}
	}
	rows, _ := data.X.Dims()
	return c.regression(&modelfile.File{Source: modelfile.Source{Rows: rows}, Regression: regression})
}

// data gathers the inputs "X", "y", "events", "weights" and "offset", each after
// the prefix. Several responses come as "responses", one after another.
func (c *call) data(prefix string) (riata.Data, error) {
	x, err := c.matrix(prefix + "X")
	if err != nil {
		return riata.Data{}, err
	}
	data := riata.Data{X: x, Y: input[float64](c, prefix+"y"), Events: input[bool](c, prefix+"events"),
		Weights: input[float64](c, prefix+"weights"), Offset: input[float64](c, prefix+"offset")}
	rows, _ := x.Dims()
	data.Responses = slices.Collect(slices.Chunk(input[float64](c, prefix+"responses"), max(1, rows)))
	return data, nil
}

// options adds those that come as arrays, which may be long or infinite. The
// inputs "coef" and "intercept" are a warm start.
func (c *call) options(o riata.Options) riata.Options {
	o.Lambdas, o.PenaltyFactors = input[float64](c, "lambdas"), input[float64](c, "penalty_factors")
	o.Lower, o.Upper, o.Groups = input[float64](c, "lower"), input[float64](c, "upper"), input[int](c, "groups")
	if coef := input[float64](c, "coef"); coef != nil {
		o.WarmStart = new(solutionOf(coef, input[float64](c, "intercept")))
	}
	return o
}

package main

import (
	"fmt"
	"slices"
	"time"

	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/linear"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/pipeline/glmnet"
)

// A countedInput is data whose classes may be given by counts, one class after another.
type countedInput struct {
	dataInput
	Counts []float64 `json:"counts"`
}

func (in countedInput) observations(rows int) (glmnet.Observations, error) {
	columns := func(stacked []float64) [][]float64 { return slices.Collect(slices.Chunk(stacked, max(1, rows))) }
	if in.Trials != nil || in.Exposure != nil || in.ClassWeights != nil || in.BalanceClasses {
		return glmnet.Observations{}, badRequest("glmnet has no trials, exposure or class weights")
	}
	strata, err := in.Strata.byRow()
	return glmnet.Observations{Counts: columns(in.Counts), Response: family.Response{Y: in.Y, Responses: columns(in.Responses),
		Events: in.Events, Start: in.Start, Strata: strata, Weights: in.Weights, Offset: in.Offset}}, err
}

type glmnetRequest struct {
	Data       countedInput       `json:"data"`
	Classes    []string           `json:"classes"`
	Options    glmnet.Settings    `json:"options"`
	Validation *glmnet.Validation `json:"validation"`
}

// fitGlmnet outputs the "path" and any "refits", each with its "explained" and "gaps". With a
// validation, it adds each blend's "mean", "se" and two "choices", and any "out_of_fold".
func fitGlmnet(c *call, r glmnetRequest) (any, error) {
	c.useLabels(nil, r.Classes)
	x, err := r.Data.X.matrix()
	if err != nil {
		return nil, err
	}
	o, err := r.Data.observations(r.Data.X.Rows)
	if err != nil {
		return nil, err
	}
	start := time.Now()
	fit, err := glmnet.Run(c.ctx, (*matrix.Matrix)(x), o, r.Options, r.Validation, c.advance)
	if err != nil {
		return nil, err
	}
	steps, seconds := 0, time.Since(start).Seconds()
	for name, solutions := range map[string][]linear.Solution{"path": fit.Solutions, "refits": fit.Refits} {
		var explained, gaps []float64
		for _, s := range solutions {
			explained, gaps, steps = append(explained, fit.Explained(s)), append(gaps, s.Gap), steps+s.Iterations
		}
		if solutions != nil {
			c.outputByOutput(name, solutions)
			output(c, name+".explained", explained)
			output(c, name+".gaps", gaps)
		}
	}
	for blend, curve := range fit.Curves {
		output(c, fmt.Sprint("mean.", blend), curve.Mean)
		output(c, fmt.Sprint("se.", blend), curve.SE)
		output(c, fmt.Sprint("choices.", blend), []int{curve.Min, curve.OneSE})
	}
	for blend, links := range fit.OutOfFold {
		output(c, fmt.Sprint("out_of_fold.", blend), links)
	}
	result := map[string]any{"null_deviance": fit.NullDeviance, "steps": steps, "seconds": seconds, "cut": fit.Cut,
		"converged": fit.Converged(), "notes": message.Spell(c.ctx, fit.Notes...)}
	if r.Validation != nil {
		result["best"], result["one_se"], result["folds_converged"] = fit.Best, fit.OneSE, fit.FoldsConverged
	}
	return result, nil
}

package main

import (
	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/modelfile"
)

// pathInput is what every fit takes beside its rows.
type pathInput struct {
	Options riata.Options `json:"options"`
	// Start is a warm start.
	Start *solutionInput `json:"start"`
	// Features and Classes name the columns and classes in messages. Targets and
	// Classes name the outputs in a model file.
	Features []string `json:"features"`
	Targets  []string `json:"targets"`
	Classes  []string `json:"classes"`
}

// prepare returns the options, and sets the call's labels.
func (p pathInput) prepare(c *call) (riata.Options, error) {
	c.useLabels(p.Features, p.Classes)
	options := p.Options
	options.Progress = c.advance
	switch {
	case p.Start == nil:
		return options, nil
	case options.WarmStart != nil:
		return options, badRequest("give either start or options.warm_start")
	}
	start, err := p.Start.solution()
	options.WarmStart = &start
	return options, err
}

// answer is [call.regression] for a new model.
func (p pathInput) answer(c *call, model *riata.Model, rows int, sample *modelfile.Sample) (any, error) {
	return c.regression(&modelfile.File{Source: modelfile.Source{Rows: rows},
		Regression: &modelfile.Regression{Model: model, Targets: p.Targets, Classes: p.Classes, Sample: sample}})
}

type fitRequest struct {
	pathInput
	Data dataInput `json:"data"`
	// Selection is nil for a path alone.
	Selection *riata.Selection `json:"selection"`
}

func fit(c *call, r fitRequest) (any, error) {
	options, err := r.prepare(c)
	if err != nil {
		return nil, err
	}
	data, err := r.Data.data()
	if err != nil {
		return nil, err
	}
	model := &riata.Model{}
	if r.Selection == nil {
		model.Path, err = riata.FitPath(c.ctx, data, options)
	} else {
		model, err = riata.Fit(c.ctx, data, options, *r.Selection)
	}
	if err != nil {
		return nil, err
	}
	var sample *modelfile.Sample
	if model.Chosen() {
		if sample, err = modelfile.NewSample(model, data); err != nil {
			return nil, err
		}
	}
	return r.answer(c, model, r.Data.X.Rows, sample)
}

package main

import (
	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/dataset"
	"github.com/riata-solver/riata/internal/features"
	"github.com/riata-solver/riata/internal/model/family"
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

func (p pathInput) file(model *riata.Model, rows int, sample *modelfile.Sample) *modelfile.File {
	return &modelfile.File{Source: modelfile.Source{Rows: rows},
		Regression: &modelfile.Regression{Model: model, Targets: p.Targets, Classes: p.Classes, Sample: sample}}
}

type fitRequest struct {
	pathInput
	Data      dataInput       `json:"data"`
	Frame     *frameInput     `json:"frame"`
	Genotypes *genotypesInput `json:"genotypes"`
	// Selection is nil for a path alone.
	Selection       *riata.Selection `json:"selection"`
	InterceptColumn interceptColumn  `json:"intercept_column"`
}

func fit(c *call, r fitRequest) (any, error) {
	data, table, err := r.read(c)
	if err != nil {
		return nil, err
	}
	if err := r.noteExposure(data, table); err != nil {
		return nil, err
	}
	model, err := r.solve(c, data)
	if err != nil {
		return nil, err
	}
	var sample *modelfile.Sample
	if model.Chosen() {
		if sample, err = modelfile.NewSample(model, data); err != nil {
			return nil, err
		}
	}
	rows, _ := data.X.Dims()
	file := r.file(model, rows, sample)
	file.Notes, file.Regression.Encoding = table.Notes, table.Encoding
	if r.Genotypes != nil {
		file.Source = modelfile.Source{Format: table.Format, Rows: table.Rows, LeftOut: table.LeftOut}
	}
	return c.regression(file)
}

// read returns the data, and what the reader made of a frame. It completes the options
// and the labels from that.
func (r *fitRequest) read(c *call) (data riata.Data, table *dataset.Data, err error) {
	c.useLabels(r.Features, r.Classes)
	if r.Genotypes != nil {
		return r.readGenotypes(c)
	}
	if r.Frame == nil {
		data, err = r.Data.data()
		return data, &dataset.Data{}, err
	}
	if data, table, err = r.Frame.read(c, r.Data, r.Features); err != nil {
		return data, nil, err
	}
	if r.Frame.Columns != nil {
		r.Features = features.Names(table.Encoding.Features())
	}
	return data, table, r.Frame.apply(&r.Options, table.Encoding)
}

func (r *fitRequest) solve(c *call, data riata.Data) (*riata.Model, error) {
	options, err := r.prepare(c)
	switch {
	case err != nil:
		return nil, err
	case r.Selection != nil && r.InterceptColumn != 0:
		return nil, badRequest("an intercept_column is for a path alone")
	case r.Selection != nil:
		return riata.Fit(c.ctx, data, options, *r.Selection)
	}
	if data.X, err = r.InterceptColumn.widen(data.X); err != nil {
		return nil, err
	}
	path, err := r.InterceptColumn.fitPath(c.ctx, data, options)
	return &riata.Model{Path: path}, err
}

// noteExposure checks that the family takes any exposure, and gives the table's encoding a column for it.
func (r *fitRequest) noteExposure(data riata.Data, table *dataset.Data) error {
	f := family.Find(r.Options.Family)
	if f == nil || r.Data.Exposure == nil && (table.Encoding == nil || !table.Encoding.Exposure) {
		return nil
	}
	_, columns := data.X.Dims()
	r.nameExposure(table, columns)
	return family.CheckExposure(f.Traits())
}

func (p pathInput) nameExposure(table *dataset.Data, columns int) {
	if table.Encoding == nil {
		table.Encoding = dataset.NumericEncoding(p.Features, columns)
	}
	if e := table.Encoding; e.Offset == nil {
		e.Offset, e.Exposure = &dataset.Column{Name: unusedName(e, "exposure")}, true
	}
}

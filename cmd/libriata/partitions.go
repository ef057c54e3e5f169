package main

import (
	"cmp"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/dataset"
	"github.com/riata-solver/riata/internal/features"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/partitioned"
	"github.com/riata-solver/riata/internal/pipeline/folds"
	"github.com/riata-solver/riata/internal/pipeline/request"
	"github.com/riata-solver/riata/internal/pipeline/sample"
	"github.com/riata-solver/riata/internal/response"
)

// This file has what the two ways to fit rows that are spread over processes share: see
// summary.go and passes.go. An operation that runs on a worker uses one thread, since a
// cluster runs a task on each core.

// A partitionInput is some of the rows.
type partitionInput struct {
	Data dataInput `json:"data"`
	// Columns, with the Recipe of their frame, take the place of the data's matrix.
	Columns []seriesInput `json:"columns"`
	Recipe  []byte        `json:"recipe"`
	FoldOf  []int         `json:"fold_of"`
	// Features and Classes are for messages.
	Features []string `json:"features"`
	Classes  []string `json:"classes"`
}

func (p partitionInput) read(c *call) (riata.Data, error) {
	if c.useLabels(p.Features, p.Classes); p.Columns == nil {
		return p.Data.data()
	}
	table, err := encodePartition(c, p.Recipe, p.Columns)
	if err != nil {
		return riata.Data{}, err
	}
	if table.Offset != nil {
		p.Data.Offset = table.Offset
	}
	return p.Data.on(table.X)
}

// A wholeInput asks for a fit to all the partitions.
type wholeInput struct {
	pathInput
	// Selection is nil for a path alone.
	Selection *riata.Selection `json:"selection"`
	Rows      int              `json:"rows"`
	// Exposure says that the offsets are the logs of one.
	Exposure bool `json:"exposure"`
	// Frame needs no values, since its Recipe has been learned.
	Frame  *frameInput `json:"frame"`
	Recipe []byte      `json:"recipe"`
}

// fit completes the options from any frame, and answers with the model that solve makes.
func (w wholeInput) fit(c *call, solve func(riata.Options) (*riata.Model, error)) (any, error) {
	table := &dataset.Data{}
	if w.Frame != nil {
		learned, err := parseRecipe(w.Recipe)
		if err != nil {
			return nil, err
		}
		if table.Encoding, table.Notes = learned.Encoding, learned.Notes; w.Frame.Columns != nil {
			w.Features = features.Names(table.Encoding.Features())
		}
		if err := w.Frame.apply(&w.Options, table.Encoding); err != nil {
			return nil, err
		}
	}
	options, err := w.prepare(c)
	if err != nil {
		return nil, err
	}
	model, err := solve(options)
	if err != nil {
		return nil, err
	}
	if w.Exposure {
		w.nameExposure(table, model.Path.Features)
	}
	file := w.file(model, w.Rows, nil)
	file.Notes, file.Regression.Encoding = table.Notes, table.Encoding
	return c.regression(file)
}

type routeRequest struct {
	Options   riata.Options   `json:"options"`
	Selection riata.Selection `json:"selection"`
	Exposure  bool            `json:"exposure"`
	// The rest may be left out, to learn of a refusal before any rows are read.
	Rows      int  `json:"rows"`
	Columns   int  `json:"columns"`
	Responses int  `json:"responses"`
	Sparse    bool `json:"sparse"`
	// Labels counts the folds, if they are not random.
	Labels int `json:"labels"`
}

type route struct {
	// Summary says to fit from cross-products, and not by passes.
	Summary bool `json:"summary"`
	// Folds is the number of random folds, or 0 if the fit uses none of any kind.
	Folds int `json:"folds"`
	// Run is how many rows are dealt at a time, and Stratified whether that looks at the response.
	Run        int  `json:"run"`
	Stratified bool `json:"stratified"`
}

// chooseRoute takes cross-products where they are cheap, or where only they will do.
func chooseRoute(_ *call, r routeRequest) (any, error) {
	f, count, refusal := request.CheckForPasses(r.Options, &r.Selection)
	summable := (&riata.Summary{Folds: r.Selection.Folds}).Check(r.Options, r.Selection) == nil && sample.SummaryFits(r.Columns, r.Responses, 1)
	if refusal != nil && !summable {
		return nil, refusal
	}
	var err error
	if refusal != nil { // the folds depend on no more than the grid
		grid := riata.Options{Lambdas: r.Options.Lambdas, LambdaCount: r.Options.LambdaCount, Bound: r.Options.Bound}
		f, count, err = request.CheckForPasses(grid, &r.Selection)
	}
	if err == nil && r.Exposure {
		err = family.CheckExposure(f.Traits())
	}
	if err == nil && count > 0 && r.Rows > 0 && r.Labels == 0 {
		_, _, err = folds.Count(r.Selection.Folds, r.Rows)
	}
	if err != nil {
		return nil, err
	}
	shape := partitioned.Shape{Rows: r.Rows, Columns: r.Columns, Responses: r.Responses, Folds: cmp.Or(r.Labels, count, 1), Sparse: r.Sparse}
	return route{Summary: summable && (refusal != nil || shape.PrefersSummary()), Folds: count,
		Run: folds.RunRows, Stratified: f.Strata(&family.Response{Y: []float64{0}}) != nil}, nil
}

type dealRequest struct {
	Options riata.Options `json:"options"`
	// Data needs no matrix, and one response.
	Data  dataInput `json:"data"`
	Folds int       `json:"folds"`
	// Run counts those before this one.
	Run int `json:"run"`
}

// dealFolds outputs "fold_of" for one run of rows.
func dealFolds(c *call, r dealRequest) (any, error) {
	f, _, err := request.CheckForPasses(r.Options, (*riata.Selection)(nil))
	if err != nil {
		return nil, err
	}
	if r.Folds < 1 {
		return nil, badRequest("there are no folds to deal")
	}
	data, err := r.Data.withoutMatrix(len(r.Data.Y))
	if err != nil {
		return nil, err
	}
	if _, err := response.Given(data).CheckPart(f, len(data.Y)); err != nil {
		return nil, err
	}
	output(c, "fold_of", folds.OfRun(f, response.Given(data).Pooled(), r.Folds, r.Options.Seed, r.Run))
	return nil, nil
}

package main

import (
	"errors"

	"github.com/riata-solver/riata/complete"
	"github.com/riata-solver/riata/internal/output/describe"
	"github.com/riata-solver/riata/modelfile"
)

// cellsInput locates cells of a matrix, with an element for each.
type cellsInput struct {
	Rows    []int `json:"rows"`
	Columns []int `json:"columns"`
}

type completeRequest struct {
	cellsInput
	Values    []float64        `json:"values"`
	Shape     []int            `json:"shape"`
	RowIDs    []string         `json:"row_ids"`
	ColumnIDs []string         `json:"column_ids"`
	Options   complete.Options `json:"options"`
}

// completeMatrix answers as [call.completion] does.
func completeMatrix(c *call, r completeRequest) (any, error) {
	if len(r.Shape) != 2 || len(r.Rows) != len(r.Values) || len(r.Columns) != len(r.Values) {
		return nil, badRequest("a matrix takes a shape of two numbers, and a row and a column for each value")
	}
	m := complete.Matrix{Rows: r.Shape[0], Columns: r.Shape[1], RowIDs: r.RowIDs, ColumnIDs: r.ColumnIDs, Cells: make([]complete.Cell, len(r.Values))}
	for k, value := range r.Values {
		m.Cells[k] = complete.Cell{Row: r.Rows[k], Column: r.Columns[k], Value: value}
	}
	r.Options.Progress = c.advance
	model, err := complete.Fit(c.ctx, m, r.Options)
	if err != nil {
		return nil, err
	}
	return c.completion(&modelfile.File{Completion: &modelfile.Completion{Model: model}})
}

// completion outputs the file. The result has its model, less the observed cells.
func (c *call) completion(file *modelfile.File) (any, error) {
	model := *file.Completion.Model
	model.Observed = nil
	result := map[string]any{"completion": &model, "shortfall": ""}
	if !model.Converged {
		result["shortfall"] = describe.CompletionShortfall(&model)
	}
	return result, c.outputFile(file)
}

func (in modelInput) completion() (*complete.Model, error) {
	file, err := in.decode()
	if err != nil {
		return nil, err
	}
	if file.Completion == nil {
		return nil, errors.New("the model is not a completion")
	}
	return file.Completion.Model, nil
}

type predictCellsRequest struct {
	modelInput
	cellsInput
}

// predictCells outputs "values".
func predictCells(c *call, r predictCellsRequest) (any, error) {
	if len(r.Rows) != len(r.Columns) {
		return nil, badRequest("there are %d rows for %d columns", len(r.Rows), len(r.Columns))
	}
	model, err := r.completion()
	if err != nil {
		return nil, err
	}
	values := make([]float64, len(r.Rows))
	for k := range values {
		values[k] = model.Predict(r.Rows[k], r.Columns[k])
	}
	output(c, "values", values)
	return nil, nil
}

type topCellsRequest struct {
	modelInput
	Row   int `json:"row"`
	Count int `json:"count"`
}

// topCells returns the best unobserved cells of a row.
func topCells(_ *call, r topCellsRequest) (any, error) {
	model, err := r.completion()
	if err != nil {
		return nil, err
	}
	return model.Top(r.Row, r.Count), nil
}

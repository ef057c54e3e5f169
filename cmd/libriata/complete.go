package main

import (
	"github.com/riata-solver/riata/complete"
	"github.com/riata-solver/riata/internal/output/describe"
	"github.com/riata-solver/riata/modelfile"
)

type completeRequest struct {
	// Matrix has no Cells: they are the inputs "rows", "columns" and "values".
	Matrix  complete.Matrix
	Options complete.Options
}

// completeMatrix answers as [call.completion] does.
func completeMatrix(c *call, r completeRequest) (any, error) {
	rows, columns, values := input[int](c, "rows"), input[int](c, "columns"), input[float64](c, "values")
	r.Matrix.Cells = make([]complete.Cell, len(values))
	for k, value := range values {
		r.Matrix.Cells[k] = complete.Cell{Row: rows[k], Column: columns[k], Value: value}
	}
	model, err := complete.Fit(c.ctx, r.Matrix, r.Options)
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

// predictCells outputs as "values" the cells of the model in "file" at the
// inputs "rows" and "columns".
func predictCells(c *call, r fileRequest) (any, error) {
	file, err := c.file(r)
	if err != nil {
		return nil, err
	}
	rows, columns := input[int](c, "rows"), input[int](c, "columns")
	values := make([]float64, len(rows))
	for k := range values {
		values[k] = file.Completion.Model.Predict(rows[k], columns[k])
	}
	output(c, "values", values)
	return nil, nil
}

// topCells returns the best unobserved cells of a row of the model in "file".
func topCells(c *call, r struct{ Row, Count int }) (any, error) {
	file, err := c.file(fileRequest{})
	if err != nil {
		return nil, err
	}
	return file.Completion.Model.Top(r.Row, r.Count), nil
}

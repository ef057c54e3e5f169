package main

import (
	"bytes"
	"encoding/json"

	"github.com/riata-solver/riata/dataset"
	"github.com/riata-solver/riata/modelfile"
)

// Python holds a model as the array "file": a model file, except that one fitted
// in memory gets its Encoding only when it is needed, from a fileRequest.

type fileRequest struct {
	// Path is the file to read or write.
	Path string
	// Features names the columns of a model with no Encoding, if they have names.
	Features []string
}

// file decodes the input "file".
func (c *call) file(r fileRequest) (*modelfile.File, error) {
	file := &modelfile.File{}
	if err := json.Unmarshal(input[uint8](c, "file"), file); err != nil {
		return nil, err
	}
	if m := file.Regression; m != nil && m.Encoding == nil {
		m.Encoding = dataset.NumericEncoding(r.Features, m.Model.Path.Features)
		if m.Model.Path.UsesOffset {
			m.Encoding.Offset = &dataset.Column{Name: "offset"}
		}
	}
	return file, file.Validate()
}

func save(c *call, r fileRequest) (any, error) {
	file, err := c.file(r)
	if err != nil {
		return nil, err
	}
	if err := file.Save(r.Path); err != nil {
		return nil, writeError{err}
	}
	return nil, nil
}

// load answers as [call.regression] or [call.completion] does.
func load(c *call, r fileRequest) (any, error) {
	file, err := modelfile.Load(r.Path)
	switch {
	case err != nil:
		return nil, err
	case file.Completion != nil:
		return c.completion(file)
	}
	return c.regression(file)
}

func (c *call) outputFile(file *modelfile.File) error {
	var encoded bytes.Buffer
	err := json.NewEncoder(&encoded).Encode(file)
	output(c, "file", encoded.Bytes())
	return err
}

// regression outputs the file, and its solutions as arrays, which Python reads
// far faster than JSON. The result has the rest of the model.
func (c *call) regression(file *modelfile.File) (any, error) {
	r := file.Regression
	model, path := *r.Model, *r.Model.Path
	var lambdas, intercepts, values, objectives, gaps []float64
	var index, iterations []int
	var converged []bool
	start := []int{0}
	for _, s := range path.Solutions {
		lambdas, objectives, gaps = append(lambdas, s.Lambda), append(objectives, s.Objective), append(gaps, s.Gap)
		converged, iterations = append(converged, s.Converged), append(iterations, s.Iterations)
		intercepts, index, values = append(intercepts, s.Intercept...), append(index, s.Index...), append(values, s.Value...)
		start = append(start, len(index))
	}
	output(c, "lambdas", lambdas)
	output(c, "objectives", objectives)
	output(c, "gaps", gaps)
	output(c, "converged", converged)
	output(c, "iterations", iterations)
	output(c, "intercepts", intercepts, len(lambdas), path.Outputs)
	output(c, "start", start)
	output(c, "index", index)
	output(c, "values", values, len(index), path.Outputs)

	model.Path, path.Solutions, path.Deviations = &path, nil, nil
	result := map[string]any{"model": model, "chosen": r.Model.Chosen(), "classes": r.Classes, "shortfall": shortfall(r.Model)}
	if r.Encoding != nil {
		result["features"], result["levels"] = r.Features(), levels(r.Encoding)
	}
	return result, c.outputFile(file)
}

// levels lists the values of each categorical column.
func levels(e *dataset.Encoding) map[string][]string {
	byName := map[string][]string{}
	for _, column := range e.Columns {
		if column.Levels != nil {
			byName[column.Name] = column.Levels
		}
	}
	return byName
}

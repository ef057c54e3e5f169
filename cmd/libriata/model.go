package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/riata-solver/riata/dataset"
	"github.com/riata-solver/riata/internal/model/baseline"
	"github.com/riata-solver/riata/modelfile"
)

// A modelInput is a model as a client holds it: as the array "file" of an earlier
// reply. See [pack]. One that was fitted on a matrix has no Encoding yet.
type modelInput struct {
	File []byte `json:"file"`
	// Features names the columns of a model with no Encoding, if they have names.
	Features []string `json:"features"`
}

func (in modelInput) decode() (*modelfile.File, error) {
	file, err := unpack(in.File)
	if err != nil {
		return nil, fmt.Errorf("the model is damaged: %w", err)
	}
	if m := file.Regression; m != nil && m.Model.Validate() == nil {
		if m.Encoding == nil {
			m.Encoding = dataset.NumericEncoding(in.Features, m.Model.Path.Features)
		}
		if m.Model.Path.UsesOffset && m.Encoding.Offset == nil {
			m.Encoding.Offset = &dataset.Column{Name: unusedName(m.Encoding, "offset")}
		}
		nameStrata(m.Encoding, m.Model.Path)
	}
	return file, file.Validate()
}

// unusedName is the stem, with a suffix if a predictor has that name.
func unusedName(e *dataset.Encoding, stem string) string {
	name := stem
	for k := 2; slices.ContainsFunc(e.Columns, func(c dataset.Column) bool { return strings.EqualFold(c.Name, name) }); k++ {
		name = fmt.Sprint(stem, ".", k)
	}
	return name
}

func (in modelInput) regression() (*modelfile.Regression, error) {
	file, err := in.decode()
	if err != nil {
		return nil, err
	}
	if file.Regression == nil {
		return nil, errors.New("the model is not a regression")
	}
	return file.Regression, nil
}

type saveRequest struct {
	modelInput
	Path string `json:"path"`
}

func save(_ *call, r saveRequest) (any, error) {
	file, err := r.decode()
	if err != nil {
		return nil, err
	}
	if err := file.Save(r.Path); err != nil {
		return nil, writeError{err}
	}
	return nil, nil
}

type loadRequest struct {
	Path string `json:"path"`
}

// load answers as [call.regression] or [call.completion] does.
func load(c *call, r loadRequest) (any, error) {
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
	packed, err := pack(*file.Compact())
	output(c, "file", packed)
	return err
}

// regression outputs the file, and its solutions as arrays, which a client reads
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

	model.Path, path.Solutions, path.Deviations, path.Baseline = &path, nil, nil, nil
	result := map[string]any{"model": model, "chosen": r.Model.Chosen(), "classes": r.Classes, "targets": r.Targets, "notes": file.Notes, "shortfall": shortfall(r.Model)}
	result["strata"] = (*baseline.Hazards)(r.Model.Path.Baseline).Strata()
	if r.Encoding != nil {
		result["features"] = r.Features()
	}
	return result, c.outputFile(file)
}

package main

import (
	"slices"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/dataset"
	"github.com/riata-solver/riata/design"
)

type predictRequest struct {
	Family     riata.Family
	UsesOffset bool
	Kind       riata.Prediction
}

// predict applies "coef" and "intercept" to "X" and an optional "offset". Its
// output "prediction" has a row for each row of X.
func predict(c *call, r predictRequest) (any, error) {
	x, err := c.matrix("X")
	if err != nil {
		return nil, err
	}
	path := c.pathAt(r.Family)
	path.UsesOffset = r.UsesOffset
	return nil, c.outputPrediction(path, 0, x, input[float64](c, "offset"), r.Kind)
}

func (c *call) outputPrediction(path *riata.Path, step int, x *design.Matrix, offset []float64, kind riata.Prediction) error {
	values, err := path.Predict(step, x, offset, kind)
	rows, _ := x.Dims()
	width := path.Outputs
	if kind == riata.Class {
		width = 1
	}
	output(c, "prediction", values, rows, width)
	return err
}

type tableRequest struct {
	File    fileRequest
	Table   string
	Options dataset.Options
	Step    int
	Kind    riata.Prediction
}

// predictTable is predict for the model in "file" and a data file, which is read
// as the program reads it. The result lists the reader's notes.
func predictTable(c *call, r tableRequest) (any, error) {
	file, err := c.file(r.File)
	if err != nil {
		return nil, err
	}
	path := file.Regression.Model.Path
	need := dataset.Need{Features: make([]bool, path.Features)}
	for _, j := range path.Solutions[r.Step].Index {
		need.Features[j] = true
	}
	table, err := file.Regression.Encoding.Read(c.ctx, r.Table, r.Options, need)
	if err != nil {
		return nil, err
	}
	return table.Notes, c.outputPrediction(path, r.Step, table.X, table.Offset, r.Kind)
}

// concordance scores the Cox model in "coef" and "intercept" on the data.
func concordance(c *call, _ struct{}) (any, error) {
	data, err := c.data("")
	if err != nil {
		return nil, err
	}
	return c.pathAt(riata.Cox).Score(0, data, riata.Concordance)
}

// pathAt returns a path whose only solution is the inputs "coef" and "intercept".
func (c *call) pathAt(family riata.Family) *riata.Path {
	coef, intercept := input[float64](c, "coef"), input[float64](c, "intercept")
	return &riata.Path{Family: family, Features: len(coef) / len(intercept), Outputs: len(intercept),
		Solutions: []riata.Solution{solutionOf(coef, intercept)}}
}

// solutionOf packs coefficients that run column by column, with one for each
// intercept in every column.
func solutionOf(coef, intercept []float64) riata.Solution {
	s, column := riata.Solution{Intercept: intercept}, 0
	for values := range slices.Chunk(coef, len(intercept)) {
		if slices.ContainsFunc(values, func(v float64) bool { return v != 0 }) {
			s.Index, s.Value = append(s.Index, column), append(s.Value, values...)
		}
		column++
	}
	return s
}

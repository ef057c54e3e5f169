package main

import (
	"math"
	"slices"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/linear"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
	"github.com/riata-solver/riata/internal/pipeline/glmnet"
)

type glmnetPredictRequest struct {
	Family string        `json:"family"`
	Path   byOutputInput `json:"path"`
	Refits byOutputInput `json:"refits"`
	Blend  float64       `json:"blend"`
	// Lambdas are those of the path by default.
	Lambdas []float64        `json:"lambdas"`
	X       *matrixInput     `json:"x"`
	Offset  []float64        `json:"offset"`
	Kind    riata.Prediction `json:"kind"`
}

// predictGlmnet outputs the "path" at the lambdas, or given X the "prediction" by lambda, row and output.
func predictGlmnet(c *call, r glmnetPredictRequest) (any, error) {
	solutions, err := r.solutions()
	if err != nil {
		return nil, err
	}
	if r.X == nil {
		c.outputByOutput("path", solutions)
		return nil, nil
	}
	x, err := r.X.matrix()
	f, outputs := family.Find(r.Family), len(r.Path.Coef)
	switch {
	case err != nil:
		return nil, err
	case f == nil:
		return nil, badRequest("there is no family %q", r.Family)
	case r.X.Columns != r.Path.Coef[0].Rows || r.X.Rows == 0:
		return nil, message.BadData(setting.X, -1, -1, "there are %d rows of %d columns, and the model has %d columns", r.X.Rows, r.X.Columns, r.Path.Coef[0].Rows)
	}
	if err := family.CheckOffset(r.Offset, r.X.Rows); err != nil {
		return nil, err
	}
	team := parallel.NewTeam(0)
	defer team.Close()
	values := glmnet.Links(team, (*matrix.Matrix)(x), r.Offset, solutions)
	switch r.Kind {
	case riata.Response:
		f.InverseLink(values, outputs)
	case riata.Class:
		classes := family.Classify(values, outputs)
		for i := range classes {
			if slices.ContainsFunc(values[i*outputs:][:outputs], math.IsNaN) {
				classes[i] = math.NaN()
			}
		}
		values, outputs = classes, 1
	}
	output(c, "prediction", values, len(solutions), r.X.Rows, outputs)
	return nil, nil
}

func (r glmnetPredictRequest) solutions() (_ []linear.Solution, err error) {
	var p glmnet.Path
	if p.Solutions, err = r.Path.solutions(); err != nil {
		return nil, err
	}
	p.Refits, err = r.Refits.solutions()
	switch {
	case err != nil:
		return nil, err
	case p.Solutions == nil || p.Refits != nil && len(r.Refits.Coef) != len(r.Path.Coef):
		return nil, badRequest("there is no path, or its refits have other outputs")
	case !(r.Blend >= 0 && r.Blend <= 1):
		return nil, message.BadOption(setting.Gamma, "%v is not from 0 to 1", r.Blend)
	case len(r.Lambdas) == 0:
		return p.Blend(r.Blend), nil
	case !(slices.Min(r.Lambdas) >= 0):
		return nil, message.BadOption(setting.Lambdas, "each must be a number of at least 0")
	}
	return glmnet.At(p.Blend(r.Blend), r.Lambdas), nil
}

type glmnetScoreRequest struct {
	Model   glmnet.Model   `json:"model"`
	Data    countedInput   `json:"data"`
	Rows    int            `json:"rows"`
	Measure family.Measure `json:"measure"`
	// Links holds linear predictors, by lambda, output and row.
	Links []float64 `json:"links"`
}

// scoreGlmnet outputs the "scores".
func scoreGlmnet(c *call, r glmnetScoreRequest) (any, error) {
	o, err := r.Data.observations(r.Rows)
	if err != nil {
		return nil, err
	}
	scores, err := glmnet.Score(r.Model, o, r.Rows, r.Measure, r.Links)
	output(c, "scores", scores)
	return nil, err
}

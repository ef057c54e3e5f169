package main

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/internal/output/describe"
)

// scoreSplit fits a path, and outputs as "scores" its errors on the data whose
// inputs start with "test_". It serves splits that do not partition the rows. The
// result says how the path fell short of the tolerance, if it did.
func scoreSplit(c *call, r fitRequest) (any, error) {
	train, err := c.data("")
	if err != nil {
		return nil, err
	}
	test, err := c.data("test_")
	if err != nil {
		return nil, err
	}
	path, err := riata.FitPath(c.ctx, train, c.options(r.Options))
	if err != nil {
		return nil, err
	}
	scores := make([]float64, len(path.Solutions))
	for k := range scores {
		if scores[k], err = path.Score(k, test, riata.MSE); err != nil {
			return nil, err
		}
		if err := c.ctx.Err(); err != nil {
			return nil, err
		}
	}
	output(c, "scores", scores)
	return shortfall(&riata.Model{Path: path}), nil
}

func shortfall(model *riata.Model) string {
	if model.Converged() {
		return ""
	}
	return describe.Shortfall(model)
}

// chooseByEqualFolds selects the least plain mean of the folds' errors, where the
// library weights each fold by its size. A model that was not cross-validated
// takes the errors from scores, fold by fold.
func chooseByEqualFolds(model *riata.Model, scores []float64) {
	count := len(model.Path.Solutions)
	if model.CV == nil {
		folds := slices.Collect(slices.Chunk(scores, count))
		model.CV = &riata.CrossValidation{Measure: riata.MSE, Folds: len(folds), FoldScores: folds, Converged: true}
	}
	cv, errors := model.CV, make([]float64, model.CV.Folds)
	cv.Mean, cv.SE = make([]float64, count), make([]float64, count)
	for k := range count {
		for fold := range errors {
			errors[fold] = cv.FoldScores[fold][k]
		}
		mean, deviation := stat.PopMeanStdDev(errors, nil)
		if cv.Mean[k] = mean; deviation > 0 {
			cv.SE[k] = deviation / math.Sqrt(float64(cv.Folds-1))
		}
	}
	cv.Min = floats.MinIdx(cv.Mean)
	cv.OneSE = slices.IndexFunc(cv.Mean, func(mean float64) bool { return mean <= cv.Mean[cv.Min]+cv.SE[cv.Min] })
	if cv.Min != model.Selected { // these describe the library's choice
		cv.Votes, cv.OutOfFold = nil, nil
	}
	model.Rule, model.Selected = riata.MinError, cv.Min
}

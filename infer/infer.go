// Package infer says which predictors to trust. A lasso's own choice cannot: it picks
// some predictors even from pure noise, and its coefficients are shrunk. Each [Method]
// here makes a promise about its errors, and its [Result] states that promise and what
// it rests on. docs/inference.md measures how well they hold.
//
// Results do not depend on the number of threads.
package infer

import (
	"cmp"
	"context"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/pipeline/request"
	"github.com/riata-solver/riata/internal/pipeline/selection"
)

// A Method is a way to judge predictors.
type Method string

// The methods.
const (
	// Stability selection notes the first predictors to enter the path on random halves
	// of the rows, and selects those that nearly always do. It takes every family, and groups.
	Stability Method = "stability"
	// Debiased corrects a lasso's coefficients for their shrinkage, and gives intervals and p-values.
	Debiased Method = "debiased"
	// Split selects on one half of the rows and tests on the other, many times over.
	Split Method = "split"
	// Classical gives the intervals and p-values of the fit with no penalty.
	Classical Method = "classical"
)

// An Adjustment allows for testing many predictors at once.
type Adjustment string

// The adjustments.
const (
	Holm              Adjustment = "holm" // bounds the chance of any false pick
	BenjaminiHochberg Adjustment = "bh"   // bounds the expected share of false picks
)

// Options say how to judge. The zero value is stability selection with at most one
// false pick expected. An option that the method does not use is refused.
type Options struct {
	// Method is Stability by default. With 0 as the only lambda, that default and
	// Debiased both become Classical.
	Method Method
	// Splits is how many times Stability and Split halve the rows, by default 50.
	Splits int
	// FalsePicks is how many Stability may expect to make, by default 1.
	FalsePicks float64
	// Level is the confidence of the intervals, by default 0.95. A predictor is
	// selected if its adjusted p-value is at most 1 - Level.
	Level float64
	// Adjustment, for Debiased and Classical, is Holm by default.
	Adjustment Adjustment
	// References lists columns to hold at 0 sooner than others, where a fit with no penalty
	// cannot have all: one of the dummies of a category, say. Otherwise it is the last.
	References []int
	// Selection, if set, chooses the lambda of the fit that Debiased corrects. By default
	// that of a plain lasso follows the noise, and any other is cross-validated.
	// Stability takes FoldBy alone, and keeps the rows that share a label in one half.
	Selection riata.Selection
}

// Run judges the predictors of a model. For Stability and Split, model.MaxFeatures is
// how many to select on each half, and model.Seed drives the halves. Errors are of the
// root's types, or that of ctx.
func Run(ctx context.Context, data riata.Data, model riata.Options, options Options) (_ *Result, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = message.Internal(cause)
		}
	}()
	m, err := options.settle(model)
	if err != nil {
		return nil, err
	}
	progress := model.Progress
	if model.Progress = nil; m.name == Classical {
		model.Lambdas = []float64{0}
	}
	checked, err := request.Check(data, model, options.Selection)
	if err != nil {
		return nil, err
	}
	team := parallel.NewTeam(model.Threads)
	defer team.Close()
	s := &study{Request: checked, options: options, team: team, meter: &selection.Meter{Report: progress}}
	if err := s.prepare(ctx, m); err != nil {
		return nil, err
	}
	if err := cmp.Or(m.run(s, ctx), ctx.Err()); err != nil {
		return nil, err
	}
	s.result.Notes = message.Spell(ctx, s.notes...)
	return s.result, nil
}

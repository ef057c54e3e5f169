package riata

import (
	"context"

	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/pipeline/request"
	"github.com/riata-solver/riata/internal/pipeline/sample"
	"github.com/riata-solver/riata/internal/pipeline/selection"
)

// FitPath solves the problem at every lambda. If ctx ends first, it returns ctx's error.
func FitPath(ctx context.Context, data Data, options Options) (*Path, error) {
	return pathOf(fitData(ctx, data, options, nil))
}

// Fit solves the path and chooses a lambda. With a single lambda or a Bound, and
// the zero Selection, it makes just that fit.
func Fit(ctx context.Context, data Data, options Options, how Selection) (*Model, error) {
	return fitData(ctx, data, options, &how)
}

// fitData makes no choice of lambda if how is nil.
func fitData(ctx context.Context, data Data, options Options, how *Selection) (_ *Model, err error) {
	defer recoverAsError(&err)
	job, err := jobFor(data, options, how)
	if err != nil {
		return nil, err
	}
	choice, err := job.FitRows(ctx, data.matrix(), data.response())
	if err != nil {
		return nil, err
	}
	model := newModel(ctx, choice)
	model.Path.Baseline = newBaseline(choice, data)
	return model, nil
}

// jobFor checks the data, but for the cells of X, and the request.
func jobFor(data Data, options Options, how *Selection) (*selection.Job, error) {
	f, err := options.family()
	if err != nil {
		return nil, err
	}
	outputs, err := data.check(f)
	if err != nil {
		return nil, err
	}
	_, features := data.X.Dims()
	return newJob(options, how, f, features, outputs)
}

func pathOf(model *Model, err error) (*Path, error) {
	if err != nil {
		return nil, err
	}
	return model.Path, nil
}

// Package infer checks its requests as Fit does, and the C interface fits by passes as a Spool does.
func init() {
	request.Check = func(data, options, how any) (request.Request, error) {
		d := data.(Data)
		job, err := jobFor(d, options.(Options), new(how.(Selection)))
		return request.Request{Job: job, X: d.matrix(), Response: d.response()}, err
	}
	request.CheckForPasses = func(options, how any) (family.Family, int, error) {
		return checkForPasses(options.(Options), how.(*Selection))
	}
	request.FitByPasses = func(ctx context.Context, rows *sample.Partitions, dealt bool, options, how any) (any, error) {
		return fitByPasses(ctx, rows, dealt, options.(Options), how.(*Selection))
	}
}

// Package complete fills in a partly observed matrix M with a low-rank one. It
// minimizes, over the matrix X and the row and column offsets a and b,
//
//	sum over observed (M_ij - mean - a_i - b_j - X_ij)^2 / 2
//	    + lambda nuclear_norm(X) + OffsetPenalty (|a|^2 + |b|^2) / 2
//
// where mean is that of the observed cells. Every fit comes with a duality gap.
// Results are the same on every run and at every thread count.
package complete

import (
	"context"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/parallel"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
)

// Fit completes m. Given one lambda it fits that. Otherwise it holds out a
// tenth of the cells, follows the lambdas downwards on the rest, and fits all
// cells at the one that predicted the held-out cells best.
//
// A fit that stops short of the tolerance is no error: check [Model.Converged].
func Fit(ctx context.Context, m Matrix, options Options) (*Model, error) {
	team := parallel.NewTeam(options.Threads)
	defer team.Close()
	s, err := start(ctx, team, m, options)
	if err != nil {
		return nil, err
	}
	var model *Model
	if len(s.options.Lambdas) == 1 || s.lambdaMax == 0 { // there is no choice, or nothing to explain
		model, err = s.fit(ctx, slices.Max(append(s.options.Lambdas, 0)))
	} else {
		model, err = s.fitBest(ctx, s.newSearch())
	}
	if err != nil {
		return nil, err
	}
	s.options.report(len(model.Validation)+1, len(model.Validation)+1)
	return model, nil
}

// FitPath fits all cells of m at each of options.Lambdas, in decreasing order,
// starting each fit from the one before.
func FitPath(ctx context.Context, m Matrix, options Options) ([]*Model, error) {
	if len(options.Lambdas) == 0 {
		return nil, message.BadOption(setting.Lambdas, "a path needs at least one")
	}
	team := parallel.NewTeam(options.Threads)
	defer team.Close()
	s, err := start(ctx, team, m, options)
	if err != nil {
		return nil, err
	}
	models := make([]*Model, len(s.options.Lambdas))
	for k, lambda := range s.options.Lambdas {
		if models[k], err = s.fit(ctx, lambda); err != nil {
			return nil, err
		}
		s.options.report(k+1, len(models))
	}
	return models, nil
}

func start(ctx context.Context, team *parallel.Team, m Matrix, options Options) (*solver, error) {
	options, err := options.resolved()
	if err != nil {
		return nil, err
	}
	if err := m.check(); err != nil {
		return nil, err
	}
	return newSolver(ctx, newProblem(team, m, !options.NoCenter), options)
}

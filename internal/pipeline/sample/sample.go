// Package sample holds data that is divided into folds, as [Rows], as their
// cross-products or as [Partitions], and gives each fit its standardized [Training] set.
package sample

import (
	"context"

	"github.com/riata-solver/riata/internal/arithmetic/parallel"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/linear"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/pipeline/plan"
	"github.com/riata-solver/riata/internal/solver/engine"
)

// A Sample is data divided into folds.
type Sample interface {
	// FoldLabels returns what the user calls each fold.
	FoldLabels() []int
	// Train returns the data without one fold, or all of it for NoFold. Once the
	// latter has returned, calls may be concurrent.
	Train(ctx context.Context, team *parallel.Team, p *plan.Plan, fold int) (*Training, error)
	// Score measures solutions on one fold.
	Score(ctx context.Context, team *parallel.Team, p *plan.Plan, solutions []linear.Solution, fold int, m family.Measure) (Scores, error)
	// Rows returns the rows, or nil if they are not at hand.
	Rows() *Rows
	// EachFold runs the work of all folds side by side, each with a team of its own.
	EachFold(team *parallel.Team, work func(team *parallel.Team, fold int))
}

// An Observed sample has the response of some rows at hand, if not of all.
type Observed interface {
	Sample
	Observed() *family.Response
	// EachLink is [linear.EachLink] for those rows.
	EachLink(ctx context.Context, team *parallel.Team, p *plan.Plan, solutions []linear.Solution, visit func(k int, eta []float64)) error
}

// NoFold is the fold to leave out for a fit to all the data.
const NoFold = -1

// Scores are a fold's, one for each solution.
type Scores struct {
	Values []float64
	// Weight is that of the fold among the others.
	Weight float64
	// Unscored, if there are no Values, says why.
	Unscored message.Text
}

// A Training is the data of one fit, in the form that solvers take.
type Training struct {
	// Problem has everything but the penalty.
	Problem engine.Problem
	// NewLoss returns a loss like the problem's, but with its own memory of the last evaluation.
	NewLoss func() family.Loss
	// Present is that of family.Posed.
	Present []int
	// Observed holds the columns of the response, on the rows of Problem.X.
	Observed [][]float64

	Count      family.Count
	UsesOffset bool
	// Centered says whether Problem.X is centred. Means and ResponseMeans are what
	// has been taken out of the columns and of the responses; the latter may be nil.
	Centered             bool
	Means, ResponseMeans []float64
}

package sample

import (
	"context"

	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/linear"
	"github.com/riata-solver/riata/internal/pipeline/folds"
	"github.com/riata-solver/riata/internal/pipeline/plan"
	"github.com/riata-solver/riata/internal/solver/engine"
)

// Rows is the data as it was given.
type Rows struct {
	X        *matrix.Matrix
	Response *family.Response
	Folds    folds.Division
	source   *matrix.Source
}

// NewRows returns the sample of a response that has been checked.
func NewRows(x *matrix.Matrix, r *family.Response, division folds.Division) *Rows {
	return &Rows{X: x, Response: r, Folds: division, source: matrix.NewSource(x)}
}

// With returns the same matrix with other weights or folds. The two share its copies and caches.
func (s *Rows) With(r *family.Response, division folds.Division) *Rows {
	return &Rows{X: s.X, Response: r, Folds: division, source: s.source}
}

// FoldLabels implements Sample.
func (s *Rows) FoldLabels() []int { return s.Folds.Labels }

// Rows implements Sample.
func (s *Rows) Rows() *Rows { return s }

// EachFold implements Sample.
func (s *Rows) EachFold(team *parallel.Team, work func(*parallel.Team, int)) {
	s.EachFit(team, len(s.Folds.Labels), work)
}

// EachFit is EachFold for any count of fits to these rows, or to those that [Rows.With] gives.
func (s *Rows) EachFit(team *parallel.Team, count int, work func(team *parallel.Team, k int)) {
	s.source.EachFold(team, count, work)
}

// Observed implements Observed.
func (s *Rows) Observed() *family.Response { return s.Response }

// EachLink implements Observed.
func (s *Rows) EachLink(_ context.Context, team *parallel.Team, _ *plan.Plan, solutions []linear.Solution, visit func(int, []float64)) error {
	linear.EachLink(team, s.X, nil, solutions, visit)
	return nil
}

// Train implements Sample. It leaves a fold out by giving its rows weight 0, so X is never copied.
func (s *Rows) Train(ctx context.Context, team *parallel.Team, p *plan.Plan, fold int) (*Training, error) {
	r := s.Response
	if fold != NoFold {
		r = s.Folds.Training(r, fold)
	}
	if err := p.Family.CheckInformative(r, p.Outputs); err != nil {
		return nil, err
	}
	x, err := matrix.NewView(team, s.source, matrix.Standardization{Weights: r.Shares(), Center: !p.NoIntercept, Scale: !p.NoStandardize})
	if err != nil {
		return nil, linear.BlameX(err)
	}
	setup := family.Setup{Outputs: p.Outputs, Intercept: !p.NoIntercept, Team: team}
	posed := p.Family.Pose(r, setup)
	t := &Training{
		Problem: engine.Problem{X: x, Loss: posed.Loss, Intercept: !p.NoIntercept && !p.Family.Traits().LeastSquares, Negligible: posed.Negligible},
		NewLoss: func() family.Loss { return p.Family.Pose(r, setup).Loss }, Present: posed.Present, Observed: r.Columns(),
		Count: r.Count(), UsesOffset: r.Offset != nil, Centered: !p.NoIntercept, Means: x.Mean, ResponseMeans: posed.Means,
	}
	return t, t.screen(ctx, p)
}

// Score implements Sample.
func (s *Rows) Score(_ context.Context, team *parallel.Team, p *plan.Plan, solutions []linear.Solution, fold int, m family.Measure) (Scores, error) {
	scorer := family.NewFoldScorer(p.Family, s.Folds.Known(s.Response, fold), s.Folds.Rows(s.Response, fold), p.Outputs, m)
	if scorer.Score == nil {
		return Scores{Unscored: scorer.Unscored}, nil
	}
	scores := Scores{Values: make([]float64, len(solutions)), Weight: scorer.Weight}
	linear.EachLink(team, s.X, scorer.Rows, solutions, func(k int, eta []float64) { scores.Values[k] = scorer.Score(eta) })
	return scores, nil
}

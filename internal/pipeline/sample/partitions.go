package sample

import (
	"context"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/parallel"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/linear"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/pipeline/plan"
	"github.com/riata-solver/riata/internal/solver/engine"
	"github.com/riata-solver/riata/internal/solver/passes"
	"github.com/riata-solver/riata/internal/solver/sums"
)

// Partitions are rows that are not at hand, but answer queries with sums.
type Partitions struct {
	Census   *sums.Census
	Exchange *passes.Exchange
}

// FoldLabels implements Sample.
func (s *Partitions) FoldLabels() []int { return s.Census.Labels() }

// Rows implements Sample.
func (*Partitions) Rows() *Rows { return nil }

// EachFold implements Sample. The folds share their passes.
func (s *Partitions) EachFold(team *parallel.Team, work func(*parallel.Team, int)) {
	s.Exchange.Together(team, len(s.Census.Counts), func(fold int) { work(nil, fold) })
}

// Observed implements Observed.
func (s *Partitions) Observed() *family.Response {
	r, _ := s.Census.Response(func(row *sums.Row) bool { return row.Sampled })
	return r
}

// Count returns that of the rows without one fold, or of all for NoFold.
func (s *Partitions) Count(fold int) (count family.Count) {
	for other, label := range s.FoldLabels() {
		if other != fold {
			count.Merge(s.Census.Counts[label])
		}
	}
	return count
}

// pose returns the rows of the fit without a fold, and its family as posed on those that the census has kept.
func (s *Partitions) pose(p *plan.Plan, fold int) (which sums.Rows, posed family.Posed, err error) {
	which = sums.Rows{Features: p.Features, Family: p.Family.Traits().Name, Parameters: p.Family.Parameters(), Outputs: p.Outputs,
		Holds: fold != NoFold, Weight: s.Count(fold).Weight}
	if which.Holds {
		which.Held = s.FoldLabels()[fold]
	}
	kept, _ := s.Census.Response(func(row *sums.Row) bool { return row.Weight > 0 && (!which.Holds || row.Fold != which.Held) })
	if err := p.Family.CheckInformative(kept, p.Outputs); err != nil {
		return which, posed, err
	}
	posed = p.Family.Pose(kept, family.Setup{Outputs: p.Outputs, Intercept: !p.NoIntercept})
	which.Means, which.Present = posed.Means, posed.Present
	return which, posed, nil
}

// Train implements Sample.
func (s *Partitions) Train(ctx context.Context, _ *parallel.Team, p *plan.Plan, fold int) (*Training, error) {
	which, posed, err := s.pose(p, fold)
	if err != nil {
		return nil, err
	}
	rows, stored := &passes.Rows{Loss: posed.Loss, Exchange: s.Exchange, Which: which}, 0
	for label, count := range s.Census.Weighted {
		if !which.Holds || label != which.Held {
			stored += count
		}
	}
	x, err := rows.Measure(ctx, float64(stored), !p.NoIntercept, !p.NoStandardize)
	if err != nil {
		return nil, err
	}
	return &Training{
		Problem: engine.Problem{X: x, Loss: rows, Intercept: !p.NoIntercept, Negligible: posed.Negligible},
		NewLoss: func() family.Loss { return rows }, Present: posed.Present,
		Count: s.Count(fold), UsesOffset: s.Census.Offset, Centered: !p.NoIntercept, Means: x.Mean, ResponseMeans: posed.Means,
	}, nil
}

// Score implements Sample. As in memory, it skips the rows of a class that no other fold has.
func (s *Partitions) Score(ctx context.Context, _ *parallel.Team, p *plan.Plan, solutions []linear.Solution, fold int, m family.Measure) (scores Scores, err error) {
	which, _, err := s.pose(p, fold)
	if err != nil {
		return scores, err
	}
	err = s.Exchange.Each(ctx, sums.Query{Kind: sums.Score, Rows: which, Measure: m}, solutions, func(q *sums.Query, answer []float64, _ int) {
		weight, totals := q.Scores(answer)
		for _, total := range totals {
			scores.Weight, scores.Values = weight, append(scores.Values, total/weight)
		}
	})
	if scores.Weight == 0 {
		scores = Scores{Unscored: message.New("a score needs a row whose class is in other folds too")}
	}
	return scores, err
}

// EachLink implements Observed.
func (s *Partitions) EachLink(ctx context.Context, _ *parallel.Team, p *plan.Plan, solutions []linear.Solution, visit func(int, []float64)) error {
	which, _, err := s.pose(p, NoFold)
	if err != nil {
		return err
	}
	return s.Exchange.Each(ctx, sums.Query{Kind: sums.Link, Rows: which, Sample: sums.SampleOf(s.Census.Rows)}, solutions, func(q *sums.Query, answer []float64, first int) {
		for k, eta := range slices.Collect(q.Links(answer)) {
			visit(first+k, eta)
		}
	})
}

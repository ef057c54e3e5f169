package infer

import (
	"context"
	"errors"
	"slices"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
	"github.com/riata-solver/riata/internal/pipeline/folds"
	"github.com/riata-solver/riata/internal/pipeline/path"
	"github.com/riata-solver/riata/internal/pipeline/plan"
	"github.com/riata-solver/riata/internal/pipeline/sample"
	"github.com/riata-solver/riata/internal/solver/homotopy"
)

// leastToHalve is the fewest rows that are worth halving.
const leastToHalve = 8

// A splitting is one division of the rows into two halves. A half gives the other's
// rows weight 0, so that all share the matrix and its 8-bit copy.
type splitting struct {
	*study
	team   *parallel.Team
	halves [2]*family.Response
	// wide, if set, takes the place of the engine.
	wide *homotopy.Rows
}

// eachSplit runs work on every random split, side by side, and returns the results in order.
func eachSplit[T any](ctx context.Context, s *study, work func(*splitting) (T, error)) ([]T, error) {
	count, dealer := s.options.Splits, s.newDealer()
	wide := s.wideRows()
	results, failures := make([]T, count), make([]error, count)
	s.meter.Total, s.result.Splits = count, count
	s.rows.EachFit(s.team, count, func(team *parallel.Team, k int) {
		if failures[k] = ctx.Err(); failures[k] != nil {
			return
		}
		split := &splitting{study: s, wide: wide, team: team}
		if split.halves, failures[k] = dealer.halve(k); failures[k] == nil {
			results[k], failures[k] = work(split)
		}
		s.meter.Advance(1)
	})
	for _, err := range failures {
		if err != nil {
			return nil, s.blameHalf(err)
		}
	}
	return results, nil
}

// wideRows returns a copy of the rows for the plain Gaussian lasso on wide dense data, and
// otherwise nil. A half's short path would there cost the engine less than its setup does.
func (s *study) wideRows() *homotopy.Rows {
	const mostCells = 1 << 25
	p, x := s.plan, s.whole.Problem.X
	unlimited := p.Solving.Solver == "" || p.Solving.Solver == string(riata.Auto)
	unlimited = unlimited && p.Solving.MaxIterations == 0 && p.Solving.TimeLimit == 0 && !p.Penalty.Limited()
	if !unlimited || !s.plainLasso() || !p.SingleSquares() || p.NoIntercept || slices.Contains(p.Penalty.Factors, 0) ||
		x.Sparse() || x.Cols < x.Rows || x.Cols > mostCells/x.Rows {
		return nil
	}
	return homotopy.NewRows(x)
}

// blameHalf says that a refusal is of half the rows, since all of them have passed.
func (s *study) blameHalf(err error) error {
	refusal, refused := errors.AsType[*message.Refusal](err)
	if !refused || refusal.Kind == message.OfOption {
		return err
	}
	amended := *refusal
	if refusal.Kind == message.OfClasses {
		amended.Counts = s.Response.ClassCounts(s.plan.Outputs)
	}
	return message.Blame(amended.Err(), message.New("there are too few rows to halve: in one half"))
}

// train returns the training set of half 0 or half 1.
func (p *splitting) train(ctx context.Context, with *plan.Plan, which int) (*sample.Training, error) {
	return p.rows.With(p.halves[which], folds.Division{}).Train(ctx, p.team, with, sample.NoFold)
}

// pick returns the first candidates to enter the path on one half.
func (p *splitting) pick(ctx context.Context, which int, c candidates, count int) (picked []int, converged bool, err error) {
	if half := p.halves[which]; p.wide != nil {
		ratio := path.MinRatio(p.plan, half.Count())
		return vector.Pick(c.of, p.wide.Entrants(half.LessOffset()[0], half.Shares(), count, ratio)), true, nil
	}
	data, err := p.train(ctx, p.plan, which)
	if err != nil {
		return nil, false, err
	}
	q, err := path.NewProblem(ctx, p.plan, data)
	if err != nil {
		return nil, false, err
	}
	return path.Entrants(ctx, q, c.of, count)
}

// candidates are what can enter a path: the penalized columns that vary, or their groups.
type candidates struct {
	// of gives each column's candidate, or -1.
	of    []int
	count int
	// forced lists the unpenalized columns that vary.
	forced []int
}

// candidates takes the columns of each group, or nil to make each column a candidate.
func (s *study) candidates(groups [][]int) (candidates, error) {
	c := candidates{of: slices.Repeat([]int{-1}, s.plan.Features)}
	if !s.plan.Penalty.Selects() {
		return c, message.BadOption(setting.Penalty, "%s needs one that selects, and this keeps every predictor", setting.Method.To(s.options.Method))
	}
	if groups == nil {
		groups = slices.Collect(slices.Chunk(s.varying, 1))
	}
	for _, members := range groups {
		next := c.count
		for _, j := range members {
			switch {
			case s.whole.Problem.X.Scale[j] == 0:
			case s.plan.Penalty.Factor(j) == 0:
				c.forced = append(c.forced, j)
			default:
				c.of[j], c.count = next, next+1
			}
		}
	}
	return c, nil
}

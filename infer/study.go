package infer

import (
	"context"
	"math"
	"slices"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
	"github.com/riata-solver/riata/internal/pipeline/folds"
	"github.com/riata-solver/riata/internal/pipeline/plan"
	"github.com/riata-solver/riata/internal/pipeline/request"
	"github.com/riata-solver/riata/internal/pipeline/sample"
	"github.com/riata-solver/riata/internal/pipeline/selection"
)

// A study is the state of one call of Run.
type study struct {
	request.Request
	options Options
	team    *parallel.Team
	meter   *selection.Meter

	// unscreened is the plan with all the columns.
	plan, unscreened *plan.Plan
	rows             *sample.Rows
	// whole is the training set of all the rows, and varying lists its columns that are not constant.
	whole   *sample.Training
	varying []int

	result *Result
	notes  []message.Text
}

// prepare checks that the method serves the family, and measures the columns.
func (s *study) prepare(ctx context.Context, m method) (err error) {
	s.plan = s.Job.Plan()
	switch traits := s.plan.Family.Traits(); {
	case m.fits == nil:
	case !m.fits(traits):
		return message.BadOption(setting.Method, "%s is for the %s family; %s takes any", m.name, family.Listed(m.fits), Stability)
	case s.plan.Outputs > 1:
		return message.BadOption(setting.Method, "%s takes one response; %s takes several", m.name, Stability)
	}
	if slices.ContainsFunc(s.options.References, func(j int) bool { return j < 0 || j >= s.plan.Features }) {
		return message.BadOption(setting.References, "%v are not all among the %d columns", s.options.References, s.plan.Features)
	}
	s.rows = sample.NewRows(s.X, s.Response, folds.Division{})
	s.unscreened = new(*s.plan)
	s.unscreened.Screen = 0
	if s.whole, err = s.rows.Train(ctx, s.team, s.unscreened, sample.NoFold); err != nil {
		return err
	}
	if err := s.settle(ctx); err != nil {
		return err
	}
	s.varying = vector.Support(s.whole.Problem.X.Scale)
	switch constant := s.plan.Features - len(s.varying); {
	case len(s.varying) == 0:
		return message.BadData(setting.X, -1, -1, "every predictor is constant, so there is none to judge")
	case constant > 0:
		s.note("%d of the %d predictors cannot be judged, being constant", constant, s.plan.Features)
	}
	if s.whole.Count.Repeats() && s.options.Selection.FoldBy == nil {
		s.note("the weights are whole numbers, so each counts as that many independent rows")
	}
	s.result = &Result{Method: m.name, Family: riata.Family(s.plan.Family.Traits().Name),
		Observations: s.whole.Count.Observations(), Selected: []int{}, Converged: true}
	return nil
}

// settle gives the family's parameters their values, from all the rows. Every half shares them.
func (s *study) settle(ctx context.Context) (err error) {
	if s.Job, s.notes, err = s.Job.Settled(ctx, s.team, s.rows); err != nil || family.Settled(s.plan.Family) {
		return err
	}
	s.plan = s.Job.Plan()
	s.unscreened.Family = s.plan.Family
	s.whole, err = s.rows.Train(ctx, s.team, s.unscreened, sample.NoFold)
	return err
}

func (s *study) note(format string, args ...any) {
	s.notes = append(s.notes, message.New(format, args...))
}

// independentRows counts those of positive weight, with their repeats. A row of several trials is one.
func independentRows(r *family.Response) int {
	if r.Trials != nil {
		return len(r.Weighted())
	}
	return int(min(r.Count().Observations(), math.MaxInt32))
}

// needRows refuses fewer independent rows than the least.
func (s *study) needRows(least int) error {
	if rows := independentRows(s.Response); rows < least {
		return message.BadData(setting.X, -1, -1, "%s needs at least %d rows, not %d", setting.Method.To(s.options.Method), least, rows)
	}
	return nil
}

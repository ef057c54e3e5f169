package selection

import (
	"context"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/parallel"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/penalty"
	"github.com/riata-solver/riata/internal/pipeline/path"
	"github.com/riata-solver/riata/internal/pipeline/plan"
	"github.com/riata-solver/riata/internal/pipeline/sample"
)

// Settled returns the job with a value for each of its family's parameters. All
// lambdas and folds share it, so that their losses can be compared. The notes
// are about those, and about the offset.
func (j *Job) Settled(ctx context.Context, team *parallel.Team, rows sample.Observed) (*Job, []message.Text, error) {
	job, given, r := *j, j.plans[0].Family, rows.Observed()
	f, notes := family.Settle(given, r), family.OffsetAdvice(given, r)
	if guess, ok := f.(family.Estimable); ok && !family.Settled(given) {
		e := estimator{team: team, rows: rows, response: r, plan: *j.plans[0], latest: family.Estimate{Family: guess}}
		if err := e.run(ctx, len(j.plans)); err != nil {
			return nil, nil, err
		}
		if f = e.latest.Family; e.latest.Note.String() != "" {
			notes = append(notes, e.latest.Note)
		}
	}
	job.plans = nil
	for _, p := range j.plans {
		copied := *p
		copied.Family = f
		job.plans = append(job.plans, &copied)
	}
	return &job, notes, nil
}

// An estimator finds a family's parameter by maximum likelihood, along with the
// coefficients of one fit: the job's, if it has just one, and otherwise the
// unpenalized fit on the columns of the lasso with the least BIC.
type estimator struct {
	team     *parallel.Team
	rows     sample.Observed
	response *family.Response // of the rows that are observed
	plan     plan.Plan
	latest   family.Estimate
}

const (
	pilotLambdas = 20
	// The pilot takes at most this share of a column for each row, or BIC would favour an exact fit.
	pilotShare = 0.25
	// The parameter is all but orthogonal to the coefficients, so a few rounds usually do.
	maxRounds, estimateAccuracy = 100, 1e-7
)

func (e *estimator) run(ctx context.Context, settings int) error {
	if settings*len(e.plan.Relaxes)*e.plan.Grid.Length() > 1 {
		if err := e.chooseColumns(ctx); err != nil {
			return err
		}
	}
	for range maxRounds {
		solved, err := e.solve(ctx)
		if err != nil {
			return err
		}
		before := e.latest.Value
		e.plan.Solving.WarmStart = &solved.Solutions[0]
		err = e.rows.EachLink(ctx, e.team, &e.plan, solved.Solutions[:1], func(_ int, eta []float64) { e.latest = e.latest.Family.Estimate(e.response, eta) })
		if err != nil || math.Abs(e.latest.Value-before) <= estimateAccuracy*before {
			return err
		}
		if e.plan.Solving.OutOfTime() {
			break
		}
	}
	e.latest.Note = message.New("the estimate of %s was still changing at %.6g, which the fit uses", e.latest.Setting, e.latest.Value)
	return nil
}

func (e *estimator) solve(ctx context.Context) (*path.Path, error) {
	e.plan.Family = e.latest.Family
	data, err := e.rows.Train(ctx, e.team, &e.plan, sample.NoFold)
	if err != nil {
		return nil, err
	}
	q, err := path.NewProblem(ctx, &e.plan, data)
	if err != nil {
		return nil, err
	}
	paths, err := path.Solve(ctx, q, path.Request{Progress: func(int, int) {}})
	if err != nil {
		return nil, err
	}
	return paths[0], nil
}

// chooseColumns follows a short lasso path, and leaves the plan of the refit of its best solution.
func (e *estimator) chooseColumns(ctx context.Context) error {
	p, count := &e.plan, e.response.Count().Observations()
	p.Penalty = plan.Penalty{Kind: penalty.Kinds[0], Factors: p.Penalty.Factors, Lower: p.Penalty.Lower, Upper: p.Penalty.Upper}
	p.Grid, p.Relaxes = plan.Grid{Count: pilotLambdas, Scaling: p.Grid.Scaling, MaxFeatures: 1 + int(pilotShare*count)}, []float64{0}
	for _, factor := range p.Penalty.Factors {
		if factor == 0 {
			p.Grid.MaxFeatures++
		}
	}
	p.NoStandardize, p.Solving.WarmStart = false, nil
	pilot, err := e.solve(ctx)
	if err != nil {
		return err
	}
	least, previous, best := math.Inf(1), e.latest, &pilot.Solutions[0]
	err = e.rows.EachLink(ctx, e.team, p, pilot.Solutions, func(k int, eta []float64) {
		previous = previous.Family.Estimate(e.response, eta)
		if bic := previous.Misfit + math.Log(count)*float64(len(pilot.Solutions[k].Index)); bic < least {
			least, e.latest, best = bic, previous, &pilot.Solutions[k]
		}
	})
	p.Penalty.Factors = slices.Repeat([]float64{math.Inf(1)}, p.Features)
	for _, j := range best.Index {
		p.Penalty.Factors[j] = 0
	}
	p.Grid, p.Solving.WarmStart = plan.Grid{Lambdas: []float64{1}, Scaling: p.Grid.Scaling}, best
	return err
}

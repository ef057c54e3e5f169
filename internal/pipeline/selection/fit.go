package selection

import (
	"context"

	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
	"github.com/riata-solver/riata/internal/pipeline/folds"
	"github.com/riata-solver/riata/internal/pipeline/path"
	"github.com/riata-solver/riata/internal/pipeline/plan"
	"github.com/riata-solver/riata/internal/pipeline/sample"
	"github.com/riata-solver/riata/internal/solver/engine"
)

// FitRows runs the job on data in memory, whose response has been checked.
func (j *Job) FitRows(ctx context.Context, x *matrix.Matrix, r *family.Response) (*Choice, error) {
	team := parallel.NewTeam(j.plans[0].Solving.Threads)
	defer team.Close()
	rows := sample.NewRows(x, r, folds.Division{})
	if j.options.Nested {
		return j.fitNested(ctx, team, rows)
	}
	return j.fitRows(ctx, team, rows, j.Progress)
}

// fitRows divides the rows into folds, and fits them in the cheapest form that will do.
func (j *Job) fitRows(ctx context.Context, team *parallel.Team, all *sample.Rows, report func(done, total int)) (*Choice, error) {
	p := j.plans[0]
	if err := p.Family.CheckInformative(all.Response, p.Outputs); err != nil {
		return nil, err
	}
	divisions, notes, err := j.divisions(all.Response)
	if err != nil {
		return nil, err
	}
	j, remarks, err := j.Settled(ctx, team, all)
	if err != nil {
		return nil, err
	}
	t := task{notes: append(notes, remarks...), report: report, repeats: len(divisions)}
	rows := func(repeat int) *sample.Rows { return all.With(all.Response, divisions[repeat]) }
	if j.method.Accepts.CrossProducts && !j.options.LeaveOneOut && rows(0).CrossProductsPay(p) {
		t.sample = func(repeat int) (sample.Sample, error) { return rows(repeat).CrossProducts(ctx, team) }
		// Cross-products cannot certify a nearly exact fit, but the rows can.
		choice, err := j.fit(ctx, team, t)
		if err != nil || choice.Converged() || p.Solving.OutOfTime() {
			return choice, err
		}
	}
	t.sample = func(repeat int) (sample.Sample, error) { return rows(repeat), nil }
	return j.fit(ctx, team, t)
}

// A task is the data of one run of a job.
type task struct {
	// sample returns the data as divided for one of the repeats.
	sample  func(repeat int) (sample.Sample, error)
	repeats int
	// notes are about the folds and the family's parameters.
	notes  []message.Text
	report func(done, total int)
}

// fit solves every plan on the task's data, and chooses.
func (j *Job) fit(ctx context.Context, team *parallel.Team, t task) (*Choice, error) {
	s, err := t.sample(0)
	if err != nil {
		return nil, err
	}
	fits := 1
	if j.usesFolds() {
		fits += t.repeats * len(s.FoldLabels())
	}
	meter := &Meter{Report: t.report, Total: len(j.plans) * fits * j.plans[0].Grid.Length()}
	data, err := s.Train(ctx, team, j.plans[0], sample.NoFold)
	if err != nil {
		return nil, err
	}
	var paths []*path.Path // for each plan, one for each of its Relaxes
	for _, p := range j.plans {
		solved, err := j.solve(ctx, p, data, nil, meter)
		if err != nil {
			return nil, err
		}
		paths = append(paths, solved...)
	}
	for _, p := range paths {
		p.Notes = append(p.Notes, t.notes...)
	}
	switch o := j.options; {
	case o.Rule == "":
		return &Choice{Path: paths[0]}, nil
	case !o.Rule.Validates():
		return chooseByCriterion(paths[0], o.Rule), nil
	case o.LeaveOneOut:
		return j.chooseByLeaveOneOut(ctx, team, paths[0], s.Rows())
	case o.FoldScores != nil:
		return j.chooseByScores(paths[0]), nil
	}
	return j.chooseByFolds(ctx, team, t, s, paths, meter)
}

// solve follows one plan: for a fold at the given lambdas, and otherwise at its own.
func (j *Job) solve(ctx context.Context, p *plan.Plan, data *sample.Training, foldLambdas []float64, meter *Meter) ([]*path.Path, error) {
	q, err := path.NewProblem(ctx, p, data)
	if err != nil {
		return nil, err
	}
	request := path.Request{FoldLambdas: foldLambdas, Progress: meter.Part(p.Grid.Length()), Observe: j.Observe}
	if request.KeepSpectrum, err = j.needsSpectrum(p, q); err != nil {
		return nil, err
	}
	paths, err := path.Solve(ctx, q, request)
	if err == nil {
		request.Progress(1, 1) // in case it ended early
	}
	return paths, err
}

// needsSpectrum reports whether the choice rests on ridge's hat matrix.
func (j *Job) needsSpectrum(p *plan.Plan, q *path.Problem) (bool, error) {
	const which = "gaussian ridge with no limits or unpenalized columns, and at most %d rows or columns"
	o := j.options
	switch byCriterion := o.Rule != "" && !o.Rule.Validates(); {
	case q.HasSpectrum():
		return o.LeaveOneOut || byCriterion, nil
	case o.LeaveOneOut:
		return false, message.BadOption(setting.LeaveOneOut, "the exact formula holds for "+which+"; otherwise set %s to the number of rows", engine.MaxSpectrum, setting.Folds)
	case byCriterion && !p.Penalty.Selects():
		return false, message.BadOption(setting.Rule, "%s needs degrees of freedom, which are known for penalties that select and for "+which, o.Rule, engine.MaxSpectrum)
	}
	return false, nil
}

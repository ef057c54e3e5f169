package selection

import (
	"cmp"
	"context"
	"slices"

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
	p := j.plans[0]
	if err := p.Family.CheckInformative(r, p.Outputs); err != nil {
		return nil, err
	}
	division, err := j.divide(r)
	if err != nil {
		return nil, err
	}
	team := parallel.NewTeam(p.Solving.Threads)
	defer team.Close()
	rows := sample.NewRows(x, r, division)
	if j.method.Accepts.CrossProducts && !j.options.LeaveOneOut && rows.CrossProductsPay(p) {
		products, err := rows.CrossProducts(ctx, team)
		if err != nil {
			return nil, err
		}
		// Cross-products cannot certify a nearly exact fit, but the rows can.
		choice, err := j.fit(ctx, team, products)
		if err != nil || choice.Converged() || p.Solving.OutOfTime() {
			return choice, err
		}
	}
	return j.fit(ctx, team, rows)
}

// fit solves every plan on the sample, and chooses.
func (j *Job) fit(ctx context.Context, team *parallel.Team, s sample.Sample) (*Choice, error) {
	fits := 1
	if j.usesFolds() {
		fits += len(s.FoldLabels())
	}
	meter := &progress{report: j.Progress, total: len(j.plans) * fits * j.plans[0].Grid.Length()}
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
		p.Notes = append(p.Notes, j.notes...)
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
	return j.chooseByFolds(ctx, team, s, paths, meter)
}

// solve follows one plan: for a fold at the given lambdas, and otherwise at its own.
func (j *Job) solve(ctx context.Context, p *plan.Plan, data *sample.Training, foldLambdas []float64, meter *progress) ([]*path.Path, error) {
	q, err := path.NewProblem(ctx, p, data)
	if err != nil {
		return nil, err
	}
	request := path.Request{FoldLambdas: foldLambdas, Progress: meter.part(p.Grid.Length()), Observe: j.Observe}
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

// divide assigns the rows to folds, if the job uses any.
func (j *Job) divide(r *family.Response) (d folds.Division, err error) {
	if !j.usesFolds() {
		return d, nil
	}
	p := j.plans[0]
	if j.options.FoldOf != nil {
		d, err = folds.Labelled(r, j.options.FoldOf)
	} else {
		var count int
		count, j.notes, err = folds.Count(j.options.Folds, len(r.Weighted()))
		if err == nil {
			d = folds.Random(r, p.Family.Strata(r), count, p.Solving.Seed)
		}
	}
	if err != nil {
		return d, err
	}
	return d, cmp.Or(checkSeveral(d.Labels), checkClasses(p, r, d))
}

func checkSeveral(labels []int) error {
	if len(labels) < 2 {
		return message.BadOption(setting.FoldOf, "cross-validation needs at least 2 folds, and every row is in the same one")
	}
	return nil
}

// checkClasses refuses folds that would leave a fit with one class, or in which most
// classes could never be predicted, as when the response is really a number.
func checkClasses(p *plan.Plan, r *family.Response, d folds.Division) error {
	if !p.Family.Traits().Target.Classifies() {
		return nil
	}
	counts := r.ClassCounts(p.Outputs)
	lastFold, spread := slices.Repeat([]int{sample.NoFold}, len(counts)), make([]bool, len(counts))
	for _, i := range r.Weighted() {
		class := int(r.Y[i])
		spread[class] = spread[class] || lastFold[class] != sample.NoFold && lastFold[class] != d.Of[i]
		lastFold[class] = d.Of[i]
	}
	var shared, confined int
	for class, count := range counts {
		if spread[class] {
			shared++
		} else if count > 0 {
			confined++
		}
	}
	if shared < max(2, confined) {
		return message.BadClasses(counts, "cross-validation needs at least two classes, and half of all, to have rows in two or more folds")
	}
	return nil
}

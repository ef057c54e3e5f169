package selection

import (
	"cmp"
	"context"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/parallel"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/penalty"
	"github.com/riata-solver/riata/internal/model/setting"
	"github.com/riata-solver/riata/internal/pipeline/folds"
	"github.com/riata-solver/riata/internal/pipeline/plan"
	"github.com/riata-solver/riata/internal/pipeline/sample"
	"github.com/riata-solver/riata/internal/pipeline/solve"
	"github.com/riata-solver/riata/internal/solver/sums"
)

// CheckForPasses refuses what cannot be done from sums over the rows. It takes a request as
// [NewJob] does, but needs no shape, and returns how many random folds it would make, if any.
func CheckForPasses(p plan.Plan, options *Options) (randomFolds int, err error) {
	const needsRows = "%s needs all the rows at once, and a pass gives only sums over them; %s"
	const inMemory = "fit the rows in memory"
	o, traits := cmp.Or(options, &Options{}), p.Family.Traits()
	function := func(gamma float64) penalty.Penalty { // the plan's defaults are not filled in yet
		return p.Penalty.Kind.Function(*cmp.Or(p.Penalty.Alpha, new(1.0)), cmp.Or(gamma, p.Penalty.Kind.DefaultGamma, 1))
	}
	isConcave := func(gamma float64) bool { return function(gamma).Concavity() > 0 }
	method, err := solve.Find(p.Solving.Solver)
	switch {
	case err != nil:
		return 0, err
	case traits.Unsummable != "":
		return 0, message.BadOption(setting.Family, "%s cannot be fitted by passes over the rows, since %s; %s", traits.Name, traits.Unsummable, inMemory)
	case isConcave(p.Penalty.Gamma) || slices.ContainsFunc(o.Gammas, isConcave):
		return 0, message.BadOption(setting.Penalty, "%s is not convex here, and a fit by passes needs a duality gap; use adaptive, or %s", p.Penalty.Kind.Name, inMemory)
	case slices.Contains(Rules, o.Rule) && !o.Rule.Validates() && function(p.Penalty.Gamma).Threshold(1, 1) == 0:
		return 0, message.BadOption(setting.Rule, "%s needs degrees of freedom, which a fit by passes knows only for penalties that select; cross-validate", o.Rule)
	case !method.Accepts.Passes:
		return 0, message.BadOption(setting.Solver, needsRows, method.Name, "use auto")
	case p.Penalty.Orthonormalize:
		return 0, message.BadOption(setting.Orthonormalize, needsRows, "it", inMemory)
	case p.Screen > 0:
		return 0, message.BadOption(setting.Screen, needsRows, "it", message.New("%s also keeps a model small", setting.MaxFeatures))
	case o.Measure == family.AUC:
		return 0, message.BadOption(setting.Measure, needsRows, o.Measure, "use deviance")
	case o.Folds > sums.MaxFolds:
		return 0, message.BadOption(setting.Folds, "a fit by passes takes at most %d folds", sums.MaxFolds)
	}
	if err := cmp.Or(o.checkWithoutRows(needsRows), o.checkDivision()); err != nil || !chooses(options, &p.Grid) {
		return 0, err
	}
	if j := (Job{options: *o}); o.Rule == "" && o.FoldScores == nil || j.usesFolds() {
		return cmp.Or(o.Folds, folds.DefaultCount), nil
	}
	return 0, nil
}

// FitPartitions runs a job that has passed [CheckForPasses]. dealt says whether the folds are random.
func (j *Job) FitPartitions(ctx context.Context, rows *sample.Partitions, dealt bool) (choice *Choice, err error) {
	defer func() { // a failed pass is no fault of the fold that met it
		if err = cmp.Or(rows.Exchange.Err(), err); err != nil {
			choice = nil
		}
	}()
	t := task{sample: func(int) (sample.Sample, error) { return rows, nil }, repeats: 1, report: j.Progress}
	p := j.plans[0]
	kept, foldOf := rows.Census.Response(func(row *sums.Row) bool { return row.Weight > 0 })
	if err := p.Family.CheckInformative(kept, p.Outputs); err != nil {
		return nil, err
	}
	if j.usesFolds() {
		if t.notes, err = j.checkFolds(kept, foldOf, dealt); err != nil {
			return nil, err
		}
	}
	sampled, err := checkSample(p, rows)
	if err != nil {
		return nil, err
	}
	team := parallel.NewTeam(p.Solving.Threads)
	defer team.Close()
	j, remarks, err := j.Settled(ctx, team, rows)
	if err != nil {
		return nil, err
	}
	t.notes = slices.Concat(t.notes, remarks, sampled)
	return j.fit(ctx, team, t)
}

// checkSample notes if the family's parameter is to be estimated from only some of the rows, and refuses if those cannot tell.
func checkSample(p *plan.Plan, rows *sample.Partitions) ([]message.Text, error) {
	if family.Settled(p.Family) || sums.SampleOf(rows.Census.Rows).Stride == 1 {
		return nil, nil
	}
	r, parameter := rows.Observed(), p.Family.Traits().Settings[0]
	count := len(r.Weighted())
	if count == 0 || p.Family.CheckInformative(r, p.Outputs) != nil {
		return nil, message.BadOption(parameter, "a fit by passes estimates it from a sample of %d rows, and these say nothing of it; give a value", r.Rows())
	}
	return []message.Text{message.New("%s is estimated from a sample of %d rows", parameter, count)}, nil
}

// checkFolds takes the rows that a census has kept, which show every class of every fold.
func (j *Job) checkFolds(kept *family.Response, foldOf []int, dealt bool) (notes []message.Text, err error) {
	if dealt {
		_, notes, err = folds.Count(j.options.Folds, kept.Rows())
	} else if j.options.Folds != 0 {
		err = message.BadOption(setting.Folds, "give either %s or %s", setting.Folds, setting.FoldOf)
	}
	division, _ := folds.Labelled(kept, foldOf)
	return notes, cmp.Or(err, checkSeveral(division.Labels), checkClasses(j.plans[0], kept, division))
}

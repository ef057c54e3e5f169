package riata

import (
	"cmp"
	"context"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/parallel"
)

// FitPath solves the problem at every lambda. If ctx ends first, it returns ctx's error.
func FitPath(ctx context.Context, data Data, options Options) (*Path, error) {
	return pathOf(fitData(ctx, data, options, nil))
}

func pathOf(model *Model, err error) (*Path, error) {
	if err != nil {
		return nil, err
	}
	return model.Path, nil
}

// Fit solves the path and chooses a lambda. With a single lambda or a Bound, and
// the zero Selection, it makes just that fit.
func Fit(ctx context.Context, data Data, options Options, selection Selection) (*Model, error) {
	return fitData(ctx, data, options, &selection)
}

// fitData makes no choice of lambda if selection is nil.
func fitData(ctx context.Context, data Data, options Options, selection *Selection) (model *Model, err error) {
	defer recoverAsError(&err)
	outputs, err := data.check(cmp.Or(options.Family, Gaussian))
	if err != nil {
		return nil, err
	}
	_, features := data.X.Dims()
	j, err := newJob(options, selection, features, outputs)
	if err != nil {
		return nil, err
	}
	if err := data.checkInformative(j.plans[0].Family, outputs); err != nil {
		return nil, err
	}
	division, err := j.divide(&data)
	if err != nil {
		return nil, err
	}
	team := parallel.NewTeam(options.Threads)
	defer team.Close()
	rows := newRowSample(data, division)
	if rows.summaryPays(j.plans[0]) && !j.LeaveOneOut {
		summary, err := rows.summarize(ctx, team)
		if err != nil {
			return nil, err
		}
		// Cross-products cannot certify a nearly exact fit, but the rows can.
		model, err = j.run(ctx, team, summary, rows)
		if err != nil || model.Converged() || j.plans[0].outOfTime() {
			return model, err
		}
	}
	return j.run(ctx, team, rows, rows)
}

// A job is a checked request: the settings to try, and how to choose among
// their solutions.
type job struct {
	// Selection has its defaults filled in, and no Rule if there is no choice to make.
	Selection
	plans []*plan // one for each alpha and gamma
	notes []string
}

// A contender is one setting's path on all the data.
type contender struct {
	*Path
	trace *trace
	// By fold:
	foldPaths []*Path
	scores    [][]float64
}

// run fits every plan to the sample, and chooses. rows is nil if the sample's
// rows are not at hand.
func (j *job) run(ctx context.Context, team *parallel.Team, s sample, rows *rowSample) (*Model, error) {
	fits := 1
	if j.usesFolds() {
		fits += len(s.foldWeights())
	}
	first := j.plans[0]
	counter := &progress{report: first.Progress, total: len(j.plans) * fits * first.lambdaCount()}
	data, err := s.train(ctx, team, first, noFold)
	if err != nil {
		return nil, err
	}
	contenders := make([][]*contender, len(j.plans))
	for k, p := range j.plans {
		t, err := j.trace(ctx, p, data, nil, counter)
		if err != nil {
			return nil, err
		}
		counter.advance(fits * max(0, p.lambdaCount()-len(t.lambdas)))
		for _, path := range t.paths {
			path.Notes = append(path.Notes, j.notes...)
			contenders[k] = append(contenders[k], &contender{Path: path, trace: t})
		}
	}
	switch only := contenders[0][0]; {
	case j.Rule == "":
		return &Model{Path: only.Path}, nil
	case j.LeaveOneOut:
		return j.chooseByLeaveOneOut(ctx, team, only, rows)
	case !j.usesFolds():
		return j.chooseByCriterion(only), nil
	}
	if err := j.crossValidate(ctx, team, s, contenders, counter); err != nil {
		return nil, err
	}
	return j.chooseByFolds(team, slices.Concat(contenders...), s.foldWeights(), rows)
}

// trace solves one plan's path: for a fold at the given lambdas, and otherwise at its own.
func (j *job) trace(ctx context.Context, p *plan, data *training, lambdas []float64, counter *progress) (*trace, error) {
	q, err := newProblem(ctx, p, data)
	if err != nil {
		return nil, err
	}
	t := &trace{problem: q, relaxes: j.Relaxes, lambdas: lambdas, isFold: lambdas != nil, progress: counter}
	if t.needsSpectrum, err = j.needsSpectrum(q); err != nil {
		return nil, err
	}
	err = t.run(ctx)
	t.solver, t.refit = nil, refit{} // they hold most of the memory
	return t, err
}

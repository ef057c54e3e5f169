package selection

import (
	"cmp"
	"context"
	"math"

	"github.com/riata-solver/riata/internal/arithmetic/parallel"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
	"github.com/riata-solver/riata/internal/pipeline/folds"
	"github.com/riata-solver/riata/internal/pipeline/path"
	"github.com/riata-solver/riata/internal/pipeline/sample"
	"github.com/riata-solver/riata/internal/pipeline/solve"
)

// CheckForSummary refuses a request that needs the rows themselves, or other folds
// than the given number of random ones.
func CheckForSummary(f family.Family, solver string, o Options, randomFolds int) error {
	const needsRows = "%s needs the rows themselves, and only their cross-products are kept; %s"
	method, err := solve.Find(solver)
	switch {
	case err != nil:
		return err
	case !f.Traits().LeastSquares:
		return message.BadOption(setting.Family, needsRows, f.Traits().Name, "those serve the gaussian family")
	case !method.Accepts.CrossProducts:
		return message.BadOption(setting.Solver, needsRows, solver, "auto allows for their rounding in its certificate")
	case o.Measure == family.MAE:
		return message.BadOption(setting.Measure, needsRows, o.Measure, "use mse")
	case o.Folds != 0 && o.Folds != cmp.Or(randomFolds, folds.DefaultCount):
		return message.BadOption(setting.Folds, "the summary was made for %d folds, not %d", cmp.Or(randomFolds, folds.DefaultCount), o.Folds)
	}
	return o.checkWithoutRows(needsRows)
}

// checkWithoutRows refuses the ways to choose that need all the rows at hand. Its
// format takes what does, and what to do instead.
func (o *Options) checkWithoutRows(needsRows string) error {
	const inMemory = "fit the rows in memory"
	switch {
	case o.LeaveOneOut:
		return message.BadOption(setting.LeaveOneOut, needsRows, "it", message.New("use %s", setting.Folds))
	case o.FoldBy != nil:
		return message.BadOption(setting.FoldBy, needsRows, "it", message.New("give each cluster a fold with %s", setting.FoldOf))
	case o.FoldTime != nil:
		return message.BadOption(setting.FoldTime, needsRows, "it", inMemory)
	case o.TrainTest != nil:
		return message.BadOption(setting.TrainTest, needsRows, "it", inMemory)
	case o.Repeats > 1:
		return message.BadOption(setting.Repeats, needsRows, "it", inMemory)
	case o.Nested:
		return message.BadOption(setting.Nested, needsRows, "it", inMemory)
	case o.FoldOf != nil:
		return message.BadOption(setting.FoldOf, "give the labels along with each batch")
	}
	return nil
}

// FitSummary runs a job that has passed [CheckForSummary]. If the summary's folds are
// random, randomFolds points to how many were asked for.
func (j *Job) FitSummary(ctx context.Context, summary *sample.Summary, randomFolds *int) (choice *Choice, err error) {
	products := summary.CrossProducts()
	t := task{sample: func(int) (sample.Sample, error) { return products, nil }, repeats: 1, report: j.Progress}
	if j.usesFolds() {
		if randomFolds != nil && *randomFolds != 1 {
			_, t.notes, err = folds.Count(*randomFolds, int(min(summary.Count().Rows, sample.MaxSummaryFolds)))
		}
		if err := cmp.Or(err, checkSeveral(products.FoldLabels())); err != nil {
			return nil, err
		}
	}
	team := parallel.NewTeam(j.plans[0].Solving.Threads)
	defer team.Close()
	choice, err = j.fit(ctx, team, t)
	if err == nil && !choice.Converged() {
		explainShortfall(choice.Path, products.Uncertainty())
	}
	return choice, err
}

// explainShortfall notes if the certificate's allowance for rounding, which grows
// with the terms that cancel in the residual, is what stands in the tolerance's way.
func explainShortfall(p *path.Path, uncertainty float64) {
	for _, s := range p.Solutions {
		reach := math.Sqrt(2 * p.NullLoss)
		for at, value := range s.Value {
			reach += math.Abs(value) * p.Deviations[s.Index[at/p.Plan.Outputs]]
		}
		if 2*uncertainty*reach*reach > p.Plan.Solving.Tolerance*s.Objective {
			p.Note(message.New("from %[1]s %.4[2]g down, what is left of the objective is too near the rounding error of the cross-products to be certified, "+
				"as happens in a nearly exact fit; use a larger %[1]s or %[3]s, or fit the rows in memory", setting.Lambda, s.Lambda, setting.Tolerance))
			return
		}
	}
}

// Package selection chooses among the solutions of one or more paths, by
// cross-validation or by an information criterion.
package selection

import (
	"cmp"
	"reflect"
	"slices"

	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/option"
	"github.com/riata-solver/riata/internal/model/setting"
	"github.com/riata-solver/riata/internal/pipeline/folds"
	"github.com/riata-solver/riata/internal/pipeline/path"
	"github.com/riata-solver/riata/internal/pipeline/plan"
	"github.com/riata-solver/riata/internal/pipeline/solve"
	"github.com/riata-solver/riata/internal/solver/classic"
)

// A Rule names a way to choose lambda.
type Rule string

// The rules, as documented in package riata.
const (
	MinError         Rule = "min"
	OneStandardError Rule = "1se"
	AIC              Rule = "aic"
	BIC              Rule = "bic"
	EBIC             Rule = "ebic"
)

// Rules lists them all.
var Rules = []Rule{MinError, OneStandardError, AIC, BIC, EBIC}

// Validates reports whether the rule cross-validates.
func (r Rule) Validates() bool { return r == MinError || r == OneStandardError }

// Options say how to choose. The fields are those of riata.Selection.
type Options struct {
	Rule                    Rule
	Measure                 family.Measure
	Folds                   int
	FoldOf, FoldBy          []int
	FoldTime                []float64
	TrainTest               []folds.Split
	Repeats                 int
	Nested                  bool
	LeaveOneOut             bool
	EqualFolds              bool
	FoldScores              [][]float64
	Alphas, Gammas, Relaxes []float64
}

// A Job is a checked request: the settings to try, and how to choose among their solutions.
type Job struct {
	// Progress is that of riata.Options, and Observe that of a solve.Task. Either may be nil.
	Progress func(done, total int)
	Observe  func(classic.Iterate)

	options Options      // with the defaults filled in, and no Rule if there is no choice to make
	plans   []*plan.Plan // one for each alpha and gamma
	method  solve.Method
}

// A Choice is a path and one solution on it. The fields are those of riata.Model.
type Choice struct {
	Path      *path.Path
	Selected  int
	Rule      Rule
	CV        *CrossValidation
	Criterion []float64
	Nested    *Nested
}

// Converged reports whether every solution met the tolerance, in the folds too.
func (c *Choice) Converged() bool {
	return c.Path.Converged() && (c.CV == nil || c.CV.Converged) && (c.Nested == nil || c.Nested.Converged)
}

// NewJob checks a request. It makes no choice if options is nil, or is the zero
// value and there is a single lambda.
func NewJob(base plan.Plan, options *Options) (*Job, error) {
	j := &Job{options: *cmp.Or(options, &Options{})}
	if err := j.makePlans(base); err != nil {
		return nil, err
	}
	if !chooses(options, &j.plans[0].Grid) {
		return j, nil
	}
	j.options.Rule = cmp.Or(j.options.Rule, MinError)
	if err := option.OneOf(setting.Rule, j.options.Rule, Rules...); err != nil {
		return nil, err
	}
	return j, j.checkValidation()
}

func chooses(options *Options, grid *plan.Grid) bool {
	return options != nil && (!reflect.ValueOf(*options).IsZero() || grid.Length() != 1)
}

// Plan returns that of the first setting to try.
func (j *Job) Plan() *plan.Plan { return j.plans[0] }

// makePlans makes one of each combination of the lists to try.
func (j *Job) makePlans(base plan.Plan) error {
	o := &j.options
	if err := o.checkLists(&base); err != nil {
		return err
	}
	for a := range max(1, len(o.Alphas)) {
		for g := range max(1, len(o.Gammas)) {
			if len(o.Alphas) > 0 {
				base.Penalty.Alpha = &o.Alphas[a]
			}
			if len(o.Gammas) > 0 {
				base.Penalty.Gamma = o.Gammas[g]
			}
			if err := j.addPlan(base); err != nil {
				return err
			}
		}
	}
	return nil
}

func (j *Job) addPlan(unchecked plan.Plan) error {
	p, err := unchecked.Checked()
	if err != nil {
		return err
	}
	for _, relax := range j.options.Relaxes {
		if err := p.CheckRelax(setting.Relaxes, relax); err != nil {
			return err
		}
		p.Relaxes = j.options.Relaxes
	}
	j.plans = append(j.plans, p)
	j.method, err = solve.For(p)
	return err
}

func (o *Options) checkLists(base *plan.Plan) error {
	const twice = "give either %s or a list of them"
	switch {
	case len(o.Alphas) > 0 && base.Penalty.Alpha != nil:
		return message.BadOption(setting.Alphas, twice, setting.Alpha)
	case len(o.Gammas) > 0 && base.Penalty.Gamma != 0:
		return message.BadOption(setting.Gammas, twice, setting.Gamma)
	case slices.Contains(o.Gammas, 0):
		return message.BadOption(setting.Gammas, "no penalty takes a gamma of 0")
	case len(o.Relaxes) > 0 && base.Relaxes[0] != 0:
		return message.BadOption(setting.Relaxes, twice, setting.Relax)
	case len(o.Relaxes) > 0 && base.Grid.Bound != nil:
		return message.BadOption(setting.Relaxes, "they would move the solution outside the %s", setting.Bound)
	}
	var err error
	for _, alpha := range o.Alphas {
		err = cmp.Or(err, base.Penalty.Kind.CheckAlpha(setting.Alphas, alpha))
	}
	for _, gamma := range o.Gammas {
		err = cmp.Or(err, base.CheckGamma(setting.Gammas, gamma))
	}
	return err
}

// usesFolds reports whether the job makes a fit for each fold.
func (j *Job) usesFolds() bool {
	return j.options.Rule.Validates() && !j.options.LeaveOneOut && j.options.FoldScores == nil
}

func (j *Job) checkValidation() error {
	o := &j.options
	divides, scores := o.divides(), o.Rule.Validates() || o.Nested
	switch {
	case !scores && (o.Measure != "" || divides), !o.Rule.Validates() && (o.LeaveOneOut || o.FoldScores != nil):
		return message.BadOption(setting.Rule, "%s does not cross-validate, so it takes no %s, %s, %s or %s",
			o.Rule, setting.Measure, setting.Folds, setting.FoldOf, setting.LeaveOneOut)
	case !j.usesFolds() && len(j.plans)*len(j.plans[0].Relaxes) > 1:
		return message.BadOption(setting.Rule, "several values of %s, %s or %s are compared by cross-validation on folds", setting.Alphas, setting.Gammas, setting.Relaxes)
	case o.EqualFolds && !j.usesFolds() && o.FoldScores == nil && !o.Nested:
		return message.BadOption(setting.EqualFolds, "this choice has no folds to weigh")
	case o.Repeats != 0 && o.Repeats != 1 && !j.usesFolds():
		return message.BadOption(setting.Repeats, "this choice makes no folds to repeat")
	case !scores:
		return nil
	case o.FoldScores != nil && (divides || o.LeaveOneOut || o.Nested):
		return message.BadOption(setting.FoldScores, "they take the place of %s, %s, %s and %s", setting.Folds, setting.FoldOf, setting.LeaveOneOut, setting.Nested)
	case o.FoldScores != nil && (len(o.FoldScores) == 0 || j.plans[0].Grid.Lambdas == nil):
		return message.BadOption(setting.FoldScores, "there must be some, with the %s that they are for", setting.Lambdas)
	case o.LeaveOneOut && divides && !o.Nested:
		return message.BadOption(setting.LeaveOneOut, "it takes the place of %s and %s", setting.Folds, setting.FoldOf)
	case o.LeaveOneOut && j.plans[0].Screen > 0:
		return message.BadOption(setting.LeaveOneOut, "its formula cannot choose the columns of %s anew without each row; use %s", setting.Screen, setting.Folds)
	}
	if err := o.checkDivision(); err != nil {
		return err
	}
	for _, scores := range o.FoldScores {
		if lambdas := j.plans[0].Grid.Length(); len(scores) != lambdas {
			return message.BadOption(setting.FoldScores, "a fold has %d scores for %d values of %s", len(scores), lambdas, setting.Lambda)
		}
	}
	measures := j.plans[0].Family.Traits().Measures
	o.Measure = cmp.Or(o.Measure, measures[0])
	return option.OneOf(setting.Measure, o.Measure, measures...)
}

// Package family holds the distributions of the response. One file has all that a
// family means: its [Traits], parameters, checks, link, scores and [Loss]. The rest
// of Riata asks a [Family], and never tests its name.
package family

import (
	"slices"
	"strings"

	"github.com/riata-solver/riata/internal/arithmetic/parallel"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/option"
	"github.com/riata-solver/riata/internal/model/setting"
)

// All returns every family with its default parameters, the default family first.
func All() []Family {
	return []Family{gaussian{}, binomial{}, poisson{}, gamma{}, tweedie{power: defaultPower}, negbin{},
		huber{}, quantile{level: defaultQuantile}, multinomial{}, cox{}}
}

// A Family is a distribution of the response, with its parameters. No method has a
// default: a family writes its own, or embeds a part from shared.go by name. Such a
// part cannot see the whole, so the methods that need it are given it as f.
type Family interface {
	Traits() Traits
	// Parameters returns those that it takes, with their defaults filled in.
	Parameters() Parameters
	// with checks the parameters that it takes, and returns the family that has them.
	with(f Family, p Parameters) (Family, error)

	// Check refuses a value that cannot occur, and returns the number of outputs. It is
	// called by [Response.Check], which has done what is the same for all families.
	Check(r *Response) (outputs int, err error)
	// CheckInformative refuses rows whose intercept would be infinite, or whose
	// likelihood is flat.
	CheckInformative(r *Response, outputs int) error
	// Pose returns a new loss for a solver.
	Pose(r *Response, how Setup) Posed
	// Identify takes the intercepts, or an unpenalized column's coefficients, for all
	// outputs. If others would give the same fit, it changes them to the ones to report.
	Identify(values []float64)
	// InverseLink turns linear predictors, laid out row by row, into means.
	InverseLink(values []float64, outputs int)

	// Deviance returns the scorer of the mean deviance.
	Deviance(r *Response, outputs int) Scorer
	// Strata returns, by row, the groups that random folds must share out evenly, or nil.
	Strata(r *Response) []int
	// foldScorer is [NewFoldScorer].
	foldScorer(f Family, all *Response, held []int, outputs int, m Measure) FoldScorer
	// Misfit returns -2 log-likelihood, up to a constant, for an information criterion.
	Misfit(loss, observations float64, outputs int) float64
}

// Parameters holds those of all families. The zero value of each is its default.
// A new one costs a field here and a row in [Parameters.given].
type Parameters struct {
	Ties         string
	GroupClasses bool

	Power, Theta, Delta, Quantile float64
}

func (p Parameters) given() []presence {
	return []presence{
		{setting.Ties, p.Ties != ""},
		{setting.GroupClasses, p.GroupClasses},
		{setting.Power, p.Power != 0},
		{setting.Theta, p.Theta != 0},
		{setting.Delta, p.Delta != 0},
		{setting.Quantile, p.Quantile != 0},
	}
}

// A presence says whether the user gave a parameter or a column.
type presence struct {
	setting setting.Setting
	given   bool
}

// Setup says how a loss is going to be used.
type Setup struct {
	Outputs   int
	Intercept bool
	Team      *parallel.Team
}

// Posed is a response in the form that a solver takes.
type Posed struct {
	Loss Loss
	// Means, if set, holds what has been taken out of each output's response. For
	// least squares the solver then has no intercept to fit.
	Means []float64
	// Present, if set, lists the outputs that the loss has. The others are classes
	// with no rows, whose probability is 0.
	Present []int
	// Negligible is a loss that rounding cannot tell from 0.
	Negligible float64
}

// Find returns the family of that name with its default parameters, or nil. The
// empty name is that of the default family.
func Find[Name ~string](name Name) Family {
	for _, f := range All() {
		if name == "" || f.Traits().Name == string(name) {
			return f
		}
	}
	return nil
}

// TraitsOf returns the traits of a family whose name has been checked.
func TraitsOf[Name ~string](name Name) Traits { return Find(name).Traits() }

// New returns the family of that name with the given parameters.
func New[Name ~string](name Name, p Parameters) (Family, error) {
	f := Find(name)
	if f == nil {
		return nil, option.OneOf(setting.Family, string(name), Names(nil)...)
	}
	for _, parameter := range p.given() {
		takes := func(t Traits) bool { return slices.Contains(t.Settings, parameter.setting) }
		if parameter.given && !takes(f.Traits()) {
			return nil, message.BadOption(parameter.setting, "it is only for the %s family", Listed(takes))
		}
	}
	return f.with(f, p)
}

// Names returns those of the families that have a trait, or of all if has is nil.
func Names(has func(Traits) bool) (names []string) {
	for _, f := range All() {
		if has == nil || has(f.Traits()) {
			names = append(names, f.Traits().Name)
		}
	}
	return names
}

// Listed is [Names] in words, such as "binomial or cox".
func Listed(has func(Traits) bool) string {
	names := Names(has)
	if last := len(names) - 1; last > 0 {
		return strings.Join(names[:last], ", ") + " or " + names[last]
	}
	return strings.Join(names, "")
}

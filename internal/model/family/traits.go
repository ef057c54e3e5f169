package family

import (
	"slices"

	"github.com/riata-solver/riata/internal/model/setting"
)

// Traits are the facts about a family that are plain data. A family must write out
// every field, even as false or empty, and a test holds it to that.
type Traits struct {
	Name   string
	Target Target
	// Columns lists the fields of a Response that it takes, besides Y and Weights,
	// and Exposure if the offset may be given as the log of one.
	Columns []setting.Setting
	// Settings lists the Parameters that it takes.
	Settings []setting.Setting
	// Intercept is false if a constant added to the linear predictor changes nothing.
	Intercept bool
	// LeastSquares is set if the loss is Squares, so that cross-products can stand in for the rows.
	LeastSquares bool
	// Unsummable, unless it is empty, says why the loss is not a smooth sum over the rows.
	Unsummable string
	Separation Separation

	// Measures can cross-validate it, and the first is the default.
	Measures []Measure
	// HeldOut lists the measures to report on a test set.
	HeldOut []Measure

	Title string
	// Mean heads a column of predicted means.
	Mean string
	// Ratio names the exponential of a coefficient, or is empty if that means nothing by itself.
	Ratio string
	// Variation is what a model with an intercept explains a share of.
	Variation   string
	Diagnostics Diagnostics
	// Advice says what to look for in the residuals, if the diagnostics show them.
	Advice string
}

// Scores lists the measures that a finished model can be given, the default first.
func (t Traits) Scores() []Measure {
	if t.Target.Labelled() {
		return t.Measures
	}
	return slices.Concat(t.Measures, []Measure{RMSE, RSquared})
}

// A Target is a kind of response. It settles how the response is read from a table,
// and how predictions are laid out.
type Target string

// The kinds of response.
const (
	Number     Target = "number"      // one column of numbers
	Numbers    Target = "numbers"     // one or more, with an output for each, which share their predictors
	TwoClasses Target = "two-classes" // 0 or 1, with one output for class 1
	Classes    Target = "classes"     // 0, 1, 2 and so on, with an output for each
	Survival   Target = "survival"    // a time, and whether it is that of an event
)

// Labelled reports whether the last target column of a table holds labels.
func (t Target) Labelled() bool { return t.Classifies() || t == Survival }

// Classifies reports whether the response is a class.
func (t Target) Classifies() bool { return t == TwoClasses || t == Classes }

// HasPositive reports whether one label is singled out: the positive class, or the event.
func (t Target) HasPositive() bool { return t == TwoClasses || t == Survival }

// Allows reports whether a model can have that many outputs.
func (t Target) Allows(outputs int) bool {
	switch t {
	case Numbers:
		return outputs >= 1
	case Classes:
		return outputs >= 2
	}
	return outputs == 1
}

// Separation says how the likelihood can lack a maximum.
type Separation string

// The kinds of separation.
const (
	NeverSeparates Separation = "never" // the loss rises in every direction that changes the fit
	SeparatesZeros Separation = "zeros" // the means of some rows can fall to 0, but a loss of 0 is just an exact fit
	SeparatesFully Separation = "fully" // also, only infinite coefficients bring the loss to 0
)

// Diagnostics names the figures that compare predictions with observations.
type Diagnostics string

// The diagnostics.
const (
	RawResiduals      Diagnostics = "raw-residuals"
	DevianceResiduals Diagnostics = "deviance-residuals" // for positive means, on a log scale
	Calibration       Diagnostics = "calibration"
	Confusion         Diagnostics = "confusion"
	KaplanMeier       Diagnostics = "kaplan-meier"
)

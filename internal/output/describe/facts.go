package describe

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/modelfile"
)

// Title names the kind of model and its target.
func Title(r *modelfile.Regression) string {
	path := r.Model.Path
	kind := family.TraitsOf(path.Family).Title
	if len(r.Targets) > 0 {
		kind += " of " + List(r.Targets, "and")
	}
	if len(path.Solutions) == 1 && path.Solutions[0].Lambda == 0 {
		return kind + ", with no penalty"
	}
	return kind + ", with the " + Penalty(path) + " penalty"
}

// A Fact is a sentence or two about a fit, under a label of a word or two.
type Fact struct{ Label, Text string }

// Facts says what was read, which lambda was chosen and why, how well it
// predicts, and how accurate the solve is. The file must hold a Regression.
func Facts(f *modelfile.File) []Fact {
	r := f.Regression
	facts := []Fact{{"Data", data(f)}, {"Target", target(r)}, {"Screen", screen(r)}, {"Tuning", tuning(r.Model)}, {"Lambda", lambda(r)}}
	if r.Model.Chosen() {
		facts = append(facts, Fact{"Model", size(r)}, Fact{"Error", crossValidated(r.Model)}, Fact{"Nested", nested(r.Model.Nested)}, Fact{"Held out", heldOut(r.Test)})
	}
	facts = append(facts, Fact{"Accuracy", Accuracy(r.Model)})
	return slices.DeleteFunc(facts, func(fact Fact) bool { return fact.Text == "" })
}

// predictors counts all that were fitted, though a saved model of genotypes keeps only some.
func predictors(r *modelfile.Regression) int {
	if genome := r.Encoding.Genome; genome != nil {
		return len(r.Encoding.Covariates().Features()) + genome.Variants()
	}
	return r.Model.Path.Features
}

func data(f *modelfile.File) string {
	r, source := f.Regression, f.Source
	path := r.Model.Path
	text := Number(path.Observations) + " observations"
	if source.Rows > 0 {
		text = Count(source.Rows, "row")
	}
	text += " and " + Count(predictors(r), "predictor")
	if genome := r.Encoding.Genome; genome != nil {
		text += " (" + Count(genome.Variants(), "variant") + ")"
	} else if columns := len(r.Encoding.Columns); columns != path.Features {
		text += " (" + Count(columns, "column") + " before encoding)"
	}
	if source.Name != "" {
		text += " from " + source.Name
	}
	if source.Format != "" {
		text += " (" + source.Format + ")"
	}
	text += "."
	if source.LeftOut > 0 {
		text += " Left out for missing values: " + Count(source.LeftOut, "row") + "."
	}
	if weights := r.Encoding.Weights; weights != nil {
		text += " Rows are weighted by " + weights.Name + "."
	}
	if offset := r.Encoding.Offset; offset != nil && r.Encoding.Exposure {
		text += " The exposure is " + offset.Name + "."
	} else if offset != nil {
		text += " The offset is " + offset.Name + "."
	}
	return text
}

func target(r *modelfile.Regression) string {
	path, labels := r.Model.Path, r.Classes
	switch kind := family.TraitsOf(path.Family).Target; {
	case r.Encoding.Trials != nil:
		return fmt.Sprintf("It counts successes out of %s.", r.Encoding.Trials.Name)
	case kind == family.TwoClasses:
		return fmt.Sprintf("The positive class is %s, against %s.", r.Class(1), r.Class(0))
	case kind == family.Classes:
		return fmt.Sprintf("The %d classes are %s.", path.Outputs, List(r.Outputs(), "and"))
	case kind != family.Survival:
		return parameters(path)
	}
	ties := "Tied times follow " + Capitalize(string(path.Ties)) + "'s method." + riskSets(r)
	switch last := len(labels) - 1; {
	case last < 0:
		return ties
	case last == 0:
		return fmt.Sprintf("Status %s is an event, and no time is censored. %s", labels[last], ties)
	default:
		return fmt.Sprintf("Status %s is an event, and %s is censored. %s", labels[last], List(labels[:last], "or"), ties)
	}
}

func screen(r *modelfile.Regression) string {
	model, kept := r.Model, r.Model.Path.Screen
	if kept == 0 || kept >= predictors(r) {
		return ""
	}
	text := "Only the " + Count(kept, "penalized predictor") + " with the best marginal score could enter."
	if model.CV != nil || model.Nested != nil {
		text += " Each fold chose its own."
	}
	return text
}

func tuning(model *riata.Model) string {
	if model.CV == nil || len(model.CV.Candidates) < 2 {
		return ""
	}
	return fmt.Sprintf("This is the best of %d settings of the penalty, cross-validated on the same folds.", len(model.CV.Candidates))
}

func lambda(r *modelfile.Regression) string {
	model, solutions := r.Model, r.Model.Path.Solutions
	scale := map[riata.Scaling]string{riata.HalfRSS: " on the RSS/2 scale", riata.RSS: " on the RSS scale"}[model.Path.Scaling]
	if model.Path.NoStandardize {
		scale += " for unstandardized predictors"
	}
	value := Number(model.Solution().Lambda) + scale
	switch {
	case !r.Model.Chosen():
		return fmt.Sprintf("%d values from %s down to %s%s.", len(solutions), Number(solutions[0].Lambda), Number(solutions[len(solutions)-1].Lambda), scale)
	case model.Path.Bound != nil && model.Solution().Lambda == 0:
		return fmt.Sprintf("0: the unpenalized fit is within the bound of %s.", Number(*model.Path.Bound))
	case model.Path.Bound != nil:
		return fmt.Sprintf("%s, which is equivalent to the bound of %s.", value, Number(*model.Path.Bound))
	case len(solutions) == 1:
		return value + "."
	}
	return fmt.Sprintf("%s (step %d of %d), %s.%s", value, model.Selected+1, len(solutions), reason(model), alternative(model))
}

func reason(model *riata.Model) string {
	cv := model.CV
	if cv == nil {
		return "which has the least " + strings.ToUpper(string(model.Rule))
	}
	best := "least"
	if higherIsBetter(cv.Measure) {
		best = "highest"
	}
	score := fmt.Sprintf("the %s %s in %s cross-validation", best, Measure(cv.Measure), Folds(cv))
	if model.Rule == riata.OneStandardError {
		return "the largest within one standard error of " + score
	}
	return "which has " + score
}

// Folds gives "10-fold", "5 times repeated 10-fold" or "leave-one-out".
func Folds(cv *riata.CrossValidation) string {
	if len(cv.FoldScores) == 0 {
		return "leave-one-out"
	}
	if cv.Repeats > 1 {
		return fmt.Sprintf("%d times repeated %d-fold", cv.Repeats, cv.Folds)
	}
	return fmt.Sprintf("%d-fold", cv.Folds)
}

// alternative says what the other cross-validation rule would have chosen.
func alternative(model *riata.Model) string {
	cv := model.CV
	if cv == nil || cv.Min == cv.OneSE {
		return ""
	}
	rule, k := "The one-standard-error rule", cv.OneSE
	if model.Rule == riata.OneStandardError {
		rule, k = "The best score", cv.Min
	}
	s := model.Path.Solutions[k]
	return fmt.Sprintf(" %s gives %s, with %s.", rule, Number(s.Lambda), Count(len(s.Index), "predictor"))
}

func size(r *modelfile.Regression) string {
	path, used := r.Model.Path, len(r.Model.Solution().Index)
	if used == 0 {
		return "No predictor is selected."
	}
	variation, caveat := family.TraitsOf(path.Family).Variation, ""
	if path.NoIntercept {
		variation, caveat = "deviance", " With no intercept, that and each standard deviation are measured about 0."
	}
	return fmt.Sprintf("It uses %d of %s, and explains %s of the %s in sample.%s",
		used, Count(predictors(r), "predictor"), Percent(Explained(path, r.Model.Selected)), variation, caveat)
}

func crossValidated(model *riata.Model) string {
	cv, path, k := model.CV, model.Path, model.Selected
	if cv == nil {
		return ""
	}
	text := fmt.Sprintf("Out of fold, the %s is %s (standard error %s)", Measure(cv.Measure), Number(cv.Mean[k]), Number(cv.SE[k]))
	numbers := !family.TraitsOf(path.Family).Target.Labelled()
	if numbers && path.Outputs > 1 {
		text += ", summed over the responses"
	} else if numbers && cv.Measure == riata.MSE {
		text += ", an RMSE of " + Number(math.Sqrt(cv.Mean[k]))
	}
	// At the first lambda a fold may let in a predictor. Shrunk, it changes next
	// to nothing; refitted, or in a measure of rank, it would spoil the baseline.
	if k > 0 && len(path.Solutions[0].Index) == 0 && path.Relax == 0 && !higherIsBetter(cv.Measure) {
		text += ". The first lambda, which selects nothing, scores " + Number(cv.Mean[0])
	}
	return text + "."
}

func nested(n *riata.NestedScore) string {
	if n == nil {
		return ""
	}
	return fmt.Sprintf("With every choice made anew without each of %d outer folds, the %s on them is %s (standard error %s). This is the figure to report.",
		n.Folds, Measure(n.Measure), Number(n.Mean), Number(n.SE))
}

func higherIsBetter(m riata.Measure) bool { return family.Measure(m).HigherIsBetter() }

func heldOut(h *modelfile.Test) string {
	if h == nil {
		return ""
	}
	var scores []string
	for _, measure := range slices.Sorted(maps.Keys(h.Scores)) {
		scores = append(scores, Measure(measure)+" "+Number(h.Scores[measure]))
	}
	return fmt.Sprintf("On %s of %s: %s.", Count(h.Rows, "row"), h.Name, strings.Join(scores, ", "))
}

// Accuracy says whether the model converged, and what its certificate shows.
func Accuracy(model *riata.Model) string {
	path := model.Path
	if !model.Converged() {
		return "NOT CONVERGED: " + Shortfall(model) + "."
	}
	gap := "is " + Gap(largestGap(path))
	if len(path.Solutions) > 1 {
		gap = "is at most " + Gap(largestGap(path)) + " at every lambda"
	}
	return fmt.Sprintf("Converged: the %s %s (tolerance %s).%s", Certificate(path.Certificate), gap, Gap(path.Tolerance), map[riata.Certificate]string{
		riata.StationarityResidual: " The penalty is not convex, so this shows a stationary point and not a global minimum.",
	}[path.Certificate])
}

// Shortfall says how a model that has not converged missed the tolerance.
func Shortfall(model *riata.Model) string {
	path, missed := model.Path, 0
	for _, s := range path.Solutions {
		if !s.Converged {
			missed++
		}
	}
	tolerance := "the tolerance of " + Gap(path.Tolerance)
	switch {
	case missed == 0:
		return "the path met " + tolerance + ", but some cross-validation fits did not"
	case len(path.Solutions) == 1:
		return fmt.Sprintf("the %s is %s, above %s", Certificate(path.Certificate), Gap(largestGap(path)), tolerance)
	}
	return fmt.Sprintf("%d of %d solutions missed %s, with a %s of up to %s", missed, len(path.Solutions), tolerance, Certificate(path.Certificate), Gap(largestGap(path)))
}

// Certificate names what a gap measures.
func Certificate(c riata.Certificate) string {
	if c == riata.DualityGap {
		return "relative duality gap"
	}
	return string(c)
}

func largestGap(path *riata.Path) (gap float64) {
	for _, s := range path.Solutions {
		gap = max(gap, s.Gap)
	}
	return gap
}

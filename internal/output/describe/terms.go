package describe

import (
	"cmp"
	"math"
	"slices"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/modelfile"
)

// A Term is a predictor that a solution uses. Its slices have a value for each output.
type Term struct {
	Name         string
	Column       int
	Coefficients []float64
	Standardized []float64 // the change in the linear predictor per standard deviation
	Size         float64   // the Euclidean norm of Standardized
	Shrinkage    []float64 // the garrote's factors, or nil
	Votes        int       // the folds that also used it, or -1 if that is not known
}

// Terms lists the predictors of solution k, the largest Size first. features is r.Features().
func Terms(r *modelfile.Regression, features []string, k int) []Term {
	return Leading(r, features, k, math.MaxInt)
}

// Leading is the first n of [Terms], without the cost of the rest.
func Leading(r *modelfile.Regression, features []string, k, n int) (terms []Term) {
	model, outputs := r.Model, r.Model.Path.Outputs
	s := &model.Path.Solutions[k]
	sizes, least := Sizes(model.Path, k), 0.0
	if n < len(sizes) {
		least = slices.Sorted(slices.Values(sizes))[len(sizes)-n-1]
	}
	for i, j := range s.Index {
		if sizes[i] < least {
			continue
		}
		t := Term{Name: features[j], Column: j, Coefficients: s.Value[i*outputs:][:outputs], Size: sizes[i], Votes: -1}
		for _, coefficient := range t.Coefficients {
			t.Standardized = append(t.Standardized, coefficient*model.Path.Deviations[j])
		}
		if len(s.Shrinkage) == len(s.Value) {
			t.Shrinkage = s.Shrinkage[i*outputs:][:outputs]
		}
		if k == model.Selected && model.CV != nil && len(model.CV.Votes) == len(s.Index) {
			t.Votes = model.CV.Votes[i]
		}
		terms = append(terms, t)
	}
	slices.SortStableFunc(terms, func(a, b Term) int { return cmp.Compare(b.Size, a.Size) })
	return terms[:min(n, len(terms))]
}

// Sizes gives the Size of each column in the Index of solution k.
func Sizes(path *riata.Path, k int) []float64 {
	s := &path.Solutions[k]
	sizes := make([]float64, len(s.Index))
	for i, j := range s.Index {
		for _, coefficient := range s.Value[i*path.Outputs:][:path.Outputs] {
			sizes[i] = math.Hypot(sizes[i], coefficient*path.Deviations[j])
		}
	}
	return sizes
}

// HasIntercept reports whether the model has an intercept to show.
func HasIntercept(r *modelfile.Regression) bool {
	return !r.Model.Path.NoIntercept && family.TraitsOf(r.Model.Path.Family).Intercept
}

// Explained is the share of the deviance that solution k explains.
func Explained(path *riata.Path, k int) float64 {
	if path.NullLoss <= 0 {
		return 0
	}
	return 1 - path.Solutions[k].Loss/path.NullLoss
}

package describe

import (
	"cmp"
	"math"
	"slices"

	"github.com/riata-solver/riata"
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
	model, outputs := r.Model, r.Model.Path.Outputs
	s := &model.Path.Solutions[k]
	terms := make([]Term, len(s.Index))
	for i, j := range s.Index {
		t := Term{Name: features[j], Column: j, Coefficients: s.Value[i*outputs:][:outputs], Votes: -1}
		for _, coefficient := range t.Coefficients {
			standardized := coefficient * model.Path.Deviations[j]
			t.Standardized, t.Size = append(t.Standardized, standardized), math.Hypot(t.Size, standardized)
		}
		if len(s.Shrinkage) == len(s.Value) {
			t.Shrinkage = s.Shrinkage[i*outputs:][:outputs]
		}
		if k == model.Selected && model.CV != nil && len(model.CV.Votes) == len(s.Index) {
			t.Votes = model.CV.Votes[i]
		}
		terms[i] = t
	}
	slices.SortStableFunc(terms, func(a, b Term) int { return cmp.Compare(b.Size, a.Size) })
	return terms
}

// HasIntercept reports whether the model has an intercept to show.
func HasIntercept(r *modelfile.Regression) bool {
	return !r.NoIntercept && r.Model.Path.Family != riata.Cox
}

// Explained is the share of the deviance that solution k explains.
func Explained(path *riata.Path, k int) float64 {
	if path.NullLoss <= 0 {
		return 0
	}
	return 1 - path.Solutions[k].Loss/path.NullLoss
}

package conformance

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/riata-solver/riata"
)

// meanOf applies a family's inverse link to one row.
func meanOf(f riata.Family, eta []complex128) []float64 {
	return tabulate(len(eta), func(k int) float64 {
		switch f {
		case riata.Binomial:
			return 1 / (1 + math.Exp(-real(eta[k])))
		case riata.Multinomial:
			return real(cmplx.Exp(eta[k] - logSumExp(eta...)))
		case riata.Poisson, riata.Gamma, riata.Tweedie, riata.NegBin, riata.Cox:
			return math.Exp(real(eta[k]))
		}
		return real(eta[k])
	})
}

func TestPredictionsFollowTheCoefficients(t *testing.T) {
	across(t, func(t *testing.T, p problem) {
		if p.outputs() == 1 {
			p.Offset = tabulate(p.rows(), func(i int) float64 { return math.Sin(float64(i)) })
		}
		const k = 3
		path, x := p.path(t), p.data(t).X
		predict := func(kind riata.Prediction) []float64 {
			values, err := path.Predict(k, x, p.Offset, kind)
			must(t, err)
			return values
		}
		links, means := predict(riata.Link), predict(riata.Response)
		var classes []float64
		for i, eta := range newReference(t, p).link(path.Solutions[k].Intercept, path.Coefficients(k)) {
			mean := meanOf(p.Family, eta)
			for output := range eta {
				near(t, "the link", links[i*len(eta)+output], real(eta[output]), 1e-12)
				near(t, "the mean", means[i*len(eta)+output], mean[output], 1e-12*(1+math.Abs(mean[output])))
			}
			if p.Family == riata.Binomial {
				mean = []float64{1 - mean[0], mean[0]}
			}
			classes = append(classes, float64(floats.MaxIdx(mean)))
		}
		if p.hasClasses() {
			identical(t, predict(riata.Class), classes)
		}
		if _, err := path.Predict(k, p.withColumns([]int{0, 1}).data(t).X, p.Offset, riata.Link); err == nil {
			t.Fatal("a matrix with columns missing is accepted")
		}
	}, isLasso)
}

func TestRelaxedFitsBlendInTheRefit(t *testing.T) {
	across(t, func(t *testing.T, p problem) {
		plain := p.path(t)
		p.Relax = 0.25
		relaxed := p.path(t)
		checkConverged(t, relaxed)
		p.Relax = 0
		for k, s := range plain.Solutions[1:] {
			refit, got := p.withColumns(s.Index).at(0).solve(t).Coefficients(0), relaxed.Solutions[k+1]
			identical(t, got.Index, s.Index)
			for i, value := range s.Value {
				near(t, fmt.Sprintf("coefficient %d at %d", i, k+1), got.Value[i], 0.75*value+0.25*refit[i], 1e-4)
			}
		}
	}, isLasso, isTall, not(inFamily(riata.Multinomial)))
}

// Exact leave-one-out keeps n lambda and the scale of the columns as they are on all rows.
func TestLeaveOneOutMatchesRefitting(t *testing.T) {
	across(t, func(t *testing.T, p problem) {
		p.Penalty, p.NoStandardize = riata.Ridge, true
		n, lambdas := float64(p.rows()), []float64{3, 0.1}
		model := p.at(lambdas...).model(t, riata.Selection{LeaveOneOut: true})
		for k, lambda := range lambdas {
			var sum float64
			for i := range p.rows() {
				path := p.withRows(slices.Delete(upTo(p.rows()), i, i+1)).at(lambda * n / (n - 1)).path(t)
				score, err := path.Score(0, p.withRows([]int{i}).data(t), riata.MSE)
				must(t, err)
				sum += score
			}
			near(t, fmt.Sprint("the error at ", k), model.CV.Mean[k], sum/n, 1e-8*sum/n)
		}
	}, isLasso, problem.isGaussian)
}

func TestCandidatesShareTheirFolds(t *testing.T) {
	across(t, func(t *testing.T, p problem) {
		alphas := []float64{1, 0.2}
		model := p.model(t, riata.Selection{Folds: 2, Alphas: alphas})
		least := math.Inf(1)
		for i, alpha := range alphas {
			p.Alpha = &alpha
			alone := p.model(t, riata.Selection{Folds: 2}).CV
			near(t, "the distance between scores", floats.Distance(model.CV.Candidates[i].Mean, alone.Mean, 1), 0, 1e-4*alone.Mean[0])
			least = min(least, alone.Mean[alone.Min])
		}
		near(t, "the selected score", model.CV.Mean[model.Selected], least, 1e-4*least)
	}, func(p problem) bool { return p.Penalty == riata.ElasticNet })
}

func TestBoundsReproduceThePenalizedFit(t *testing.T) {
	across(t, func(t *testing.T, p problem) {
		path, r := p.path(t), newReference(t, p)
		want := path.Solutions[3]
		size := r.penalty(1, r.standardize(path.Coefficients(3)))
		if p.Penalty == riata.Ridge {
			size *= 2
		}
		p = p.at()
		p.Bound = &size
		bounded := p.path(t)
		checkConverged(t, bounded)
		if p.Family != riata.Quantile || !isLasso(p) { // a linear program has one solution for a range of lambdas
			near(t, "the equivalent lambda", bounded.Solutions[0].Lambda, want.Lambda, 1e-4*want.Lambda)
		}
		near(t, "the loss", bounded.Solutions[0].Loss, want.Loss, max(1e-8*want.Loss, 1e-15*path.NullLoss))
	}, func(p problem) bool { return p.outputs() == 1 && (isLasso(p) || !selects(p)) })
}

func TestGarroteReportsItsShrinkageFactors(t *testing.T) {
	across(t, func(t *testing.T, p problem) {
		r := newReference(t, p)
		for _, s := range p.path(t).Solutions {
			for i, j := range s.Index {
				near(t, "a shrinkage factor", s.Shrinkage[i], s.Value[i]*r.scale(j)/r.initial[j], 1e-9)
			}
		}
	}, func(p problem) bool { return p.Penalty == riata.Garrote })
}

// Orthonormalizing makes a group's fit depend on the span of its columns alone.
func TestOrthonormalGroupsIgnoreTheirBasis(t *testing.T) {
	across(t, func(t *testing.T, p problem) {
		p.Orthonormalize = true
		mixed := p.clone()
		partner := 1 + slices.Index(p.Groups[1:], p.Groups[0])
		for _, row := range mixed.x {
			row[0], row[partner] = row[0]+3*row[partner], row[0]-row[partner]+5
		}
		got, want := mixed.path(t), p.path(t)
		checkConverged(t, got)
		for k, s := range want.Solutions {
			near(t, fmt.Sprint("the objective at ", k), got.Solutions[k].Objective, s.Objective, 1e-9*s.Objective)
		}
	}, func(p problem) bool { return p.Penalty == riata.Group })
}

package conformance

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/riata-solver/riata"
)

// A quantile fit need not be unique, so only its objective is compared. That of
// a fit which was stopped early must be within its gap of the other solver's.
func TestQuantileObjectivesMatchOtherSolvers(t *testing.T) {
	t.Parallel()
	for _, file := range []string{"quantreg.json", "quantile.json"} {
		forOracles(t, file, func(t *testing.T, o oracle, p problem) {
			p.Tolerance = 1e-10
			path, r := p.solve(t), newReference(t, p)
			best := tabulate(len(p.Lambdas), func(k int) float64 {
				return real(r.loss(r.link(o.Intercepts[k], o.Coefficients[k]))) + r.penalty(p.Lambdas[k], r.standardize(o.Coefficients[k]))
			})
			for k, s := range path.Solutions {
				near(t, fmt.Sprint("the objective at ", k), s.Objective, best[k], 1e-9*best[k])
			}
			for _, p.MaxIterations = range []int{1, 4, 15} {
				for k, s := range p.path(t).Solutions {
					if !(s.Objective*(1-s.Gap) <= best[k]*(1+1e-12)) {
						t.Fatalf("after %d steps the objective is %v with gap %v, but %v can be had", p.MaxIterations, s.Objective, s.Gap, best[k])
					}
				}
			}
		})
	}
}

func TestEstimatedThetaMatchesGlmNb(t *testing.T) {
	forOracles(t, "mass.json", func(t *testing.T, o oracle, p problem) {
		path := p.path(t)
		near(t, "theta", path.Theta, o.Theta, 1e-6*o.Theta)
		near(t, "the distance between coefficients", floats.Distance(path.Coefficients(0), o.Coefficients[0], 2), 0, 1e-6)
	})
}

func TestAPathEstimatesThetaOnTheColumnsThatMatter(t *testing.T) {
	p := generate(negbin, ridge, shape{3000, 20, 0.3}, 1)
	p.Theta, p.Tolerance = 0, 0
	near(t, "theta", p.model(t, riata.Selection{Folds: 2}).Path.Theta, 2, 0.25)
	for i := range p.Y {
		p.Y[i] = float64(3 + i%2)
	}
	if path := p.path(t); !noted(path, "no more than Poisson") || !path.Converged() {
		t.Errorf("theta is %v, with notes %q", path.Theta, path.Notes)
	}
}

func TestTrialsMatchGlmnet(t *testing.T) {
	s := load[map[string]sample](t, "samples.json")["tall"]
	forOracles(t, "glmnet_trials.json", func(t *testing.T, o oracle, p problem) {
		p.Y, p.Trials = s.Poisson, tabulate(p.rows(), func(i int) float64 { return s.Poisson[i] + s.Multinomial[i] + 1 })
		path := p.path(t)
		checkConverged(t, path)
		for k, want := range o.Coefficients {
			near(t, fmt.Sprint("the distance between coefficients at ", k), floats.Distance(path.Coefficients(k), want, 2), 0, 1e-5)
		}
	})
}

func TestTrialsAreTheirSingleRows(t *testing.T) {
	across(t, func(t *testing.T, p problem) {
		pooled, rows, y := p.clone(), []int{}, []float64{}
		for i := range p.rows() {
			trials := (i + 2) % 5
			successes := min(trials, int(p.Y[i])*2+i%2)
			pooled.Y[i], pooled.Trials = float64(successes), append(pooled.Trials, float64(trials))
			for trial := range trials {
				rows, y = append(rows, i), append(y, float64(min(1, max(0, successes-trial))))
			}
		}
		single, folds := p.withRows(rows), threeFolds(p)
		single.Y = y
		got, want := pooled.path(t), single.solve(t)
		sameFit(t, got, want, change{})
		near(t, "the observations", got.Observations, want.Observations, 0)
		for _, folds.Measure = range []riata.Measure{riata.Deviance, riata.MSE} {
			sameCrossValidation(t, pooled.model(t, folds), single.model(t, riata.Selection{Measure: folds.Measure, FoldOf: pick(folds.FoldOf, rows)}))
		}
	}, inFamily(riata.Binomial), isTall)
}

func isRobust(p problem) bool { return p.Family == riata.Huber || p.Family == riata.Quantile }

func TestRobustFitsFollowAScaledOrShiftedResponse(t *testing.T) {
	across(t, func(t *testing.T, p problem) {
		p.Delta = 0
		for i := range p.Y {
			p.Y[i] = p.Y[i] + 1e8 - 1e8 // so that the shift is exact
		}
		want, moved := p.path(t), p.clone()
		floats.AddConst(1e8, moved.Y)
		sameFit(t, moved.path(t), want, change{})
		for _, factor := range []float64{1e-8, 1e8} {
			floats.ScaleTo(moved.Y, factor, p.Y)
			c := change{objective: factor, coefficient: func(int) float64 { return factor }}
			if p.Family == riata.Huber {
				c.lambda, c.objective = factor, factor*factor
			}
			sameFit(t, moved.path(t), want, c)
		}
	}, isRobust, func(p problem) bool { return isLasso(p) || p.Penalty == riata.Group })
}

// Once a row is far out, it does not matter how far.
func TestRobustFitsIgnoreTheSizeOfOutliers(t *testing.T) {
	across(t, func(t *testing.T, p problem) {
		p.Delta = 0
		clean := p.path(t)
		with := func(outlier float64) *riata.Path {
			q := p.clone().at(clean.Solutions[3].Lambda)
			for i := 0; i < q.rows(); i += 10 {
				q.Y[i] = outlier
			}
			return q.path(t)
		}
		far, farther := with(1e3), with(1e12)
		checkConverged(t, farther)
		near(t, "delta", farther.Delta, clean.Delta, 0.4*clean.Delta)
		near(t, "the distance between coefficients", floats.Distance(farther.Coefficients(0), far.Coefficients(0), 2), 0, 1e-4)
	}, isRobust, isTall, not(problem.needsInitialFit))
}

func TestHeavyTiesDoNotStallTheQuantileSolver(t *testing.T) {
	for _, s := range []shape{{3000, 12, 0.3}, {60, 150, 0.3}} {
		for _, levels := range []float64{1, 4} {
			p := generate(quantile, lasso, s, 1)
			p.Quantile, p.LambdaCount = 0.75, 30
			for i, row := range p.x {
				p.Y[i] = min(max(math.Round(p.Y[i]/2-1), 0), levels)
				for j := range row {
					row[j] = math.Round(row[j] / 2)
				}
			}
			path, steps := p.solve(t), 0
			for _, solution := range path.Solutions {
				steps += solution.Iterations
			}
			if limit := 4 * len(path.Solutions) * min(s.rows, s.columns); steps > limit {
				t.Errorf("%v with %v levels takes %d pivots, more than %d", s, levels, steps, limit)
			}
			// The grid starts where the first column enters, whichever tied rows the solver takes as exact.
			top := path.Solutions[0].Lambda
			shuffled := p.withRows(rand.New(rand.NewPCG(3, 4)).Perm(p.rows())).path(t)
			near(t, "the largest lambda", shuffled.Solutions[0].Lambda, top, 1e-9*top)
			if len(path.Solutions[0].Index) > 0 || len(p.at(0.999 * top).path(t).Solutions[0].Index) == 0 {
				t.Errorf("%v with %v levels: no column enters at %v", s, levels, top)
			}
		}
	}
}

func TestOnlyAnUnloggedExposureGetsAdvice(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, f := range []family{poisson, gammaFamily, tweedie, negbin} {
		p := generate(f, lasso, shape{1000, 3, 0.3}, 2).at(0.1)
		days := tabulate(p.rows(), func(int) float64 { return 1 + 29*rng.Float64() })
		floats.Mul(p.Y, days)
		logs := tabulate(p.rows(), func(i int) float64 { return math.Log(days[i]) })
		for _, p.Offset = range [][]float64{days, logs} {
			if path := p.path(t); noted(path, "looks like an exposure") != slices.Equal(p.Offset, days) {
				t.Errorf("%s with an offset of %.3g has the notes %q", f.name, p.Offset[0], path.Notes)
			}
		}
	}
}

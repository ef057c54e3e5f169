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

// A change says how a path should follow a change to its problem. The zero value is not at all.
type change struct {
	lambda, objective float64             // factors
	coefficient       func(j int) float64 // the factor for each original column
	column            []int               // the new place of each original column
}

func orOne(factor float64) float64 {
	if factor == 0 {
		return 1
	}
	return factor
}

// sameFit fails unless got is want after a change. Both have gaps of 1e-10,
// which fix standardized coefficients to about 1e-4.
func sameFit(t *testing.T, got, want *riata.Path, c change) {
	t.Helper()
	checkConverged(t, got)
	if len(got.Solutions) != len(want.Solutions) {
		t.Fatalf("the path has %d solutions, want %d; notes: %q", len(got.Solutions), len(want.Solutions), got.Notes)
	}
	closeness := 1e-8
	if want.Penalty == riata.Adaptive || want.Penalty == riata.Garrote {
		closeness = 1e-5 // the initial estimate is itself known only to a tolerance
	}
	for k, w := range want.Solutions {
		g, gotBeta, wantBeta := got.Solutions[k], got.Coefficients(k), want.Coefficients(k)
		near(t, fmt.Sprint("lambda ", k), g.Lambda/orOne(c.lambda), w.Lambda, closeness*w.Lambda)
		near(t, fmt.Sprint("the objective at ", k), g.Objective/orOne(c.objective), w.Objective, closeness*w.Objective)
		for cell, value := range wantBeta {
			j, place, factor := cell/want.Outputs, cell, 1.0
			if c.column != nil {
				place = c.column[j]*want.Outputs + cell%want.Outputs
			}
			if c.coefficient != nil {
				factor = c.coefficient(j)
			}
			near(t, fmt.Sprintf("coefficient %d at %d", cell, k), gotBeta[place]/factor, value, 2e-4/orOne(want.Deviations[j]))
		}
	}
}

func sameCrossValidation(t *testing.T, got, want *riata.Model) {
	t.Helper()
	for k, mean := range want.CV.Mean {
		near(t, fmt.Sprint("the mean at ", k), got.CV.Mean[k], mean, 1e-4*mean)
		near(t, fmt.Sprint("the standard error at ", k), got.CV.SE[k], want.CV.SE[k], 1e-4*mean)
	}
}

// threeFolds puts the rows that generate reserves for each class in different folds.
func threeFolds(p problem) riata.Selection {
	return riata.Selection{FoldOf: tabulate(p.rows(), func(i int) int { return i / 2 % 3 })}
}

func shuffled(n int) []int { return rand.New(rand.NewPCG(1, 2)).Perm(n) }

func TestOrderOfRowsAndColumnsIsImmaterial(t *testing.T) {
	across(t, func(t *testing.T, p problem) {
		order := shuffled(p.columns())
		places := tabulate(p.columns(), func(j int) int { return slices.Index(order, j) })
		sameFit(t, p.withColumns(order).withRows(shuffled(p.rows())).solve(t), p.solve(t), change{column: places})
	})
}

func TestShiftedColumnsKeepTheirSlopes(t *testing.T) {
	across(t, func(t *testing.T, p problem) {
		shifted := p.clone()
		for _, row := range shifted.x {
			row[0] += 1e8
			row[3] -= 1e8
		}
		sameFit(t, shifted.path(t), p.path(t), change{})
		if p.isGaussian() {
			sameCrossValidation(t, shifted.model(t, threeFolds(p)), p.model(t, threeFolds(p)))
		}
	})
}

func TestShiftedResponsesKeepTheirSlopes(t *testing.T) {
	across(t, func(t *testing.T, p problem) {
		shifted := p.clone()
		for k, y := range p.gaussianResponses() {
			for i := range y {
				shifted.gaussianResponses()[k][i] += 1e8
				y[i] = shifted.gaussianResponses()[k][i] - 1e8 // the same rounding in both
			}
		}
		sameFit(t, shifted.path(t), p.path(t), change{})
	}, problem.isGaussian)
}

func TestScaledColumnsGiveTheSameFitRescaled(t *testing.T) {
	across(t, func(t *testing.T, p problem) {
		factors := append([]float64{1e-8, 1e8}, slices.Repeat([]float64{1}, p.columns()-2)...)
		scaled := p.clone()
		for _, row := range scaled.x {
			floats.Mul(row, factors)
		}
		sameFit(t, scaled.solve(t), p.path(t), change{coefficient: func(j int) float64 { return 1 / factors[j] }})
	})
}

func TestRawColumnsOnAnyScaleGiveTheSameFitRescaled(t *testing.T) {
	across(t, func(t *testing.T, p problem) {
		p.NoStandardize = true
		for _, factor := range []float64{1e-8, 1e8} {
			scaled := p.clone()
			for _, row := range scaled.x {
				floats.Scale(factor, row)
			}
			sameFit(t, scaled.solve(t), p.path(t), change{lambda: factor, coefficient: func(int) float64 { return 1 / factor }})
		}
	}, isLasso)
}

func TestScaledResponsesGiveTheSameFitRescaled(t *testing.T) {
	// The penalty has degree q in the coefficients and the loss degree 2, so lambda has degree 2 - q.
	degrees := map[riata.Penalty]float64{
		riata.Lasso: 1, riata.Group: 1, riata.SparseGroup: 1, riata.MCP: 1,
		riata.Ridge: 2, riata.Bridge: bridge.gamma, riata.Adaptive: 0, riata.Garrote: 0,
	}
	across(t, func(t *testing.T, p problem) {
		if p.Penalty == riata.MCP {
			p.Alpha = nil
		}
		want := p.path(t)
		for _, factor := range []float64{1e-8, 1e8} {
			c := change{lambda: math.Pow(factor, 2-degrees[p.Penalty]), objective: factor * factor}
			c.coefficient = func(int) float64 { return factor }
			scaled := p.clone()
			for _, y := range scaled.gaussianResponses() {
				floats.Scale(factor, y)
			}
			if !selects(p) { // such a grid has no natural start
				scaled.Lambdas = lambdasOf(want)
				floats.Scale(c.lambda, scaled.Lambdas)
				scaled = scaled.at(scaled.Lambdas...)
			}
			sameFit(t, scaled.solve(t), want, c)
		}
	}, problem.isGaussian, func(p problem) bool { return p.Penalty != riata.ElasticNet })
}

func TestIntegerWeightsRepeatAndRemoveRows(t *testing.T) {
	across(t, func(t *testing.T, p problem) {
		counts := []int{1, 2, 1, 3, 1, 1, 0, 0, 2}
		var rows []int
		weighted := p
		for i := range p.rows() {
			weighted.Weights = append(weighted.Weights, float64(counts[i%len(counts)]))
			rows = append(rows, slices.Repeat([]int{i}, counts[i%len(counts)])...)
		}
		repeated := p.withRows(rows)
		sameFit(t, weighted.solve(t), repeated.solve(t), change{})
		folds := threeFolds(p)
		sameCrossValidation(t, weighted.model(t, folds), repeated.model(t, riata.Selection{FoldOf: pick(folds.FoldOf, rows)}))
	})
}

func TestScaleOfWeightsIsImmaterial(t *testing.T) {
	across(t, func(t *testing.T, p problem) {
		want := p.path(t)
		for _, weight := range []float64{1e-8, 1e8 + 0.5} { // whole numbers would count as tied rows
			p.Weights = slices.Repeat([]float64{weight}, p.rows())
			sameFit(t, p.path(t), want, change{})
		}
	}, isLasso)
}

func TestEveryStorageGivesTheSameFitWithWeights(t *testing.T) {
	across(t, func(t *testing.T, p problem) {
		p.Weights = tabulate(p.rows(), func(i int) float64 { return float64((i+1)%7) / 3 })
		want := p.solve(t)
		for _, p.storage = range storages {
			sameFit(t, p.path(t), want, change{})
		}
	})
}

func TestPenaltyFactorsMultiplyLambda(t *testing.T) {
	across(t, func(t *testing.T, p problem) {
		want := p.path(t)
		p.PenaltyFactors = slices.Repeat([]float64{100}, p.columns())
		sameFit(t, p.solve(t), want, change{lambda: 0.01})
	})
}

func TestTextbookScalingsMultiplyLambda(t *testing.T) {
	across(t, func(t *testing.T, p problem) {
		want := p.path(t)
		for scaling, factor := range map[riata.Scaling]float64{riata.HalfRSS: float64(p.rows()), riata.RSS: 2 * float64(p.rows())} {
			p.Scaling = scaling
			automatic := p.path(t)
			sameFit(t, automatic, want, change{lambda: factor})
			sameFit(t, p.at(lambdasOf(automatic)...).path(t), want, change{lambda: factor})
		}
	}, problem.isGaussian)
}

func TestWarmStartsLeadToTheSameFit(t *testing.T) {
	across(t, func(t *testing.T, p problem) {
		want := p.path(t)
		p.WarmStart = &p.withColumns(shuffled(p.columns())).path(t).Solutions[4]
		sameFit(t, p.solve(t), want, change{})
	})
}

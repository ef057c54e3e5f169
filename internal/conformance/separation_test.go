package conformance

import (
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/riata-solver/riata"
)

func noted(path *riata.Path, words string) bool {
	return slices.ContainsFunc(path.Notes, func(note string) bool { return strings.Contains(note, words) })
}

func canSeparate(p problem) bool {
	return !p.isGaussian() && !slices.Contains([]riata.Family{riata.Gamma, riata.Huber, riata.Quantile}, p.Family)
}

// oneSided picks a few rows whose likelihood gains for ever as their predictor moves
// one way: those of class 0, with a count of 0, or censored.
func oneSided(p problem, count int) (rows []int) {
	for i := 0; i < p.rows() && len(rows) < count; i++ {
		if p.Family == riata.Cox && !p.Events[i] && p.Y[i] > 3 || p.Family != riata.Cox && p.Y[i] == 0 {
			rows = append(rows, i)
		}
	}
	return rows
}

func flagOf(rows []int) func(int) float64 {
	return func(i int) float64 {
		if slices.Contains(rows, i) {
			return 1
		}
		return 0
	}
}

// The designs add columns that can single out some rows.
var singlingOut = map[string]func(p problem, flag func(int) float64) problem{
	"dummy": func(p problem, flag func(int) float64) problem { return p.withColumn(flag) },
	"reference level": func(p problem, flag func(int) float64) problem {
		for level := range 2 {
			p = p.withColumn(func(i int) float64 { return (1 - flag(i)) * float64((i+level)%2) })
		}
		return p
	},
	"difference": func(p problem, flag func(int) float64) problem {
		p = p.withColumn(func(i int) float64 { return float64(i % 5) })
		return p.withColumn(func(i int) float64 { return float64(i%5) + flag(i)*float64(1+i%2) })
	},
}

// The ways to free the columns from the first that was added.
var freeing = map[string]func(p problem, first int) problem{
	"lambda 0": func(p problem, _ int) problem { return p.at(0) },
	"unpenalized": func(p problem, first int) problem {
		p.PenaltyFactors = tabulate(p.columns(), func(j int) float64 { return 1 - float64(min(j/first, 1)) })
		return p
	},
	"relaxed": func(p problem, _ int) problem {
		p.Relax, p.LambdaMinRatio = 1, 1e-4
		return p
	},
	"mcp": func(p problem, _ int) problem {
		p.Penalty, p.LambdaMinRatio = riata.MCP, 1e-4
		return p
	},
}

// With one row of another outcome among those singled out, the maximum exists again.
func TestSeparationOfAFewRowsIsNotedAndOverlapIsNot(t *testing.T) {
	t.Parallel()
	count := 0
	for _, f := range families {
		for _, design := range slices.Sorted(maps.Keys(singlingOut)) {
			for _, way := range slices.Sorted(maps.Keys(freeing)) {
				count++
				p := generate(f, lasso, shape{200, 4, 0.3}, uint64(count))
				if !canSeparate(p) || !sampled(count) {
					continue
				}
				t.Run(f.name+"/"+design+"/"+way, func(t *testing.T) {
					p.Tolerance, p.storage = 0, storages[count%len(storages)]
					rows := oneSided(p, 2+count%7)
					path := freeing[way](singlingOut[design](p, flagOf(rows)), p.columns()).path(t)
					if !noted(path, "separate") || way == "relaxed" && !path.Converged() {
						t.Errorf("converged %v, with notes %q", path.Converged(), path.Notes)
					}
					path = freeing[way](singlingOut[design](p, flagOf(append(rows, otherOutcomes(p)...))), p.columns()).path(t)
					if noted(path, "separate") {
						t.Errorf("with overlap, the notes are %q", path.Notes)
					}
				})
			}
		}
	}
}

// otherOutcomes picks a row of each class but 0, or some counts or events.
func otherOutcomes(p problem) (rows []int) {
	for kind := 1; kind <= 2; kind++ {
		for i, y := range p.Y {
			if p.Family == riata.Cox && p.Events[i] && y == float64(2*kind) || p.Family != riata.Cox && math.Ceil(y) == float64(kind) {
				rows = append(rows, i)
				break
			}
		}
	}
	return rows
}

func TestAFarOutlierIsNotSeparation(t *testing.T) {
	p := generate(binomial, lasso, tall, 1).at(0)
	sign := math.Copysign(1, p.path(t).Coefficients(0)[0])
	p.x[0][0] = 1000 * sign * (2*p.Y[0] - 1)
	if path := p.path(t); noted(path, "separate") {
		t.Fatalf("the notes are %q", path.Notes)
	}
}

func TestADummyThatCannotChangeTheLossIsNotSeparation(t *testing.T) {
	for seed := range uint64(20) {
		p := generate(efron, lasso, tall, seed).at(0)
		p.Y[9], p.Events[9] = 0, false
		if path := p.withColumn(flagOf([]int{9})).path(t); noted(path, "separate") {
			t.Fatalf("seed %d: the notes are %q", seed, path.Notes)
		}
	}
}

// From far on the wrong side of its optimum, a coefficient also has a long way to fall.
func TestAFitThatIsFarFromItsMinimumIsNotSeparation(t *testing.T) {
	p := generate(binomial, lasso, tall, 1).withColumn(flagOf([]int{0, 1})).at(0)
	best := p.path(t).Solutions[0]
	p.TimeLimit, p.WarmStart = 1, &best
	for _, best.Value[len(best.Value)-1] = range []float64{-15, -40} {
		if path := p.path(t); path.Converged() || noted(path, "separate") {
			t.Fatalf("converged %v, with notes %q", path.Converged(), path.Notes)
		}
	}
}

func TestAnUnfinishedRefitIsNotExcused(t *testing.T) {
	p := generate(binomial, lasso, tall, 1)
	p.Relax, p.MaxIterations = 1, 1
	if path := p.path(t); path.Converged() || noted(path, "separate") {
		t.Fatalf("converged %v, with notes %q", path.Converged(), path.Notes)
	}
}

func TestASeparatedInitialEstimateGivesWayToRidge(t *testing.T) {
	across(t, func(t *testing.T, p problem) {
		if path := p.withColumn(flagOf(oneSided(p, 3))).path(t); !noted(path, "estimate is ridge") {
			t.Fatalf("the notes are %q", path.Notes)
		}
	}, canSeparate, problem.needsInitialFit)
}

func TestSaturatedRefitsLeaveAPathConverged(t *testing.T) {
	across(t, func(t *testing.T, p problem) {
		p.Relax, p.Tolerance, p.LambdaCount, p.LambdaMinRatio = 1, 0, 20, 0.002
		if path := p.path(t); !path.Converged() || !noted(path, "refits") {
			t.Fatalf("converged %v, with notes %q", path.Converged(), path.Notes)
		}
	}, canSeparate, isLasso, not(isTall), not(inFamily(riata.Poisson)))
}

package conformance

import (
	"flag"
	"fmt"
	"math"
	"os"
	"testing"

	"pgregory.net/rapid"

	"github.com/riata-solver/riata"
)

// TestMain makes the property tests repeatable and quick. For a longer search, run
//
//	go test ./internal/conformance -run Random -rapid.checks 1000 -rapid.seed 0
func TestMain(m *testing.M) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "8", "rapid.nofailfile": "true", "rapid.shrinktime": "1s"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	os.Exit(m.Run())
}

// forRandomProblems checks a property on random problems of every family and penalty.
func forRandomProblems(t *testing.T, keep func(problem) bool, property func(t *rapid.T, p problem)) {
	t.Parallel()
	salt := uint64(0)
	for _, f := range families {
		for _, pen := range penalties {
			if salt++; offered(f, pen) && sampled(int(salt)) && keep(generate(f, pen, tall, 0)) {
				t.Run(f.name+"/"+pen.name, rapid.MakeCheck(func(t *rapid.T) { property(t, drawProblem(t, f, pen, salt)) }))
			}
		}
	}
}

func everyProblem(problem) bool { return true }

func drawProblem(t *rapid.T, f family, pen penalty, salt uint64) problem {
	s := shape{
		rows:        rapid.SampledFrom([]int{70, 97, 17, 33}).Draw(t, "rows"),
		columns:     rapid.SampledFrom([]int{5, 9, 1, 2, 24, 41}).Draw(t, "columns"),
		correlation: rapid.SampledFrom([]float64{0, 0.5, 0.95}).Draw(t, "correlation"),
	}
	// Where coefficients go unpenalized, the likelihood needs many rows to have a maximum.
	probe := generate(f, pen, tall, 0)
	if probe.needsInitialFit() || (!probe.isGaussian() && !probe.isConvex()) {
		s.rows, s.columns = max(s.rows, 70), min(s.columns, 5)
	}
	p := generate(f, pen, s, salt<<32|uint64(rapid.Uint32().Draw(t, "seed")))
	if (p.isGaussian() || p.Groups == nil) && !p.needsInitialFit() && rapid.Bool().Draw(t, "mostly zeros") {
		p.thinOut(12)
	}
	p.storage = rapid.SampledFrom(storages).Draw(t, "storage")
	p.NoStandardize = rapid.Bool().Draw(t, "raw columns")
	p.NoIntercept = p.Family != riata.Cox && rapid.Bool().Draw(t, "no intercept")
	if rapid.Bool().Draw(t, "weights") {
		p.Weights = tabulate(s.rows, func(i int) float64 { return float64((i+1)%7) / 2.5 })
	}
	if p.outputs() == 1 && rapid.Bool().Draw(t, "offset") {
		p.Offset = tabulate(s.rows, func(i int) float64 { return math.Sin(float64(i)) / 2 })
	}
	if s.columns > 2 && rapid.Bool().Draw(t, "penalty factors") {
		p.PenaltyFactors = drawFactors(t, p)
	}
	if takesLimits(p) && rapid.Bool().Draw(t, "limits") {
		p.Lower = rapid.SliceOfN(rapid.SampledFrom([]float64{math.Inf(-1), -0.1, 0}), s.columns, s.columns).Draw(t, "lower")
		p.Upper = []float64{rapid.SampledFrom([]float64{math.Inf(1), 0.2}).Draw(t, "upper")}
	}
	return p
}

// drawFactors leaves the first column or group unpenalized if there are rows enough.
func drawFactors(t *rapid.T, p problem) []float64 {
	factors := rapid.SliceOfN(rapid.SampledFrom([]float64{1, 0.5, 3}), p.columns(), p.columns()).Draw(t, "factors")
	if p.rows() >= 70 || p.isGaussian() {
		factors[0] = 0
	}
	if p.Groups != nil {
		return pick(factors, p.Groups)
	}
	return factors
}

// takesLimits reports whether each coefficient is penalized on its own.
func takesLimits(p problem) bool { return p.Groups == nil && p.outputs() == 1 }

func TestRandomPathsAreOptimal(t *testing.T) {
	forRandomProblems(t, everyProblem, func(t *rapid.T, p problem) { p.solve(t) })
}

func TestRandomGapsBoundTheExcess(t *testing.T) {
	forRandomProblems(t, problem.isConvex, func(t *rapid.T, p problem) {
		best := p.solve(t)
		skip := rapid.IntRange(0, len(best.Solutions)-1).Draw(t, "lambdas skipped")
		rough := p.at(lambdasOf(best)[skip:]...)
		rough.Tolerance = rapid.SampledFrom([]float64{0.3, 1e-2, 1e-4, 1e-10}).Draw(t, "tolerance")
		rough.MaxIterations = rapid.IntRange(0, 3).Draw(t, "iterations")
		checkGaps(t, rough, rough.path(t), best.Solutions[skip:])
	})
}

// checkGaps fails unless a path that stopped early is truly reported.
func checkGaps(t tester, p problem, path *riata.Path, best []riata.Solution) {
	t.Helper()
	newReference(t, p).checkReport(t, path)
	slack := 1e-12 * path.NullLoss
	for k, s := range path.Solutions {
		excess := s.Objective - best[k].Objective
		if p.needsInitialFit() {
			excess -= 1e-5 * (s.Objective - s.Loss)
		}
		if path.Certificate == riata.DualityGap && !(excess <= s.Gap*s.Objective+slack) {
			t.Fatalf("solution %d reports a gap of %g, but its objective is too high by %g", k, s.Gap, excess/s.Objective)
		}
		if s.Converged && p.isConvex() && path.Tolerance <= 1e-4 && !(excess <= path.Tolerance*s.Objective+slack) {
			t.Fatalf("solution %d has converged at %g, but its objective is too high by %g", k, path.Tolerance, excess/s.Objective)
		}
	}
}

func TestRandomGridsStartWhereTheFirstColumnEnters(t *testing.T) {
	forRandomProblems(t, func(p problem) bool { return selects(p) && p.isConvex() }, func(t *rapid.T, p problem) {
		penalized := func(s riata.Solution) (count int) {
			for _, j := range s.Index {
				if valueFor(p.PenaltyFactors, j, 1) > 0 {
					count++
				}
			}
			return count
		}
		path := p.path(t)
		first, last := path.Solutions[0], path.Solutions[len(path.Solutions)-1]
		if penalized(first) > 0 {
			t.Fatalf("the path starts with columns %v: %v", first.Index, first.Value)
		}
		// Limits can keep every column out at every lambda.
		if penalized(last) > 0 && penalized(p.at(0.99 * first.Lambda).solve(t).Solutions[0]) == 0 {
			t.Fatalf("no column enters just below the first lambda, %g", first.Lambda)
		}
	})
}

func TestRandomNonConvexFitsAreCoordinateMinima(t *testing.T) {
	keep := func(p problem) bool { return p.isGaussian() && p.outputs() == 1 && !p.isConvex() }
	forRandomProblems(t, keep, func(t *rapid.T, p problem) {
		path, r := p.solve(t), newReference(t, p)
		for k, s := range path.Solutions {
			beta := path.Coefficients(k)
			gradient := r.gradient(r.link(s.Intercept, beta))
			for j, b := range r.blocks {
				if r.deviations[j] > 0 {
					gain := r.bestMove(b, s.Lambda, beta[j], gradient[j], 3*math.Sqrt(2*path.NullLoss)/r.deviations[j])
					near(t, fmt.Sprintf("the gain from moving column %d at %d", j, k), gain, 0, 1e-8*path.NullLoss)
				}
			}
		}
	})
}

// bestMove is the most that the Gaussian objective falls when one coefficient
// moves to a point of a grid over [-reach, reach].
func (r *reference) bestMove(b block, lambda, beta, gradient, reach float64) (gain float64) {
	j := b.cells[0]
	lower, upper := r.limits(j)
	cost := func(value float64) float64 {
		step := value - beta
		size := lift(math.Abs(value) * r.scale(j))
		return gradient*step*r.scale(j) + step*step*r.deviations[j]*r.deviations[j]/2 + real(r.normPenalty(b, lambda, size))
	}
	for i := -200.0; i <= 200; i++ {
		gain = max(gain, cost(beta)-cost(min(max(reach*i/200, lower), upper)))
	}
	return gain
}

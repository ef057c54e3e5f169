package conformance

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/riata-solver/riata"
)

// A reference states a problem's objective and optimality conditions as plainly
// as it can. It shares no code with the solver.
type reference struct {
	problem
	width      int       // the number of outputs
	shares     []float64 // weights that sum to 1
	means      []float64 // 0 without an intercept
	deviations []float64
	blocks     []block
	initial    []float64 // the standardized estimate behind Adaptive and Garrote
}

func newReference(t tester, p problem) *reference {
	t.Helper()
	r := &reference{problem: p, width: p.outputs()}
	r.shares = tabulate(p.rows(), func(i int) float64 { return valueFor(p.Weights, i, 1) })
	floats.Scale(1/floats.Sum(r.shares), r.shares)
	r.measureColumns()
	r.blocks = r.makeBlocks()
	if p.needsInitialFit() {
		r.weighByInitialFit(t)
	}
	return r
}

func (r *reference) weighByInitialFit(t tester) {
	t.Helper()
	plain := r.at(0)
	plain.Penalty, plain.Alpha, plain.Lower, plain.Upper = riata.Lasso, nil, nil, nil
	plain.Tolerance, plain.MaxIterations, plain.TimeLimit, plain.WarmStart = 1e-12, 0, 0, nil
	r.initial = r.standardize(plain.solve(t).Coefficients(0))
	if r.Family == riata.Multinomial { // of the equivalent fits, the one whose classes sum to 0
		for classes := range slices.Chunk(r.initial, r.width) {
			floats.AddConst(-floats.Sum(classes)/float64(len(classes)), classes)
		}
	}
	for i, b := range r.blocks {
		if column := b.cells[0] / r.width; b.factor > 0 {
			r.blocks[i].factor /= floats.Norm(r.initial[column*r.width:][:r.width], 2)
		}
	}
}

func (r *reference) measureColumns() {
	r.means, r.deviations = make([]float64, r.columns()), make([]float64, r.columns())
	heaviest := r.x[floats.MaxIdx(r.shares)]
	for j := range r.means {
		if !r.NoIntercept {
			// Summing differences makes the mean of a constant column exact.
			r.means[j] = heaviest[j] + floats.Dot(r.shares, tabulate(r.rows(), func(i int) float64 { return r.x[i][j] - heaviest[j] }))
		}
		for i, row := range r.x {
			r.deviations[j] = math.Hypot(r.deviations[j], math.Sqrt(r.shares[i])*(row[j]-r.means[j]))
		}
	}
}

// scale takes column j's coefficient to the scale on which it is penalized.
func (r *reference) scale(j int) float64 {
	if r.NoStandardize {
		return 1
	}
	return r.deviations[j]
}

func (r *reference) standardize(beta []float64) []float64 {
	return tabulate(len(beta), func(cell int) float64 { return beta[cell] * r.scale(cell/r.width) })
}

func (r *reference) link(intercept, beta []float64) [][]complex128 {
	return tabulate(r.rows(), func(i int) []complex128 {
		return tabulate(len(intercept), func(k int) complex128 {
			eta := intercept[k] + valueFor(r.Offset, i, 0)
			for j, x := range r.x[i] {
				eta += x * beta[j*len(intercept)+k]
			}
			return lift(eta)
		})
	})
}

// slope is the derivative of the loss as output k of eta moves along direction.
func (r *reference) slope(eta [][]complex128, k int, direction func(i int) float64) float64 {
	for i := range eta {
		eta[i][k] = complex(real(eta[i][k]), imaginaryStep*direction(i))
	}
	slope := imag(r.loss(eta)) / imaginaryStep
	for i := range eta {
		eta[i][k] = lift(real(eta[i][k]))
	}
	return slope
}

// gradient is that of the loss in the standardized coefficients of centred
// columns. It differentiates by column or by row, whichever are fewer.
func (r *reference) gradient(eta [][]complex128) []float64 {
	gradient := make([]float64, r.columns()*r.width)
	for k := range r.width {
		along := func(direction func(i int) float64) float64 { return r.slope(eta, k, direction) }
		if r.rows() < r.columns() {
			byRow := tabulate(r.rows(), func(row int) float64 { return along(indicator(row)) })
			along = func(direction func(i int) float64) float64 { return floats.Dot(byRow, tabulate(r.rows(), direction)) }
		}
		for j, deviation := range r.deviations {
			if deviation > 0 {
				gradient[j*r.width+k] = along(func(i int) float64 { return (r.x[i][j] - r.means[j]) / r.scale(j) })
			}
		}
	}
	return gradient
}

func indicator(row int) func(int) float64 {
	return func(i int) float64 {
		if i == row {
			return 1
		}
		return 0
	}
}

func (r *reference) limits(cell int) (lower, upper float64) {
	j := cell / r.width
	lower, upper = valueFor(r.Lower, j, math.Inf(-1)), valueFor(r.Upper, j, math.Inf(1))
	if r.Penalty == riata.Garrote && r.initial[cell] > 0 {
		lower = 0
	} else if r.Penalty == riata.Garrote {
		upper = 0
	}
	return lower, upper
}

// violation is the steepest rate at which a feasible move of one block lowers
// the objective: the distance from 0 to the block's subdifferential.
func (r *reference) violation(b block, lambda float64, beta, standardized, gradient []float64) (steepest float64) {
	if math.IsInf(b.factor, 1) {
		return b.norm(beta)
	}
	norm, kink := b.norm(standardized), r.cellPenalty(b, lambda)
	size := norm
	if norm == 0 && r.Penalty == riata.Bridge {
		size = 1e-12 // a minimum nearer to 0 than this gains nothing
	}
	slope := imag(r.normPenalty(b, lambda, complex(size, imaginaryStep))) / imaginaryStep
	for _, cell := range b.cells {
		rate, slack := gradient[cell], kink
		if beta[cell] != 0 {
			rate, slack = rate+slope*standardized[cell]/norm+math.Copysign(kink, beta[cell]), 0
		}
		lower, upper := r.limits(cell)
		if (rate > 0 && beta[cell] > lower*(1-1e-12)) || (rate < 0 && beta[cell] < upper*(1-1e-12)) {
			steepest = math.Hypot(steepest, max(math.Abs(rate)-slack, 0))
		}
	}
	if norm == 0 {
		return max(steepest-slope, 0)
	}
	return steepest
}

// checkReport fails unless the path is well formed and its losses and
// objectives are those of its coefficients.
func (r *reference) checkReport(t tester, path *riata.Path) {
	t.Helper()
	lambdas := lambdasOf(path)
	if slices.Reverse(lambdas); len(lambdas) == 0 || !slices.IsSorted(lambdas) {
		t.Fatalf("the lambdas are %v", lambdasOf(path))
	}
	if r.Lambdas != nil && !slices.Equal(lambdas, slices.Sorted(slices.Values(r.Lambdas))) {
		t.Fatalf("asked for lambdas %v, got %v", r.Lambdas, lambdasOf(path))
	}
	if r.isConvex() != (path.Certificate == riata.DualityGap) {
		t.Fatalf("the certificate is a %s", path.Certificate)
	}
	for j, deviation := range r.deviations {
		near(t, fmt.Sprint("deviation ", j), path.Deviations[j], deviation, 1e-10*deviation)
	}
	for k, s := range path.Solutions {
		beta := path.Coefficients(k)
		r.checkFeasible(t, s, beta)
		loss := real(r.loss(r.link(s.Intercept, beta)))
		penalty := r.penalty(s.Lambda, r.standardize(beta))
		tolerance := 1e-9*(loss+penalty) + 1e-13*path.NullLoss
		near(t, fmt.Sprint("the loss at ", k), s.Loss, loss, tolerance)
		if r.needsInitialFit() {
			tolerance += 1e-5 * penalty // the initial estimate is itself known only to a tolerance
		}
		near(t, fmt.Sprint("the objective at ", k), s.Objective, loss+penalty, tolerance)
		if math.IsNaN(s.Gap) || math.IsInf(s.Gap, 0) || s.Gap < 0 || s.Converged != (s.Gap <= path.Tolerance) {
			t.Fatalf("solution %d has gap %g at tolerance %g, and Converged is %v", k, s.Gap, path.Tolerance, s.Converged)
		}
	}
}

func (r *reference) checkFeasible(t tester, s riata.Solution, beta []float64) {
	t.Helper()
	if len(s.Intercept) != r.width || len(s.Value) != len(s.Index)*r.width || !slices.IsSorted(s.Index) {
		t.Fatalf("malformed solution %+v", s)
	}
	if !r.hasIntercept() && floats.Norm(s.Intercept, 1) != 0 {
		t.Fatalf("the intercept is %v in a model with none", s.Intercept)
	}
	for _, j := range s.Index {
		if r.deviations[j] == 0 || floats.Norm(beta[j*r.width:][:r.width], 1) == 0 {
			t.Fatalf("column %d is listed at lambda %g, but it is constant or its coefficient is 0", j, s.Lambda)
		}
	}
	for cell, value := range beta {
		if lower, upper := r.limits(cell); !(value >= lower) || !(value <= upper) {
			t.Fatalf("coefficient %d is %.17g, outside [%.17g, %.17g]", cell, value, lower, upper)
		}
	}
}

func checkConverged(t tester, path *riata.Path) {
	t.Helper()
	for k, s := range path.Solutions {
		if !s.Converged {
			t.Fatalf("solution %d (lambda %g) has gap %g after %d iterations", k, s.Lambda, s.Gap, s.Iterations)
		}
	}
}

// checkOptimal fails unless every solution has converged and is stationary. A
// relative gap g leaves a gradient of about sqrt(2 g loss) on a unit column.
func (r *reference) checkOptimal(t tester, path *riata.Path) {
	t.Helper()
	checkConverged(t, path)
	if r.Family == riata.Quantile {
		r.checkNoNudgeHelps(t, path)
		return
	}
	allowed := 3 * math.Sqrt(2*path.Tolerance*path.NullLoss)
	if r.Family == riata.Poisson {
		allowed *= math.Sqrt(max(1, floats.Dot(r.shares, r.Y))) // the curvature is the rate
	}
	for k, s := range path.Solutions {
		beta := path.Coefficients(k)
		eta := r.link(s.Intercept, beta)
		for output := range s.Intercept {
			if r.hasIntercept() {
				near(t, fmt.Sprint("the intercept's gradient at ", k), r.slope(eta, output, func(int) float64 { return 1 }), 0, allowed)
			}
		}
		standardized, gradient := r.standardize(beta), r.gradient(eta)
		for _, b := range r.blocks {
			if violation := r.violation(b, s.Lambda, beta, standardized, gradient); violation > allowed*r.widest(b) || math.IsNaN(violation) {
				t.Fatalf("cells %v violate optimality by %.2g at %d (lambda %g, gap %.2g)", b.cells, violation, k, s.Lambda, s.Gap)
			}
		}
	}
}

// checkNoNudgeHelps stands in for stationarity where the loss has kinks. It is weaker, and the oracles make up for that.
func (r *reference) checkNoNudgeHelps(t tester, path *riata.Path) {
	t.Helper()
	for k, s := range path.Solutions {
		objective := func(j int, step float64) float64 {
			beta := path.Coefficients(k)
			if lower, upper := r.limits(j); r.deviations[j] > 0 {
				beta[j] = min(max(beta[j]+step/r.deviations[j], lower), upper)
			}
			intercept := s.Intercept[0] - r.means[j]*(beta[j]-path.Coefficients(k)[j])
			return real(r.loss(r.link([]float64{intercept}, beta))) + r.penalty(s.Lambda, r.standardize(beta))
		}
		here, step := objective(0, 0), 1e-4*path.NullLoss
		allowed := 2*path.Tolerance*path.NullLoss + 1e-5*step
		for j := range min(r.columns(), 8) {
			if bend := step * r.scale(j) / r.deviations[j]; !r.isConvex() && r.deviations[j] > 0 { // a stationary point may fall away to second order
				allowed += bend * bend
			}
			if least := min(objective(j, step), objective(j, -step)); least < here-allowed || math.IsNaN(here) {
				t.Fatalf("a nudge to column %d lowers the objective from %.15g to %.15g at %d", j, here, least, k)
			}
		}
	}
}

// widest is the largest deviation among a block's columns, as they are penalized.
func (r *reference) widest(b block) (widest float64) {
	for _, cell := range b.cells {
		if j := cell / r.width; r.deviations[j] > 0 {
			widest = max(widest, r.deviations[j]/r.scale(j))
		}
	}
	return widest
}

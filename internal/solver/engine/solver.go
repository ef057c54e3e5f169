package engine

import (
	"cmp"
	"context"
	"math"
	"math/bits"
	"slices"
	"time"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
)

// Settings say when a Solver stops.
type Settings struct {
	Tolerance float64
	// MaxIterations limits the sweeps, Newton steps and conjugate gradient steps
	// for one lambda; 0 picks a generous limit.
	MaxIterations int
	Deadline      time.Time
}

// A Point holds coefficients on the standardized scale.
type Point struct {
	// Intercepts has one value for each output.
	Intercepts []float64
	// Columns lists the non-zero columns in increasing order, and Values holds
	// each one's coefficients for all outputs in turn.
	Columns []int
	Values  []float64
}

// A Result is a solution and its certificate.
type Result struct {
	Point
	Loss, Penalty float64
	// Gap is the relative duality gap if the problem HasDual, and otherwise the
	// largest violation of stationarity relative to the size of the residual.
	Gap        float64
	Converged  bool
	Iterations int
}

// A Solver follows one problem along a sequence of lambdas, best a falling one.
type Solver struct {
	layout
	settings Settings
	budget   budget
	lambda   float64

	intercepts    int
	set           workingSet
	eta, residual []float64 // at set.b
	loss          float64
	// residualSize is the residual's View.Size. No gradient of a column of norm 1 exceeds it.
	residualSize float64

	nullLoss  float64 // with the intercepts alone
	unit      float64 // the root mean square of the residual there
	lambdaMax float64
	// solved holds the last two lambdas reached, latest first, or zeros.
	solved    [2]float64
	lastTrend float64

	// Scratch for result, by column: a bit if it is used, and its place in the point.
	used     []uint64
	position []int32

	stepper
	screen
	certifier
}

// New fits the intercepts and the unpenalized columns.
func New(ctx context.Context, problem *Problem, settings Settings) (*Solver, error) {
	s := &Solver{layout: newLayout(problem), settings: settings, lambda: 1}
	length := s.outputs * s.X.Rows
	s.eta, s.residual = make([]float64, length), make([]float64, length)
	s.position = make([]int32, s.X.Cols)
	s.budget = budget{ctx: ctx, limit: defaultIterations / 10}
	s.subproblem = s.newSubproblem(&s.set, &s.budget)
	s.initScreen()

	if s.Intercept {
		ones := s.X.Columns([]int{s.X.Cols})
		for output, start := range s.Problem.Loss.Start() {
			ones[0].Output = output
			s.set.add(block{Term: unpenalized, id: noBlock, norm: 1}, ones, []int{-1 - output})
			s.set.b[output] = start
			s.intercepts++
		}
	}
	s.evaluate()
	s.fitUnpenalized()
	s.nullLoss = s.loss
	if s.explained() {
		return s, ctx.Err()
	}
	var free []int
	for id := 0; s.Factors != nil && id < s.blocks(); id++ {
		if s.factor(id) == 0 && s.outside(id) {
			free = append(free, id)
		}
	}
	if len(free) > 0 {
		s.admit(free)
		s.budget.deadline = settings.Deadline
		s.optimize(min(settings.Tolerance, exact))
	}
	s.lambdaMax = s.findLambdaMax()
	s.solved[0] = s.lambdaMax
	return s, ctx.Err()
}

// exact is the tolerance that asks for all the accuracy that rounding allows.
const exact = 1e-15

func (s *Solver) fitUnpenalized() {
	s.unit, s.nullLoss = s.residualSize, s.loss
	if s.set.size() > 0 && !s.explained() {
		s.optimize(1e-13)
		s.unit = s.residualSize
	}
}

// explained reports whether the intercepts leave nothing to fit.
func (s *Solver) explained() bool { return s.nullLoss <= s.Negligible }

// NullLoss returns the loss with the intercepts alone.
func (s *Solver) NullLoss() float64 { return s.nullLoss }

// LambdaMax returns the least lambda at which every penalized coefficient is 0.
// For a penalty that never selects, it is one at which all are close to 0. It is
// 0 if no penalized column can lower the loss.
func (s *Solver) LambdaMax() float64 { return s.lambdaMax }

// Solve continues from the current point to the solution at lambda. Its only
// error is that of ctx.
func (s *Solver) Solve(ctx context.Context, lambda float64) (Result, error) {
	s.budget = budget{ctx: ctx, deadline: s.settings.Deadline, limit: cmp.Or(s.settings.MaxIterations, defaultIterations)}
	if s.explained() {
		return s.result(0), ctx.Err()
	}
	for _, waypoint := range s.waypoints(lambda) {
		if !s.budget.spent() {
			s.advance(waypoint, max(s.settings.Tolerance, 1e-3))
		}
	}
	tolerance := s.settings.Tolerance
	if lambda == 0 { // the gap is then quadratic in the error, and says little of the coefficients
		tolerance = min(tolerance, exact)
	}
	return s.result(s.advance(lambda, tolerance)), ctx.Err()
}

// Certify judges the current point at lambda without moving it.
func (s *Solver) Certify(ctx context.Context, lambda float64) (Result, error) {
	s.budget = budget{ctx: ctx}
	if s.explained() {
		return s.result(0), ctx.Err()
	}
	return s.result(s.advance(lambda, s.settings.Tolerance)), ctx.Err()
}

// waypoints breaks a long way down into steps. They keep the working set small,
// and keep a non-convex problem on the branch of solutions that starts at 0.
func (s *Solver) waypoints(lambda float64) (list []float64) {
	ratio := 0.5
	if !s.Convex() {
		ratio = 0.85
	}
	if lambda == 0 || !s.Selects() {
		return nil
	}
	floor := max(lambda/math.Sqrt(ratio), 1e-6*s.lambdaMax)
	for next := min(s.solved[0], s.lambdaMax) * ratio; next > floor; next *= ratio {
		list = append(list, next)
	}
	return list
}

// advance solves for one lambda, and returns the certificate over all columns.
func (s *Solver) advance(lambda, tolerance float64) float64 {
	s.lambda = lambda
	for k := range s.set.blocks {
		b := &s.set.blocks[k]
		b.setTerm(s.term(b.id, b.hi-b.lo, lambda))
	}
	if lambda < min(s.solved[0], s.lambdaMax) && !s.budget.spent() {
		s.anticipate()
	}
	defer func() { s.solved = [2]float64{min(lambda, s.lambdaMax), s.solved[0]} }()
	for {
		gap := s.optimize(tolerance)
		violators := s.violators()
		if len(violators) == 0 || s.budget.ctx.Err() != nil {
			return gap
		}
		if !s.budget.spent() {
			violators = s.strongest(violators)
		}
		s.admit(ids(violators))
	}
}

// Load moves to the given point, as far as the limits allow. Intercepts that
// are not given stay as they are.
func (s *Solver) Load(point Point) {
	if s.explained() {
		return
	}
	values := make([]float64, s.outputs*s.X.Cols)
	for i, j := range point.Columns {
		for output := range s.outputs {
			values[output*s.X.Cols+j] = point.Values[i*s.outputs+output]
		}
	}
	var entering, coordinates []int
	for id := range s.blocks() {
		coordinates = s.coordinates(id, coordinates[:0])
		if s.outside(id) && slices.ContainsFunc(coordinates, func(c int) bool { return values[c] != 0 }) {
			entering = append(entering, id)
		}
	}
	s.admit(entering)
	for _, b := range s.set.blocks {
		for i := b.lo; i < b.hi; i++ {
			if c := s.set.coordinates[i]; c >= 0 {
				s.set.b[i] = min(max(values[c], b.Lower), b.Upper)
			} else if point.Intercepts != nil {
				s.set.b[i] = point.Intercepts[-1-c] - s.referenceIntercept(point)
			}
		}
	}
	s.evaluate()
	if s.solved = [2]float64{}; !s.Quadratic() {
		s.hessian = stale
	}
}

// Loss returns the loss at the current point.
func (s *Solver) Loss() float64 { return s.loss }

// Spread returns the range of the linear predictor at the current point.
func (s *Solver) Spread() float64 {
	lo, hi := kernel.Range(s.eta)
	return hi - lo
}

// referenceIntercept returns the intercept of the output that has none of its own.
func (s *Solver) referenceIntercept(point Point) float64 {
	if s.intercepts < s.outputs {
		return point.Intercepts[s.outputs-1]
	}
	return 0
}

func (s *Solver) result(gap float64) Result {
	r := Result{Loss: s.loss, Penalty: s.set.penalty(s.set.b), Gap: gap, Converged: gap <= s.settings.Tolerance, Iterations: s.budget.used}
	r.Intercepts, r.Columns = make([]float64, s.outputs), make([]int, 0, s.set.size())
	s.used = zeroed(s.used, (s.X.Cols+63)/64)
	for i, c := range s.set.coordinates {
		if j := s.columnOf(c); c < 0 {
			r.Intercepts[-1-c] = s.set.b[i]
		} else if s.set.b[i] != 0 {
			s.used[j/64] |= 1 << (j % 64)
		}
	}
	for k, word := range s.used {
		for ; word != 0; word &= word - 1 {
			j := 64*k + bits.TrailingZeros64(word)
			s.position[j], r.Columns = int32(len(r.Columns)), append(r.Columns, j)
		}
	}
	r.Values = make([]float64, len(r.Columns)*s.outputs)
	for i, c := range s.set.coordinates {
		if c >= 0 && s.set.b[i] != 0 {
			r.Values[int(s.position[s.columnOf(c)])*s.outputs+s.set.columns[i].Output] = s.set.b[i]
		}
	}
	return r
}

// Size returns the penalty at the current point for a lambda of 1.
func (s *Solver) Size() (size float64) {
	for _, b := range s.set.blocks {
		term := s.term(b.id, b.hi-b.lo, 1)
		size += term.Value(s.set.b[b.lo:b.hi])
	}
	return size
}

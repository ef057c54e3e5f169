package passes

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/solver/engine"
	"github.com/riata-solver/riata/internal/solver/engine/workset"
)

// A Solver follows a convex problem that it [Takes] along a sequence of lambdas.
type Solver struct {
	problem   *engine.Problem
	settings  engine.Settings
	rows      *Rows
	layout    *workset.Layout
	quadratic bool
	model     model

	// unpenalized and penalized list the blocks that can be non-zero, and coefficients counts those of the latter.
	unpenalized  []int
	penalized    []int32
	coefficients int
	// distant lists the penalized blocks that have a mean beyond farMean, and so are in every set.
	distant []int
	// candidates are those that are near entering at the latest solution, the nearest first.
	candidates []candidate

	// null is the fit of the intercepts and the unpenalized columns.
	null      engine.Result
	lambdaMax float64
	// nullLoss and nullSize, that of the residual, are with the intercepts alone.
	nullLoss, nullSize float64

	// reached holds the last two solutions, latest first. A lambda of 0 says nothing of where the path goes.
	reached [2]solution
	// foreseen lists the lambdas to come, of which the first are ready.
	foreseen    []float64
	ready       []solution
	returned    solution
	mostColumns int
}

type solution struct {
	engine.Result
	lambda, size float64
}

// New fits the intercepts and the unpenalized columns.
func New(ctx context.Context, problem *engine.Problem, settings engine.Settings) (*Solver, error) {
	s, w, err := newSolver(ctx, problem, settings)
	if err != nil || s.explained() {
		return s, err
	}
	if s.sortBlocks(); len(s.unpenalized) > 0 {
		w = s.freeWave(s.unpenalized)
		if err := w.fitFreely(ctx, s.null.Point); err != nil {
			return nil, err
		}
		s.null = w.solution(w.lanes[0]).Result
	}
	if len(s.penalized) > 0 && s.null.Loss > engine.ExactFit*s.nullLoss {
		if w, err = w.withDistant(ctx); err == nil {
			s.lambdaMax, err = w.findLambdaMax(ctx)
		}
	}
	s.reached[0] = solution{Result: s.null, lambda: s.lambdaMax}
	return s, err
}

// newSolver fits the intercepts alone, and returns the wave that did it.
func newSolver(ctx context.Context, problem *engine.Problem, settings engine.Settings) (*Solver, *wave, error) {
	s := &Solver{problem: problem, settings: settings, rows: problem.Loss.(*Rows), layout: problem.Layout()}
	_, s.quadratic = s.rows.Loss.(family.Squares)
	s.null.Intercepts = make([]float64, s.layout.Outputs)
	copy(s.null.Intercepts, s.rows.Start())
	w := s.freeWave(nil)
	w.limit = defaultPasses // the user's limit is on each lambda, and every gap needs the null loss
	if err := w.fitFreely(ctx, s.null.Point); err != nil {
		return nil, nil, err
	}
	l := w.lanes[0]
	s.null, s.nullLoss, s.nullSize = w.solution(l).Result, l.sums.Loss, l.size()
	return s, w, nil
}

// freeWave returns one with a single lane, for a fit that no lambda affects.
func (s *Solver) freeWave(blocks []int) *wave {
	return s.newWave(blocks, &lane{lambda: 1, tolerance: s.settings.Tolerance})
}

// fitFreely solves a freeWave of unpenalized blocks. They are its whole problem, so there is nothing to screen.
func (w *wave) fitFreely(ctx context.Context, from engine.Point) error {
	if err := w.startFrom(ctx, from, nil); err != nil {
		return err
	}
	w.lanes[0].screened = true
	return w.converge(ctx, w.limit)
}

func (s *Solver) newWave(blocks []int, lanes ...*lane) *wave {
	return &wave{Solver: s, frame: s.frameOf(blocks), lanes: lanes, lowest: lanes[len(lanes)-1].lambda, limit: cmp.Or(s.settings.MaxIterations, defaultPasses)}
}

// frameOf takes blocks in any order, and perhaps more than once.
func (s *Solver) frameOf(blocks []int) *frame {
	return newFrame(s.rows, s.layout, s.problem.Intercept, slices.Compact(slices.Sorted(slices.Values(blocks))))
}

var errOverflow = errors.New("the loss of the model with no predictors overflows; rescale the response or the offset")

// startFrom puts all lanes at a point, or at the null model if the loss overflows there.
func (w *wave) startFrom(ctx context.Context, point engine.Point, ahead []float64) error {
	for _, from := range []engine.Point{point, w.null.Point} {
		if finite, err := w.start(ctx, [][]float64{w.frame.coefficients(from)}, ahead); finite || err != nil {
			return err
		}
	}
	return errOverflow
}

// explained reports whether the intercepts leave nothing to fit.
func (s *Solver) explained() bool { return s.nullLoss <= s.problem.Negligible }

// naturalStep is the size of an ordinary change in the linear predictor.
func (s *Solver) naturalStep() float64 {
	if loss, flattens := s.rows.Loss.(family.Flattening); flattens {
		return loss.Unit()
	} else if s.quadratic {
		return s.nullSize
	}
	return 1
}

// NullLoss returns the loss with the intercepts alone.
func (s *Solver) NullLoss() float64 { return s.nullLoss }

// LambdaMax is that of the engine.
func (s *Solver) LambdaMax() float64 { return s.lambdaMax }

// Size returns the penalty at the last solution for a lambda of 1.
func (s *Solver) Size() float64 { return s.returned.size }

// Load moves to a point to start from.
func (s *Solver) Load(point engine.Point) {
	if point.Intercepts == nil {
		point.Intercepts = s.null.Intercepts
	}
	s.reached, s.ready = [2]solution{{Result: engine.Result{Point: point}}}, nil
}

// Foresee takes the lambdas that Solve is going to be given, so that they can share passes.
// The path will end at a solution with more than mostColumns, unless that is 0.
func (s *Solver) Foresee(lambdas []float64, mostColumns int) {
	s.foreseen, s.mostColumns, s.ready = lambdas, mostColumns, nil
}

// Solve returns the solution at lambda. Its Iterations are passes.
func (s *Solver) Solve(ctx context.Context, lambda float64) (engine.Result, error) {
	if s.explained() {
		return engine.Result{Point: s.null.Point, Loss: s.nullLoss, Converged: true}, ctx.Err()
	}
	if len(s.foreseen) == 0 || s.foreseen[0] != lambda {
		s.Foresee([]float64{lambda}, 0)
	}
	for len(s.ready) == 0 {
		if err := s.advance(ctx); err != nil {
			return engine.Result{}, err
		}
	}
	s.returned, s.ready, s.foreseen = s.ready[0], s.ready[1:], s.foreseen[1:]
	return s.returned.Result, nil
}

// advance solves the next wave: some of the foreseen lambdas, or one on the way to the first.
func (s *Solver) advance(ctx context.Context) error {
	if s.outOfTime() && s.returned.Intercepts != nil {
		s.ready = append(s.ready, s.unsolved(s.foreseen[0]))
		return ctx.Err()
	}
	w, isWaypoint := s.plan()
	if err := w.startFrom(ctx, s.reached[0].Point, w.ahead()); err != nil {
		return err
	}
	if err := w.solve(ctx); err != nil {
		return err
	}
	for _, l := range w.lanes {
		s.reached = [2]solution{w.solution(l), s.reached[0]}
		if !isWaypoint {
			s.ready = append(s.ready, s.reached[0])
		}
	}
	return nil
}

// unsolved returns the last solution at another lambda, with the gap that holds anywhere.
func (s *Solver) unsolved(lambda float64) solution {
	last := s.returned
	last.lambda, last.Penalty, last.Gap, last.Converged, last.Iterations = lambda, lambda*last.size, 1, false, 0
	return last
}

// solution returns a lane's. Unless it is screened, only the dual point 0 is known to be feasible.
func (w *wave) solution(l *lane) solution {
	gap := l.verdict.gap
	if !l.screened {
		gap = 1
	}
	return solution{lambda: l.lambda, size: l.set.UnitPenalty(w.layout), Result: engine.Result{Point: engine.PointOf(w.layout, &l.set), Loss: l.sums.Loss, Penalty: l.set.Penalty(l.set.B),
		Gap: gap, Converged: gap <= w.settings.Tolerance, Iterations: l.passes}}
}

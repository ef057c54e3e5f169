package passes

import (
	"context"

	"github.com/riata-solver/riata/internal/solver/engine"
	"github.com/riata-solver/riata/internal/solver/sums"
)

// A Refitter is an [engine.Refitter] for a problem that this package [Takes].
type Refitter struct {
	solver *Solver
	// ctx and frame are those of the last fit.
	ctx   context.Context
	frame *frame
}

// NewRefitter takes the loss, the intercept and the limits of the problem.
func NewRefitter(ctx context.Context, problem engine.Problem, settings engine.Settings) (*Refitter, error) {
	s, _, err := newSolver(ctx, problem.Unpenalized(), settings)
	return &Refitter{solver: s}, err
}

// Fit refits the columns of a penalized result, for every output.
func (r *Refitter) Fit(ctx context.Context, penalized engine.Result) (engine.Result, error) {
	s := r.solver
	var blocks []int
	for _, j := range penalized.Columns {
		for id := j; id < s.layout.Blocks(); id += s.problem.X.Cols {
			blocks = append(blocks, id)
		}
	}
	w := s.freeWave(blocks)
	if err := w.fitFreely(ctx, penalized.Point); err != nil {
		return engine.Result{}, err
	}
	r.ctx, r.frame = ctx, w.frame
	return w.solution(w.lanes[0]).Result, nil
}

// LossAt returns the loss at a point on the columns of the last fit. If its pass fails, so does the exchange.
func (r *Refitter) LossAt(point engine.Point) (loss float64) {
	_ = r.solver.evaluate(r.ctx, r.frame.query(r.frame.coefficients(point)), func(e *sums.Evaluation) { loss = e.Points[0].Loss })
	return loss
}

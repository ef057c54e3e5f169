package engine

import (
	"cmp"
	"context"
	"slices"
)

// A Refitter minimizes a problem's loss, with no penalty, on one list of columns
// after another. Each fit inherits the Gram matrix, the factor and the point of the last.
type Refitter struct {
	solver *Solver
}

// NewRefitter takes the loss, the intercept and the limits of the problem.
func NewRefitter(ctx context.Context, problem Problem, settings Settings) (*Refitter, error) {
	s := newSolver(ctx, problem.Unpenalized(), settings)
	return &Refitter{s}, ctx.Err()
}

// Fit refits the columns of a penalized result, for every output.
func (r *Refitter) Fit(ctx context.Context, penalized Result) (Result, error) {
	s := r.solver
	s.budget.Restart(ctx, s.settings.Deadline, cmp.Or(s.settings.MaxIterations, defaultIterations))
	if s.explained() {
		return s.result(0), ctx.Err()
	}
	r.useColumns(penalized.Columns)
	if s.problem.Quadratic() { // one step from 0 finds the shortest solution
		clear(s.at.set.B)
	}
	s.at.evaluate()
	tolerance := min(s.settings.Tolerance, nullTolerance)
	// The last refit is a poor start if a column that has left was holding others back.
	// They may then have put rows so far on the wrong side that no step returns.
	if s.problem.Quadratic() || s.at.loss <= penalized.Loss {
		if gap := s.optimize(tolerance); gap <= s.settings.Tolerance || s.problem.Quadratic() || s.budget.Spent() {
			return s.result(gap), ctx.Err()
		}
	}
	s.Load(penalized.Point)
	return s.result(s.optimize(tolerance)), ctx.Err()
}

func (r *Refitter) useColumns(columns []int) {
	s, l := r.solver, r.solver.at.layout
	var leaving, entering []int
	for _, b := range s.at.set.Blocks[s.intercepts:] {
		if _, stays := slices.BinarySearch(columns, l.ColumnOf(b.ID)); !stays {
			leaving = append(leaving, b.ID)
		}
	}
	s.dismiss(leaving)
	for _, j := range columns {
		for id := j; id < l.Blocks(); id += l.X.Cols {
			if s.screen.Outside(id) {
				entering = append(entering, id)
			}
		}
	}
	s.admit(entering)
}

// LossAt returns the loss at a point on the columns of the last fit.
func (r *Refitter) LossAt(point Point) float64 {
	s := r.solver
	if s.explained() {
		return s.at.loss
	}
	return s.at.lossAt(s.onSet(point, point.ByCoordinate(s.at.layout)))
}

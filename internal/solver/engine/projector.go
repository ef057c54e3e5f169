package engine

import (
	"slices"
	"time"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/solver/engine/effort"
	"github.com/riata-solver/riata/internal/solver/engine/subproblem"
	"github.com/riata-solver/riata/internal/solver/engine/workset"
)

// A projector makes the residual orthogonal to unpenalized columns. It solves
// Newton's equations for those alone, on a working set of its own.
type projector struct {
	at     *iterate
	config subproblem.Config
	outer  *effort.Budget // the solver's

	set        workset.Set
	subproblem *subproblem.Solver
	budget     effort.Budget

	theta, change []float64
	coordinates   []int
	// step is the change of eta that theta is for, or is empty if theta is the residual.
	step []float64
}

// project returns the residual after a Newton step on the listed blocks of the
// iterate's set, to first order. That is orthogonal to their columns and, unlike
// a plain projection, stays inside the domain of the loss's conjugate. It reports
// whether it got there to within rounding. The result is valid until the next call.
func (p *projector) project(blocks []int) (theta []float64, orthogonal bool) {
	p.prepare(blocks)
	limit := projectionIterations
	if p.outer.Spent() {
		limit = lateProjectionIterations
	}
	p.budget.Restart(p.outer.Context(), time.Time{}, limit)
	x, size := p.at.X, p.at.residualSize
	p.theta = append(p.theta[:0], p.at.residual...)
	p.change, p.step = vector.Sized(p.change, len(p.theta)), p.step[:0]
	for step := range projectionSteps {
		x.Dots(p.set.Columns, p.theta, p.set.G)
		if p.set.Violation() <= projectionLevel*size {
			return p.theta, true
		}
		if step == 0 && (!p.at.Quadratic() || p.subproblem.Hessian().Factor == 0) {
			p.subproblem.SetHessian(p.at.hessian())
		}
		x.Combine(p.set.Columns, p.subproblem.Solve(subproblem.Request{Residual: p.theta, Target: fullAccuracy * size, Noise: gradientNoise * size}), p.change)
		if step == 0 {
			p.step = append(p.step, p.change...)
		} else {
			kernel.Axpy(1, p.change, p.step)
		}
		p.subproblem.Hessian().Apply(p.change)
		kernel.Axpy(-1, p.change, p.theta)
	}
	return p.theta, false
}

// prepare keeps the last subproblem, and its factor, if the columns are the same.
func (p *projector) prepare(blocks []int) {
	whole := &p.at.set
	p.coordinates = p.coordinates[:0]
	for _, k := range blocks {
		b := &whole.Blocks[k]
		p.coordinates = append(p.coordinates, whole.Coordinates[b.Lo:b.Hi]...)
	}
	if p.subproblem != nil && slices.Equal(p.coordinates, p.set.Coordinates) {
		return
	}
	p.set = workset.Set{}
	for _, k := range blocks {
		b := &whole.Blocks[k]
		for i := b.Lo; i < b.Hi; i++ {
			p.set.AddUnpenalized(whole.Columns[i], whole.Coordinates[i], b.Norm)
		}
	}
	p.subproblem = subproblem.New(p.config, &p.set, &p.budget)
}

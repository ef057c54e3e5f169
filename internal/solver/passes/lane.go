package passes

import (
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/solver/engine/workset"
	"github.com/riata-solver/riata/internal/solver/sums"
)

// A lane is the search for the solution at one lambda.
type lane struct {
	lambda, tolerance float64

	// set has the lane's own terms, the best point so far and its gradient, and sums the rest
	// that is known there. The Gap of those is NaN unless it was asked for.
	set     workset.Set
	sums    sums.PointSums
	verdict verdict
	// screened is set once no block outside the set should enter at that point.
	screened bool

	curvature quasiNewton
	// trial is the point for the next pass, or nil if one is to be proposed.
	trial []float64
	// contraction is the share of the violation that the last step left, or 0 before the first.
	contraction float64
	least       float64 // of the violations
	refusals    int     // of steps, in a row
	idle        int     // steps in a row that made no progress
	passes      int
}

// enter moves the lane to a frame, where it is to be told its sums at a point.
func (l *lane) enter(f *frame, point []float64) {
	*l = lane{lambda: l.lambda, tolerance: l.tolerance, passes: l.passes, least: math.Inf(1), set: f.set}
	l.set.Blocks, l.set.B = slices.Clone(f.set.Blocks), point
	l.set.SetLambda(f.layout, l.lambda)
}

// size is the weighted root mean square of the residual.
func (l *lane) size() float64 { return math.Sqrt(l.sums.Squares) }

func (l *lane) objective() float64 { return l.sums.Loss + l.set.Penalty(l.set.B) }

// searches reports whether the lane has more to gain on its set.
func (l *lane) searches() bool {
	return !l.verdict.met && l.idle < patience && (!l.verdict.atRounding || l.idle < roundingPatience)
}

// propose sets the trial to the minimum of the lane's model.
func (l *lane) propose(m *model, h *hessian) {
	v, scale := &l.verdict, 1.0
	if l.contraction > 0 && h.curvature > 0 && l.sums.Curvature > 0 {
		scale = l.sums.Curvature / h.curvature
	}
	forcing := min(max(l.contraction/10, leastForcing), mostForcing)
	if len(h.tail) > 0 {
		forcing = mostForcing
	}
	blocks, curvature, target := l.set.Blocks, &l.curvature, max(forcing*v.violation, v.target/4)
	if v.onlyFreeLeft { // a step of the others would disturb them again
		blocks, target = v.free, v.freeTarget/4
		if len(blocks) == 1 && h.frame.intercepts == 1 { // the scale makes the intercept's curvature exact
			curvature = new(quasiNewton)
		}
	}
	l.curvature.prepare(h, scale)
	curvature.prepare(h, scale)
	l.trial = m.minimize(curvature, blocks, l.set.B, l.set.G, target)
}

// consider moves to the trial if its sums and gradient show a gain, and reports whether it did.
// The objective may be off by slack through rounding, and the gradient by noise.
func (l *lane) consider(at sums.PointSums, g []float64, slack, noise float64) (moved bool) {
	trial, step, change := l.trial, make([]float64, len(g)), make([]float64, len(g))
	kernel.Blend(step, trial, l.set.B, 1, -1, 0)
	kernel.Blend(change, l.set.G, g, 1, -1, 0)
	penalty, slope, bend := penaltyChange(l.set.Blocks, l.set.B, trial), -kernel.Dot(l.set.G, step), kernel.Dot(step, change)
	rise := at.Loss - l.sums.Loss
	if math.Abs(rise-slope) <= slack { // the trapezoid rule sees what is lost in the rounding of the loss
		rise = slope + bend/2
	}
	informative := vector.Finite(at.Loss, bend) && vector.MaxAbs(change) > noise
	moved = vector.Finite(at.Loss, bend) && (rise+penalty <= armijo*min(0, slope+penalty) || !informative)
	learns := informative && (moved || l.refusals == 0 && bend < -learnable*(slope+penalty))
	if learns {
		l.curvature.learn(step, change)
	}
	l.trial, l.idle = nil, l.idle+1
	switch {
	case moved:
		if l.set.B, l.set.G, l.sums, l.refusals = trial, g, at, 0; rise+penalty < -slack {
			l.idle = 0
		}
		return true
	case !learns:
		l.trial = trial
		vector.AddScaled(l.trial, l.set.B, retreat, step)
	}
	l.refusals, l.contraction = l.refusals+1, 1
	return false
}

// arrive takes the verdict on a new point.
func (l *lane) arrive(v verdict) {
	if l.verdict.violation > 0 && !l.verdict.onlyFreeLeft {
		l.contraction = max(v.violation/l.verdict.violation, 1e-9)
	}
	if v.shortfall < progressShare*l.least {
		l.idle = 0
	}
	l.verdict, l.least = v, min(l.least, v.shortfall)
}

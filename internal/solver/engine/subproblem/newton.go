package subproblem

import (
	"math"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/solver/engine/effort"
)

// A newtonStep is the workspace of Newton's method on the active set.
type newtonStep struct {
	moves   int     // steps taken so far
	reached float64 // the last violation seen on the active set
	// descent is minus the objective's gradient, and curved the model's Hessian
	// times direction.
	descent, direction, curved []float64
	trial                      []float64
	// clipped lists the coefficients that the trial stops at the edge of the
	// active set, and overshoot how far each is brought back.
	clipped   []int
	overshoot []float64
}

// minimizeOnActiveSet takes Newton steps, while the active set shrinks as
// coefficients reach its edge. It reports whether the gradient there fell below
// target, or below reduction times its first size.
func (p *Solver) minimizeOnActiveSet(target, reduction float64) bool {
	defer p.active.endRelease()
	n, stalled := &p.newton, math.Inf(1)
	for first := true; ; first = false {
		g := p.expand()
		n.reached = p.active.largestViolation(n.descent)
		if first {
			target = max(target, reduction*n.reached)
		}
		if n.reached <= target {
			return true
		}
		if n.reached > stalled || !p.budget.Take(effort.ActiveSetSteps) {
			return false
		}
		p.findDirection(target / 2)
		if p.active.entering && p.active.recall(n.direction) {
			continue
		}
		if !p.search(g) {
			return false
		}
		p.active.endRelease()
		switch {
		case len(n.clipped) == 0:
			stalled = n.reached / 2
		case reduction > 0 && !p.usesGram(): // a sweep finds the new active set more cheaply
			return false
		default:
			stalled = math.Inf(1)
		}
	}
}

// expand sets up the active set and its descent, and returns the model's gradients.
func (p *Solver) expand() []float64 {
	p.active.collect()
	n, g := &p.newton, p.model.gradients(p.active.free)
	p.zeros(&n.descent, &n.direction, &n.curved)
	for _, i := range p.active.free {
		n.descent[i] = g[i] - p.active.slope[i]
	}
	return g
}

// followGuess searches along a guessed step.
func (p *Solver) followGuess(step []float64) {
	if len(step) == 0 || !p.budget.Take(effort.ActiveSetSteps) {
		return
	}
	n, g := &p.newton, p.expand()
	for _, i := range p.active.free {
		if i < len(step) {
			n.direction[i] = step[i]
		}
	}
	p.model.product(p.active.free, n.direction, n.curved)
	p.search(g)
}

// search moves along the direction, stopping coefficients at the edge of the
// active set, by the longest tried length that lowers the objective enough. It
// tries a few lengths that cross the edge, then the edge itself, then shorter ones.
func (p *Solver) search(g []float64) bool {
	n := &p.newton
	rate := kernel.Dot(n.descent, n.direction)
	if !(rate > 0) {
		return false
	}
	fall, curvature := kernel.Dot(g, n.direction), kernel.Dot(n.direction, n.curved)
	before, edge := p.set.Penalty(p.point), p.active.edge(n.direction)
	length := 1.0
	for attempt := range maxHalvings {
		if length > edge && (attempt >= crossingTrials || edge < nearEdge) || attempt > 0 && length < edge && 2*length > edge {
			length = edge
		}
		n.clipTrial(&p.active, length)
		change := length*(length*curvature/2-fall) + p.set.Penalty(n.trial) - before
		if len(n.clipped) > 0 {
			for k, i := range n.clipped {
				change += n.overshoot[k] * (length*n.curved[i] - g[i])
			}
			change += p.model.curvature(n.clipped, n.overshoot) / 2
		}
		if change <= -armijo*length*rate+rounding*before {
			p.accept(length)
			return true
		}
		if length == edge {
			edge = math.Inf(1)
		}
		length /= 2
	}
	return false
}

func (p *Solver) accept(length float64) {
	n := &p.newton
	p.model.moveActive(p.active.free, n.direction, n.curved, length)
	for k, i := range n.clipped {
		p.model.move(i, n.overshoot[k])
	}
	p.model.settle()
	copy(p.point, n.trial)
	n.moves++
}

// clipTrial sets the trial to the point at length, brought back to the edge of the active set.
func (n *newtonStep) clipTrial(a *activeSet, length float64) {
	n.trial = append(n.trial[:0], a.point...)
	for _, i := range a.free {
		n.trial[i] += length * n.direction[i]
		if exit, value := a.exit(i, n.direction); exit <= length*edgeMargin {
			n.trial[i] = value
		}
	}
	for _, g := range a.groups {
		if a.collapse(g, n.direction) <= length {
			clear(n.trial[g.lo:g.hi])
		}
	}
	n.clipped, n.overshoot = n.clipped[:0], n.overshoot[:0]
	for _, i := range a.free {
		if t := n.trial[i]; n.direction[i] != 0 && (t == 0 || t == a.lower[i] || t == a.upper[i]) || t == 0 && a.point[i] != 0 {
			n.clipped, n.overshoot = append(n.clipped, i), append(n.overshoot, t-a.point[i]-length*n.direction[i])
		}
	}
}

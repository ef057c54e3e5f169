package engine

import (
	"math"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
)

// newtonState is the workspace of Newton's method on a face.
type newtonState struct {
	moves   int     // steps taken so far
	reached float64 // the last violation seen on the face
	// descent is minus the objective's gradient, and curved the model's Hessian
	// times direction.
	descent, direction, curved []float64
	trial                      []float64
	// clipped lists the coefficients that the trial stops at the edge of the
	// face, and overshoot how far each is brought back.
	clipped   []int
	overshoot []float64
}

// newton minimizes on the current face, which shrinks as coefficients reach its
// edge. It reports whether the gradient there fell below target, or below
// reduction times its first size.
func (p *subproblem) newton(target, reduction float64) bool {
	defer p.endRelease()
	stalled := math.Inf(1)
	for first := true; ; first = false {
		g := p.expand()
		worst := p.largestViolation(p.descent)
		if p.reached = worst; first {
			target = max(target, reduction*worst)
		}
		if worst <= target {
			return true
		}
		if worst > stalled || !p.budget.take() {
			return false
		}
		p.findDirection(target / 2)
		if p.entering && p.recall(p.direction) {
			continue
		}
		if !p.search(g) {
			return false
		}
		p.endRelease()
		if stalled = worst / 2; len(p.clipped) > 0 {
			if reduction > 0 && !p.usesGram() { // a sweep finds the new face more cheaply
				return false
			}
			stalled = math.Inf(1)
		}
	}
}

// expand sets up the face and its descent, and returns the model's gradients.
func (p *subproblem) expand() []float64 {
	p.collectFace()
	g, size := p.model.gradients(p.free), len(p.point)
	p.descent, p.direction, p.curved = zeroed(p.descent, size), zeroed(p.direction, size), zeroed(p.curved, size)
	for _, i := range p.free {
		p.descent[i] = g[i] - p.slope[i]
	}
	return g
}

// followLead searches along the guessed change.
func (p *subproblem) followLead() {
	if len(p.lead) == 0 || !p.budget.take() {
		return
	}
	g := p.expand()
	for _, i := range p.free {
		if i < len(p.lead) {
			p.direction[i] = p.lead[i]
		}
	}
	p.model.product(p.free, p.direction, p.curved)
	p.search(g)
}

// search moves along the direction, stopping coefficients at the edge of the
// face, by the longest tried length that lowers the objective enough. It tries
// a few lengths that cross the edge, then the edge itself, then shorter ones.
func (p *subproblem) search(g []float64) bool {
	rate := kernel.Dot(p.descent, p.direction)
	if !(rate > 0) {
		return false
	}
	pull, curvature := kernel.Dot(g, p.direction), kernel.Dot(p.direction, p.curved)
	before, edge := p.set.penalty(p.point), p.distanceToEdge()
	length := 1.0
	for attempt := range 24 {
		if length > edge && (attempt >= 3 || edge < 1e-4) || attempt > 0 && length < edge && 2*length > edge {
			length = edge
		}
		p.project(length)
		change := length*(length*curvature/2-pull) + p.set.penalty(p.trial) - before
		if len(p.clipped) > 0 {
			for k, i := range p.clipped {
				change += p.overshoot[k] * (length*p.curved[i] - g[i])
			}
			change += p.model.curvature(p.clipped, p.overshoot) / 2
		}
		if change <= -1e-4*length*rate+1e-14*before {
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

func (p *subproblem) accept(length float64) {
	p.model.moveFace(p.free, p.direction, p.curved, length)
	for k, i := range p.clipped {
		p.model.move(i, p.overshoot[k])
	}
	p.model.settle()
	copy(p.point, p.trial)
	p.moves++
}

// exit returns the length at which coefficient i reaches the edge, and its value there.
func (p *subproblem) exit(i int) (length, value float64) {
	switch d := p.direction[i]; {
	case d > 0:
		return (p.upper[i] - p.point[i]) / d, p.upper[i]
	case d < 0:
		return (p.lower[i] - p.point[i]) / d, p.lower[i]
	}
	return math.Inf(1), 0
}

// collapse returns the length at which a block passes the origin.
func (p *subproblem) collapse(b roundBlock) float64 {
	x := p.point[b.lo:b.hi]
	if inward := -kernel.Dot(x, p.direction[b.lo:b.hi]); b.kinked && inward > 0 {
		return kernel.Dot(x, x) / inward
	}
	return math.Inf(1)
}

func (p *subproblem) distanceToEdge() float64 {
	edge := math.Inf(1)
	for _, i := range p.free {
		if length, _ := p.exit(i); length < edge {
			edge = length
		}
	}
	for _, b := range p.round {
		edge = min(edge, p.collapse(b))
	}
	return edge
}

// project sets the trial to the point at length, brought back to the face.
func (p *subproblem) project(length float64) {
	p.trial = append(p.trial[:0], p.point...)
	for _, i := range p.free {
		p.trial[i] += length * p.direction[i]
		if exit, value := p.exit(i); exit <= length*(1+1e-15) {
			p.trial[i] = value
		}
	}
	for _, b := range p.round {
		if p.collapse(b) <= length {
			clear(p.trial[b.lo:b.hi])
		}
	}
	p.clipped, p.overshoot = p.clipped[:0], p.overshoot[:0]
	for _, i := range p.free {
		if t := p.trial[i]; p.direction[i] != 0 && (t == 0 || t == p.lower[i] || t == p.upper[i]) || t == 0 && p.point[i] != 0 {
			p.clipped, p.overshoot = append(p.clipped, i), append(p.overshoot, t-p.point[i]-length*p.direction[i])
		}
	}
}

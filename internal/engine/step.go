package engine

import (
	"math"

	"github.com/riata-solver/riata/internal/family"
	"github.com/riata-solver/riata/internal/kernel"
)

// hessianAge says how the subproblem's Hessian relates to the current point.
type hessianAge int

const (
	stale  hessianAge = iota // to be replaced before the next step
	fresh                    // taken at the current point, or exact everywhere
	reused                   // taken at an earlier point, and still good enough
)

// A stepper holds the state of the proximal Newton method.
type stepper struct {
	subproblem subproblem
	hessian    hessianAge
	// damping inflates the Hessian after a failed step, as a power of 8.
	damping int
	// wasted counts the steps lost to an old Hessian since it was taken, and
	// wastedHere those at this lambda. stalls counts the last steps that gained little.
	wasted, wastedHere float64
	stalls             int
	secants            secants
	// latest is the Hessian at the current point if latestKnown, and else spare memory.
	latest           family.Hessian
	latestKnown      bool
	trialEta, trialB []float64
}

// evaluate brings the loss and its gradient up to date with set.b.
func (s *Solver) evaluate() {
	s.X.Combine(s.set.columns, s.set.b, s.eta)
	s.loss = s.Family.Evaluate(s.eta, s.residual)
	s.updateGradient()
}

func (s *Solver) updateGradient() {
	s.X.Dots(s.set.columns, s.residual, s.set.g)
	s.residualSize, s.latestKnown = s.X.Size(s.residual), false
	s.resetDualPoint()
}

// currentHessian is valid until the point moves.
func (s *Solver) currentHessian() family.Hessian {
	if !s.latestKnown {
		s.latest, s.latestKnown = s.Family.Hessian(s.latest.Diagonal), true
	}
	return s.latest
}

func (s *Solver) objective() float64 { return s.loss + s.set.penalty(s.set.b) }

// optimize solves the problem on the working set, and returns its certificate there.
func (s *Solver) optimize(tolerance float64) float64 {
	const patience, maxSteps = 3, 400
	violation, objective := s.set.violation(), s.objective()
	least, idle, caution := violation, 0, 1.0
	s.secants.forget()
	s.wastedHere, s.stalls = 0, 0
	for steps := 0; ; steps++ {
		// A lasso's gap is about the violation times the size of the coefficients.
		target := tolerance * s.gradientScale()
		if s.HasDual() && s.Selects() {
			target = min(target, tolerance*s.denominator(objective)/s.set.magnitude())
		}
		target = max(caution*target, 1e-16*s.roundingScale())
		if done := idle >= patience || steps >= maxSteps || s.budget.spent(); done || violation <= target {
			gap := s.certificate()
			if done || gap <= max(tolerance, s.settings.Tolerance) || violation == 0 {
				return gap
			}
			caution *= min(0.1, violation/target/2)
			target = violation / 2
		}
		s.step(target, violation)
		before, objectiveBefore := violation, objective
		violation, objective = s.set.violation(), s.objective()
		if idle++; violation < 0.9*least || objective < objectiveBefore*(1-1e-13) {
			idle = 0
		}
		least = min(least, violation)
		s.ageHessian(violation/before, steps == 0, violation <= target, idle > 0)
	}
}

// step moves towards the minimum of the quadratic model plus the penalty.
func (s *Solver) step(target, violation float64) {
	if s.hessian == stale {
		hessian := s.currentHessian()
		s.latest, s.latestKnown = s.subproblem.hessian, false
		hessian.Factor *= math.Pow(8, float64(s.damping))
		s.subproblem.setHessian(hessian)
		s.hessian, s.wasted, s.wastedHere, s.stalls = fresh, 0, 0, 0
		s.secants.forget()
	} else if s.hessian == reused && len(s.subproblem.lead) > 0 {
		s.subproblem.matchScale(s.currentHessian())
	}
	if s.Quadratic() {
		copy(s.set.b, s.subproblem.solve(s.residual, target/2, 1e-13*s.unit))
		s.evaluate()
		return
	}
	proposal := s.propose(max(target/3, violation/100))
	if s.subproblem.plain && s.subproblem.usesGram() {
		s.secants.depart(&s.set)
		defer s.secants.arrive(&s.set)
	}
	switch length := s.lineSearch(proposal); {
	case length == 0 && s.hessian == fresh:
		s.damping, s.hessian = s.damping+1, stale
	case length < 1:
		s.hessian = stale
	case s.damping > 0:
		s.damping, s.hessian = s.damping-1, stale
	default:
		s.hessian = reused
	}
}

// propose solves the subproblem, with its Hessian improved by any secants.
func (s *Solver) propose(target float64) []float64 {
	noise := 1e-13 * max(s.residualSize, s.roundingScale()/1000)
	if len(s.secants.pairs) == 0 {
		return s.subproblem.solve(s.residual, target, noise)
	}
	s.subproblem.bias = s.secants.before(&s.set)
	proposal := s.subproblem.solve(s.residual, target, noise)
	if s.subproblem.usesGram() {
		s.secants.after(&s.set, proposal)
	}
	return proposal
}

// ageHessian replaces an old Hessian once the steps that it has wasted would
// have paid for a new one, which gains about 2.5 digits a step. The best time
// is after a lambda's first step, since that covers nearly all the distance.
func (s *Solver) ageHessian(contraction float64, first, finished, idle bool) {
	if s.hessian != reused {
		return
	}
	if s.stalls++; contraction <= 0.7 {
		s.stalls = 0
	}
	if !first {
		waste := max(0, 1+math.Log10(min(contraction, 1))/2.5)
		s.wasted, s.wastedHere = s.wasted+waste, s.wastedHere+waste
	}
	cost := s.subproblem.hessianCost()
	due := s.wastedHere >= cost || first && s.wasted+1 >= cost || idle || float64(s.stalls) >= min(3, cost/2)
	if cost == 0 || due && !finished {
		s.hessian = stale
	}
}

// lineSearch moves towards proposal by Armijo's rule, and returns the share of
// the way that it went.
func (s *Solver) lineSearch(proposal []float64) float64 {
	b := s.set.b
	s.trialEta, s.trialB = sized(s.trialEta, len(s.eta)), append(s.trialB[:0], proposal...)
	s.X.Combine(s.set.columns, proposal, s.trialEta)
	before := s.objective()
	promised := s.loss + s.set.penalty(proposal) - before
	for i, g := range s.set.g {
		promised -= g * (proposal[i] - b[i])
	}
	// Near the optimum, a change in the objective is lost in the rounding of eta.
	noise := 4e-15*(8*before+s.residualSize*(1+s.set.magnitude())) + 8*s.Negligible
	shortest := 1e-4
	if !s.Convex() { // the direction need not descend at all
		shortest = 0.2
	}
	for length := 1.0; length > shortest; length /= 2 {
		loss := s.Family.Evaluate(s.trialEta, s.residual)
		if loss+s.set.penalty(s.trialB) <= before+1e-4*length*min(promised, 0)+noise {
			copy(b, s.trialB)
			s.loss, s.eta, s.trialEta = loss, s.trialEta, s.eta
			s.updateGradient()
			return length
		}
		halveTowards(s.trialEta, s.eta)
		halveTowards(s.trialB, b)
	}
	s.loss = s.Family.Evaluate(s.eta, s.residual)
	return 0
}

// halveTowards replaces x by the midpoint of x and origin.
func halveTowards(x, origin []float64) {
	kernel.Axpy(1, origin, x)
	kernel.Affine(x, x, 0, 0.5)
}

// extrapolate offers the subproblem the last change of the solution and of its
// gradient, times trend, as a guess of the next.
func (s *Solver) extrapolate(trend float64) {
	p, set := &s.subproblem, &s.set
	p.lead, p.leadG = p.lead[:0], p.leadG[:0]
	for i := 0; trend > 0 && i < set.size(); i++ {
		p.lead, p.leadG = append(p.lead, trend*(set.b[i]-set.earlierB[i])), append(p.leadG, trend*(set.g[i]-set.earlierG[i]))
	}
	if s.lambda == 0 || !s.Convex() { // nothing would stop a wrong guess along a null direction
		p.leadG = p.leadG[:0]
	}
	copy(set.earlierB, set.b)
	copy(set.earlierG, set.g)
}

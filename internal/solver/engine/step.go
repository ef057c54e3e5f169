package engine

import (
	"github.com/riata-solver/riata/internal/arithmetic/kernel"
)

// A stepper holds the state of the proximal Newton method.
type stepper struct {
	subproblem subproblem
	hessianState
	secants          secants
	trialEta, trialB []float64
}

// evaluate brings the loss and its gradient up to date with set.b.
func (s *Solver) evaluate() {
	s.X.Combine(s.set.columns, s.set.b, s.eta)
	s.loss = s.Problem.Loss.Evaluate(s.eta, s.residual)
	s.updateGradient()
}

func (s *Solver) updateGradient() {
	s.X.Dots(s.set.columns, s.residual, s.set.g)
	s.residualSize, s.latestKnown = s.X.Size(s.residual), false
	s.resetDualPoint()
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
	s.prepareHessian()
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
		loss := s.Problem.Loss.Evaluate(s.trialEta, s.residual)
		if loss+s.set.penalty(s.trialB) <= before+1e-4*length*min(promised, 0)+noise {
			copy(b, s.trialB)
			s.loss, s.eta, s.trialEta = loss, s.trialEta, s.eta
			s.updateGradient()
			return length
		}
		halveTowards(s.trialEta, s.eta)
		halveTowards(s.trialB, b)
	}
	s.loss = s.Problem.Loss.Evaluate(s.eta, s.residual)
	return 0
}

// halveTowards replaces x by the midpoint of x and origin.
func halveTowards(x, origin []float64) {
	kernel.Axpy(1, origin, x)
	kernel.Affine(x, x, 0, 0.5)
}

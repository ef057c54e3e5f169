package subproblem

// findDirection solves Newton's equations on the active set: with a Cholesky
// factor, or by conjugate gradients where that is out of date or not worth
// having. It sets the step's direction and curved, so that the objective's
// Hessian times direction is within tolerance of descent.
func (p *Solver) findDirection(tolerance float64) {
	if !p.choice.factored {
		p.iterate(tolerance, maxConjugateSteps, p.scaleByBlocks)
		return
	}
	grouped := len(p.active.groups) > 0
	if grouped || p.factor.stale() {
		if p.iterateInPlaceOfNewFactor(tolerance, grouped) {
			return
		}
		p.factor.reset()
	}
	p.updateFactor()
	if p.factor.shiftIfDependent() {
		p.updateFactor()
	}
	p.solveWithCurrentFactor(tolerance)
	if grouped {
		p.factor.reset()
	}
}

func (p *Solver) updateFactor() { p.factor.update(p.model, p.refactorCost) }

func (p *Solver) solveByFactor(v, out []float64) { p.factor.solve(v, out, p.noise) }

// iterateInPlaceOfNewFactor reports whether conjugate gradients found the
// direction before they had cost as much as a new factor.
func (p *Solver) iterateInPlaceOfNewFactor(tolerance float64, grouped bool) bool {
	size := len(p.active.free)
	stepCost := float64(size*size+conjugateCoefficientCost*len(p.point)) + p.productCost()
	affordable := int((p.refactorCost(size) - p.factor.overrun) / stepCost)
	if grouped { // their curvature changes too fast for an old factor to help; a step without one costs half
		return affordable >= groupTrialSteps && p.iterate(tolerance, 2*affordable, p.scaleByBlocks) < 2*affordable
	}
	if affordable < staleTrialSteps {
		return false
	}
	p.updateFactor()
	steps := p.iterate(tolerance, affordable, p.solveByFactor)
	p.factor.overrun += float64(steps) * stepCost
	return steps < affordable
}

func (p *Solver) solveWithCurrentFactor(tolerance float64) {
	n := &p.newton
	switch {
	case p.factor.shifted():
		p.iterate(max(tolerance, shiftedReduction*p.active.largestViolation(n.descent)), shiftedSteps, p.solveByFactor)
	case !p.choice.scalarNet && !p.active.convex(): // the factor has only the convex part
		p.iterate(tolerance, maxConjugateSteps, p.solveByFactor)
	case p.factor.singular():
		p.solveByFactor(n.descent, n.direction)
		p.model.product(p.active.free, n.direction, n.curved)
	default:
		p.solveByFactor(n.descent, n.direction)
		copy(n.curved, n.descent)
		p.active.addPenaltyHessian(-1, n.direction, n.curved)
	}
}

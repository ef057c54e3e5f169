package engine

import (
	"math"

	"github.com/riata-solver/riata/internal/model/family"
)

// hessianAge says how the subproblem's Hessian relates to the current point.
type hessianAge int

const (
	stale  hessianAge = iota // to be replaced before the next step
	fresh                    // taken at the current point, or exact everywhere
	reused                   // taken at an earlier point, and still good enough
)

// hessianState decides when the subproblem gets a new Hessian.
type hessianState struct {
	hessian hessianAge
	// damping inflates the Hessian after a failed step, as a power of 8.
	damping int
	// wasted counts the steps lost to an old Hessian since it was taken, and
	// wastedHere those at this lambda. stalls counts the last steps that gained little.
	wasted, wastedHere float64
	stalls             int
	// latest is the Hessian at the current point if latestKnown, and else spare memory.
	latest      family.Hessian
	latestKnown bool
}

// currentHessian is valid until the point moves.
func (s *Solver) currentHessian() family.Hessian {
	if !s.latestKnown {
		s.latest, s.latestKnown = s.Problem.Loss.Hessian(s.latest.Diagonal), true
	}
	return s.latest
}

// prepareHessian replaces a stale Hessian, and rescales an old one for a new lambda.
func (s *Solver) prepareHessian() {
	switch {
	case s.hessian == stale:
		hessian := s.currentHessian()
		hessian.Factor *= math.Pow(8, float64(s.damping))
		s.hessianState = hessianState{hessian: fresh, damping: s.damping, latest: s.subproblem.hessian}
		s.subproblem.setHessian(hessian)
		s.secants.forget()
	case s.hessian == reused && len(s.subproblem.lead) > 0:
		s.subproblem.matchScale(s.currentHessian())
	}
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

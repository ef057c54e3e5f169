package engine

import (
	"math"

	"github.com/riata-solver/riata/internal/solver/engine/effort"
	"github.com/riata-solver/riata/internal/solver/engine/subproblem"
)

// proximalNewton steps to the minimum of a quadratic model of the loss plus the
// penalty. It keeps the model's Hessian for as long as that pays.
type proximalNewton struct {
	at         *iterate
	budget     *effort.Budget
	subproblem *subproblem.Solver

	guess   subproblem.Guess // for the next step alone
	secants secants

	age hessianAge
	// damping inflates the Hessian after a failed step, as a power of dampingFactor.
	damping int
	failed  bool // the last step went nowhere
	// wasted counts the steps lost to an old Hessian since it was taken, and
	// wastedHere those at this lambda. stalls counts the last steps that gained little.
	wasted, wastedHere float64
	stalls             int
}

// hessianAge says how the subproblem's Hessian relates to the current point.
type hessianAge int

const (
	stale  hessianAge = iota // to be replaced before the next step
	fresh                    // taken at the current point, or exact everywhere
	reused                   // taken at an earlier point, and still good enough
)

func (n *proximalNewton) offer(guess subproblem.Guess) { n.guess = guess }

// begin starts a run of steps on one working set and lambda.
func (n *proximalNewton) begin() {
	n.secants.forget()
	n.wastedHere, n.stalls = 0, 0
}

// jumped notes that the point has been moved from outside.
func (n *proximalNewton) jumped() {
	if !n.at.Quadratic() {
		n.age, n.damping = stale, 0
	}
}

// retreat follows a step that gained nothing. It reports whether the next will be
// another kind: by a more exact method, or shorter than one that failed.
func (n *proximalNewton) retreat() bool {
	return n.subproblem.Stalled() || n.failed && n.damping <= maxDamping
}

// step aims to bring the violation below target.
func (n *proximalNewton) step(target, violation float64) {
	n.budget.Count(effort.OuterSteps, 1)
	n.prepareHessian()
	request := subproblem.Request{Residual: n.at.residual, Guess: n.guess}
	n.guess = subproblem.Guess{}
	if n.at.Quadratic() {
		request.Target, request.Noise = target/2, gradientNoise*n.at.nullSize
		n.at.moveTo(n.subproblem.Solve(request))
		return
	}
	request.Target = max(target/targetDivisor, violation/forcing)
	request.Noise = gradientNoise * max(n.at.residualSize, n.at.roundingScale()/residualRange)
	proposal := n.propose(request)
	if n.subproblem.Method() == subproblem.GramActiveSet {
		n.secants.depart(&n.at.set)
		defer n.secants.arrive(&n.at.set)
	}
	length := n.at.searchTowards(proposal)
	n.failed = length == 0
	switch {
	case n.age == fresh && n.at.stiffen(length):
		n.age = stale
	case n.failed && n.age == fresh:
		n.damping, n.age = n.damping+1, stale
	case length < 1 || n.at.magnify():
		n.age = stale
	case n.damping > 0:
		n.damping, n.age = n.damping-1, stale
	default:
		n.age = reused
	}
}

// propose solves the subproblem, with its Hessian improved by any secants.
func (n *proximalNewton) propose(request subproblem.Request) []float64 {
	if len(n.secants.pairs) == 0 {
		return n.subproblem.Solve(request)
	}
	request.Correction = n.secants.before(&n.at.set)
	proposal := n.subproblem.Solve(request)
	if n.subproblem.Method() == subproblem.GramActiveSet {
		n.secants.after(&n.at.set, proposal)
	}
	return proposal
}

// prepareHessian replaces a stale Hessian, and rescales an old one for a new lambda.
func (n *proximalNewton) prepareHessian() {
	switch {
	case n.age == stale:
		hessian := n.at.takeHessian(n.subproblem.Hessian())
		hessian.Factor *= math.Pow(dampingFactor, float64(n.damping))
		n.subproblem.SetHessian(hessian)
		n.budget.Count(effort.Hessians, 1)
		n.age, n.wasted = fresh, 0
		n.begin()
	case n.age == reused && len(n.guess.Step) > 0:
		n.subproblem.MatchScale(n.at.hessian())
	}
}

// An outcome is what a step achieved.
type outcome struct {
	contraction float64 // of the violation
	// first is set for the first step of a run, finished if the target was met,
	// and idle if nothing was gained.
	first, finished, idle bool
}

// review marks an old Hessian as stale once the steps that it has wasted would
// have paid for a new one. The best time is after a lambda's first step, since
// that covers nearly all the distance.
func (n *proximalNewton) review(o outcome) {
	if n.age != reused {
		return
	}
	n.stalls++
	if o.contraction <= stallShare {
		n.stalls = 0
	}
	if !o.first {
		waste := max(0, 1+math.Log10(min(o.contraction, 1))/freshDigits)
		n.wasted, n.wastedHere = n.wasted+waste, n.wastedHere+waste
	}
	if !n.subproblem.Factored() { // a new one is free
		n.age = stale
		return
	}
	if o.finished {
		return
	}
	cost := n.subproblem.HessianCost()
	if n.wastedHere >= cost || o.first && n.wasted+1 >= cost || o.idle || float64(n.stalls) >= min(maxStalls, cost/2) {
		n.age = stale
	}
}

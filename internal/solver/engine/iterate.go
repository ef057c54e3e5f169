package engine

import (
	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/solver/engine/workset"
)

// An iterate is the current point and the loss there. The other parts of the
// driver read it, and move it only through its methods.
type iterate struct {
	*Problem
	layout *workset.Layout
	set    workset.Set

	eta, residual []float64
	loss          float64
	// residualSize is the residual's View.Size. No gradient of a column of norm 1 exceeds it.
	residualSize float64
	// version counts the moves.
	version int

	// The loss and the residual's size with the intercepts alone.
	nullLoss, nullSize float64

	// latest is the Hessian at this point if latestKnown, and else spare memory.
	latest                   family.Hessian
	latestKnown              bool
	trialEta, trialB, trialG []float64
	// stiffness is that of the Hessian of a Flattening loss.
	stiffness float64
}

func newIterate(p *Problem) iterate {
	length := p.Loss.Outputs() * p.X.Rows
	return iterate{Problem: p, layout: p.Layout(), eta: make([]float64, length), residual: make([]float64, length), stiffness: firstStiffness}
}

func (a *iterate) markNull() { a.nullLoss, a.nullSize = a.loss, a.residualSize }

func (a *iterate) objective() float64 { return a.loss + a.set.Penalty(a.set.B) }

// roundingScale is the size of residual whose rounding errors a gradient has.
// That of a curved loss has natural units, and the null model's may be vastly larger.
func (a *iterate) roundingScale() float64 {
	if a.Quadratic() {
		return a.nullSize
	}
	if a.flattens() {
		return a.nullSize
	}
	return min(a.nullSize, max(1, a.residualSize))
}

// flattens reports whether the loss is Flattening, and so in the units of the response.
func (a *iterate) flattens() bool {
	_, flattens := a.Loss.(family.Flattening)
	return flattens
}

// naturalStep is the size of an ordinary change in eta.
func (a *iterate) naturalStep() float64 {
	if loss, flattens := a.Loss.(family.Flattening); flattens {
		return loss.Unit()
	}
	return 1
}

// add takes zero blocks into the set.
func (a *iterate) add(blocks []int, lambda float64) {
	first := a.set.Size()
	a.set.Add(a.layout, blocks, lambda)
	a.X.Dots(a.set.Columns[first:], a.residual, a.set.G[first:])
}

func (a *iterate) moveTo(b []float64) {
	copy(a.set.B, b)
	a.evaluate()
}

// evaluate brings the loss and its gradient up to date with the set's point.
func (a *iterate) evaluate() {
	loss, withGradient := a.try(a.set.B, a.eta)
	a.arrive(loss, withGradient)
}

// try returns the loss at b, and sets eta and the residual. Where the gradient
// comes with the same pass over X, it leaves that in trialG and reports true.
func (a *iterate) try(b, eta []float64) (loss float64, withGradient bool) {
	if rowwise, ok := a.Loss.(family.Rowwise); ok {
		a.trialG = vector.Sized(a.trialG, len(b))
		loss, withGradient = a.X.Pass(a.set.Columns, b, eta, a.residual, a.trialG, func(lo, hi int) (part float64) {
			for ; lo < hi; lo += family.ChunkRows {
				part += rowwise.EvaluateRows(eta, a.residual, lo, min(hi, lo+family.ChunkRows))
			}
			return part
		})
	}
	if !withGradient {
		a.X.Combine(a.set.Columns, b, eta)
		loss = a.Loss.Evaluate(eta, a.residual)
	}
	return loss, withGradient
}

// The tiles of a pass are whole chunks of a loss.
const _ = uint(-(matrix.PassRows % family.ChunkRows))

// arrive completes a move to the point last tried.
func (a *iterate) arrive(loss float64, withGradient bool) {
	if withGradient {
		copy(a.set.G, a.trialG)
	} else {
		a.X.Dots(a.set.Columns, a.residual, a.set.G)
	}
	a.loss = loss
	a.residualSize, a.latestKnown = a.X.Size(a.residual), false
	a.version++
}

// lossAt returns the loss at other coefficients of the set, and stays where it is.
func (a *iterate) lossAt(b []float64) float64 {
	a.trialEta = vector.Sized(a.trialEta, len(a.eta))
	a.X.Combine(a.set.Columns, b, a.trialEta)
	loss := a.Loss.Evaluate(a.trialEta, a.residual)
	a.Loss.Evaluate(a.eta, a.residual)
	return loss
}

// magnify doubles unpenalized coefficients for as long as that lowers the loss
// severalfold, and reports whether it did. Where they separate the outcomes, each
// doubling squares the loss, which a Newton step only divides by e.
func (a *iterate) magnify() (moved bool) {
	if !(a.loss < separatingLoss*a.nullLoss) || a.Lower != nil || a.flattens() || a.set.Penalty(a.set.B) > 0 {
		return false
	}
	for a.loss > a.Negligible {
		a.trialB = vector.Sized(a.trialB, a.set.Size())
		kernel.Affine(a.trialB, a.set.B, 0, 2)
		if !(a.lossAt(a.trialB) < a.loss/2) {
			break
		}
		a.moveTo(a.trialB)
		moved = true
	}
	return moved
}

// hessian returns that at the current point, which is valid until the point moves.
func (a *iterate) hessian() family.Hessian {
	if loss, flattens := a.Loss.(family.Flattening); flattens && !a.latestKnown {
		a.latest, a.latestKnown = loss.Stiffened(a.latest.Diagonal, a.stiffness), true
	} else if !a.latestKnown {
		a.latest, a.latestKnown = a.Loss.Hessian(a.latest.Diagonal), true
	}
	return a.latest
}

// stiffen follows a step of the given length with a new Hessian of a Flattening loss. One that
// had to be shortened calls for more curvature on the straight rows, and a whole one for less.
// It reports whether the step has been answered by more.
func (a *iterate) stiffen(length float64) bool {
	if !a.flattens() || length < 1 && a.stiffness == 1 {
		return false
	}
	if length == 1 {
		a.stiffness = max(a.stiffness/softening, leastStiffness)
	} else {
		a.stiffness = min(a.stiffness/max(length, shortestStep)*stiffening, 1)
	}
	a.latestKnown = false
	return length < 1
}

// takeHessian returns a lasting one, in exchange for the memory of an old one.
func (a *iterate) takeHessian(old family.Hessian) family.Hessian {
	hessian := a.hessian()
	a.latest, a.latestKnown = old, false
	return hessian
}

// searchTowards moves towards proposal by Armijo's rule, and returns the share
// of the way that it went.
func (a *iterate) searchTowards(proposal []float64) float64 {
	b := a.set.B
	a.trialEta, a.trialB = vector.Sized(a.trialEta, len(a.eta)), append(a.trialB[:0], proposal...)
	before := a.objective()
	promised := a.loss + a.set.Penalty(proposal) - before
	for i, g := range a.set.G {
		promised -= g * (proposal[i] - b[i])
	}
	// Near the optimum, a change in the objective is lost in the rounding of eta.
	noise := predictorRounding*(lossRoundings*before+a.residualSize*(a.naturalStep()+a.set.Magnitude())) + lossRoundings*a.Negligible
	shortest := shortestStep
	if !a.Convex() {
		shortest = shortestNonConvexStep
	}
	loss, withGradient := a.try(proposal, a.trialEta)
	for length := 1.0; length > shortest; length /= 2 {
		if length < 1 {
			loss, withGradient = a.Loss.Evaluate(a.trialEta, a.residual), false
		}
		if loss+a.set.Penalty(a.trialB) <= before+armijo*length*min(promised, 0)+noise {
			copy(b, a.trialB)
			a.eta, a.trialEta = a.trialEta, a.eta
			a.arrive(loss, withGradient)
			return length
		}
		halveTowards(a.trialEta, a.eta)
		halveTowards(a.trialB, b)
	}
	a.loss = a.Loss.Evaluate(a.eta, a.residual)
	return 0
}

// halveTowards replaces x by the midpoint of x and origin.
func halveTowards(x, origin []float64) {
	kernel.Axpy(1, origin, x)
	kernel.Affine(x, x, 0, 0.5)
}

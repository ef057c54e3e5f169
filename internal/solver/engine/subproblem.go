package engine

import (
	"math"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/model/family"
)

// A subproblem minimizes a quadratic model of the loss plus the penalty, over
// the working set.
type subproblem struct {
	basis
	// constant is set if the model is the loss itself.
	constant bool
	// lead, if not empty, is a guess of the next solve's change, and leadG of the
	// change in minus the loss's gradient that goes with it.
	lead, leadG []float64
	// bias, if not empty, is added to the gradient that the next solve starts from.
	bias  []float64
	plain bool // of the set, at the last solve

	model    model
	gram     gramModel
	implicit implicitModel
	// factors is set if Newton's equations are solved by a Cholesky factor. That
	// goes with the Gram matrix, or else stands alone where the two would not fit.
	factors bool
	// passes is the work of the last solve without a factor, in passes over
	// the set. forgone is what such solves could have saved with one.
	passes, forgone float64

	point                 []float64
	scratch, blockScratch []float64
	face
	newtonState
	directionFinder
}

func (l *layout) newSubproblem(set *workingSet, budget *budget) subproblem {
	return subproblem{basis: basis{x: l.X, set: set, budget: budget, outputs: l.outputs}, constant: l.Quadratic(), factors: true}
}

func (p *subproblem) usesGram() bool { return p.model == model(&p.gram) }

func (p *subproblem) setHessian(hessian family.Hessian) {
	p.hessian = hessian
	p.forgetModels()
	p.resetFactor()
}

// matchScale multiplies an old Hessian so that its trace is that of the current
// one. Along a path, that takes up much of the difference between them.
func (p *subproblem) matchScale(current family.Hessian) {
	factor := current.Factor * kernel.Sum(current.Diagonal) / (p.hessian.Factor * kernel.Sum(p.hessian.Diagonal))
	size := float64(p.set.size())
	if !(factor > 0.1 && factor < 10) || !p.usesGram() || 4*math.Abs(factor-1)*p.stepCost() < size*size {
		return
	}
	p.hessian.Factor *= factor
	p.gram.rescale(factor)
	p.factor.Scale(factor)
	kernel.Affine(p.factoredBend, p.factoredBend, 0, factor)
}

func (p *subproblem) forgetModels() {
	p.gram.forget()
	p.implicit.forget()
	for k := range p.set.blocks {
		p.set.blocks[k].shape = nil
	}
}

// keep follows the removal of columns from the set.
func (p *subproblem) keep(kept []int) {
	if p.gram.byRow.Reset(); p.model != nil {
		p.model.keep(kept)
		p.renumberFactor(kept)
	}
}

// solve starts from the set's point, where the loss has the given residual, and
// returns a better one. It stops when no violation exceeds target, or earlier if
// progress is slow. Violations below noise may be rounding errors.
func (p *subproblem) solve(residual []float64, target, noise float64) []float64 {
	p.gram.basis, p.implicit.basis = &p.basis, &p.basis
	p.plain = p.set.plain()
	p.chooseModel()
	p.model.start(residual)
	if p.usesGram() && !p.constant {
		if kernel.Axpy(1, p.bias, p.gram.g); len(p.leadG) == p.set.size() {
			p.gram.correct(p.lead, p.leadG)
		}
	}
	p.point = append(p.point[:0], p.set.b...)
	p.released = zeroed(p.released, len(p.point))
	p.noise, p.work = noise, 0
	if !p.factors || p.shift > 0 || !p.plain { // only an exact factor gains from more
		target = max(target, p.floor())
	}

	if p.factors && p.plain {
		if p.constant && p.usesGram() { // the last digits cost next to nothing
			target = min(target, 10*noise)
		}
		p.pivot(target)
	} else {
		p.descend(target)
		p.passes = p.work / p.passCost()
		if p.usesGram() {
			p.passes = p.work / float64(len(p.point)*len(p.point))
		}
	}
	p.lead, p.leadG, p.bias = p.lead[:0], p.leadG[:0], nil
	return p.point
}

// floor is the least violation that iteration should aim for. Where unpenalized
// columns may be dependent, chasing rounding errors leads into their null space.
func (p *subproblem) floor() float64 {
	if p.shift > 0 || !p.factors && p.set.blocks[min(len(p.set.blocks)-1, p.outputs+1)].Strength == 0 {
		return p.noise
	}
	return p.noise / 50
}

// pivot is an active-set method: solve on the current face, release the
// coefficients that want to leave their kinks, and repeat.
func (p *subproblem) pivot(target float64) {
	for failures := 0; failures < 3 && !p.budget.spent(); {
		entering, moves := p.entering, p.moves
		if !p.newton(target, 0) || entering && p.moves == moves {
			if failures++; p.sweep(target) <= target {
				return
			}
		} else if !p.release(target) {
			return
		}
	}
}

// descend runs coordinate descent, and Newton's method whenever that is slow.
func (p *subproblem) descend(target float64) {
	p.followLead()
	before, slow := math.Inf(1), p.passes > usualPasses
	for range 30 {
		worst := p.sweep(target)
		if worst <= target {
			return
		}
		if slow = slow || worst > before/3; slow && p.newton(target, 0.05) && p.reached <= target {
			return
		}
		before = worst
	}
}

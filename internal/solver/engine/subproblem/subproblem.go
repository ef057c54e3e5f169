// Package subproblem minimizes a quadratic model of the loss plus the penalty,
// over the working set. A cost model (choice.go) picks the Method.
package subproblem

import (
	"math"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/solver/engine/effort"
	"github.com/riata-solver/riata/internal/solver/engine/workset"
)

// Config describes the subproblems that one Solver is given.
type Config struct {
	X       *matrix.View
	Outputs int
	// Exact is set if the model is the loss itself.
	Exact bool
	// Forced, if set, overrules the cost model. It is for tests and tuning.
	Forced Method
}

// A Request is one subproblem, from the set's point.
type Request struct {
	// Residual is that of the loss there.
	Residual []float64
	// The solve stops when no violation exceeds Target, or earlier if progress is
	// slow. Violations below Noise may be rounding errors.
	Target, Noise float64
	Guess         Guess
	// Correction, if set, is added to minus the gradient that a Gram matrix starts from.
	Correction []float64
}

// A Guess predicts the change from the set's point to the solution. Either part
// may be empty, or shorter than the set.
type Guess struct {
	Step []float64
	// Gradient is the change in minus the loss's gradient, or NaN where that is unknown.
	Gradient []float64
}

// A Solver keeps what one subproblem can pass on to the next.
type Solver struct {
	data
	exact  bool
	forced Method
	choice choice

	model    model
	gram     gramModel
	implicit implicitModel

	point []float64
	noise float64

	active    activeSet
	factor    activeFactor
	newton    newtonStep
	conjugate conjugateGradients
	sweeper   sweeper
	projected projectedCG
}

// New returns a solver that reads set, and charges its work to budget.
func New(config Config, set *workset.Set, budget *effort.Budget) *Solver {
	p := &Solver{exact: config.Exact, forced: config.Forced, choice: choice{factored: true},
		data: data{x: config.X, outputs: config.Outputs, set: set, budget: budget}}
	p.gram.data, p.implicit.data, p.projected.data = &p.data, &p.data, &p.data
	p.projected.deflation.data, p.projected.live.team = &p.data, config.X.Team
	p.active.set, p.factor.data, p.factor.active = set, &p.data, &p.active
	return p
}

// Hessian returns the one last set.
func (p *Solver) Hessian() family.Hessian { return p.hessian }

// SetHessian replaces the model's Hessian.
func (p *Solver) SetHessian(hessian family.Hessian) {
	p.hessian = hessian
	p.forgetModels()
	p.factor.reset()
}

// MatchScale multiplies an old Hessian so that its trace is that of the current
// one. Along a path, that takes up much of the difference between them.
func (p *Solver) MatchScale(current family.Hessian) {
	ratio := current.Factor * kernel.Sum(current.Diagonal) / (p.hessian.Factor * kernel.Sum(p.hessian.Diagonal))
	size := float64(p.set.Size())
	if !(ratio > 1.0/rescaleRange && ratio < rescaleRange) || !p.usesGram() || stepsPerMismatch*math.Abs(ratio-1)*p.stepCost() < size*size {
		return
	}
	p.hessian.Factor *= ratio
	p.gram.rescale(ratio)
	p.factor.rescale(ratio)
}

func (p *Solver) forgetModels() {
	p.gram.forget()
	p.implicit.forget()
	p.sweeper.forget()
}

// Keep follows the removal of columns from the set. kept lists the old positions of the rest.
func (p *Solver) Keep(kept []int) {
	p.gram.byRow.Reset()
	p.sweeper.keep(kept)
	p.projected.scales.keep(kept)
	if p.model != nil {
		p.model.keep(kept)
		p.factor.keep(kept, p.refactorCost)
	}
}

// Solve returns a better point than the set's, which is valid until the next call.
func (p *Solver) Solve(r Request) []float64 {
	p.choose()
	p.noise, p.cellsRead = r.Noise, 0
	if p.choice.projected {
		return p.project(r)
	}
	p.model.start(r.Residual)
	if p.usesGram() && !p.exact {
		p.gram.correct(r.Correction, r.Guess)
	}
	p.point = append(p.point[:0], p.set.B...)
	p.active.start(p.point)

	target, byActiveSet := r.Target, p.choice.factored && p.choice.scalarNet
	if !byActiveSet || p.factor.shifted() { // only an exact factor gains from more
		target = max(target, p.floor())
	}
	if byActiveSet {
		if p.exact && p.usesGram() {
			target = min(target, exactNoise*r.Noise)
		}
		p.pivot(target)
		return p.point
	}
	p.followGuess(r.Guess.Step)
	p.descend(target)
	p.choice.passes = p.cellsRead / p.passCost()
	if p.usesGram() {
		p.choice.passes = p.cellsRead / float64(len(p.point)*len(p.point))
	}
	return p.point
}

// project runs ProjectedCG. If that fails, as where float32 cannot tell columns
// apart, the other methods take over for good.
func (p *Solver) project(r Request) []float64 {
	before := p.budget.Iterations()
	point, reached := p.projected.solve(r, max(r.Target, p.floor()))
	steps := float64(p.budget.Iterations() - before)
	p.choice.steps += (steps - p.choice.steps) / stepMemory
	p.choice.passes = steps * p.conjugateStepCost() / p.passCost()
	p.choice.projectionFailed = !reached && !p.budget.Spent()
	return point
}

// Stalled tells the solver that its last proposal gained nothing on the true loss.
// It reports whether it has a more exact method to try.
func (p *Solver) Stalled() bool {
	p.choice.projectionFailed = p.choice.projectionFailed || p.choice.projected
	return p.choice.projected
}

// floor is the least violation that iteration should aim for. Where unpenalized
// columns may be dependent, chasing rounding errors leads into their null space.
func (p *Solver) floor() float64 {
	if p.factor.shifted() || !p.choice.factored && p.unpenalizedMayBeDependent() {
		return p.noise
	}
	return p.noise / floorDivisor
}

// unpenalizedMayBeDependent reports whether no block is penalized, or more are
// unpenalized than the intercepts and one column.
func (p *Solver) unpenalizedMayBeDependent() bool {
	count := p.unpenalized()
	return count == len(p.set.Blocks) || count > p.outputs+1
}

// unpenalized counts such blocks, which come first.
func (p *Solver) unpenalized() (count int) {
	for count < len(p.set.Blocks) && p.set.Blocks[count].Strength == 0 {
		count++
	}
	return count
}

// pivot is an active-set method: solve on the active set, release the
// coefficients that want to leave their kinks, and repeat.
func (p *Solver) pivot(target float64) {
	for failures := 0; failures < maxFailures && !p.budget.Spent(); {
		entering, moves := p.active.entering, p.newton.moves
		if p.minimizeOnActiveSet(target, 0) && (!entering || p.newton.moves > moves) {
			if !p.active.release(p.model.gradients(nil), target, p.stackedRows()) {
				return
			}
			continue
		}
		failures++
		if p.sweep(target) <= target {
			return
		}
	}
}

// descend runs coordinate descent, and Newton's method whenever that is slow.
func (p *Solver) descend(target float64) {
	before, slow := math.Inf(1), p.choice.passes > usualPasses
	for range maxSweeps {
		worst := p.sweep(target)
		if worst <= target {
			return
		}
		slow = slow || worst > before/slowSweep
		if slow && p.minimizeOnActiveSet(target, newtonReduction) && p.newton.reached <= target {
			return
		}
		before = worst
	}
}

// zeros resizes each vector to that of the set, and clears it.
func (d *data) zeros(vectors ...*[]float64) {
	for _, v := range vectors {
		*v = vector.Zeroed(*v, d.set.Size())
	}
}

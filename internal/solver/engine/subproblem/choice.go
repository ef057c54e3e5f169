package subproblem

import "math"

// A Method is a way to solve the subproblem.
type Method string

// The methods.
const (
	// None stands for the method before there has been anything to solve.
	None Method = "none"
	// GramActiveSet keeps the Gram matrix, and a Cholesky factor that follows the active set.
	GramActiveSet Method = "active set on a Gram matrix"
	// FactorActiveSet keeps the factor alone, where the two would not fit.
	FactorActiveSet Method = "active set on a factor alone"
	// GramDescent alternates coordinate descent and Newton steps, on the Gram matrix.
	GramDescent Method = "descent on a Gram matrix"
	// ResidualDescent does the same on the rows, with conjugate gradients.
	ResidualDescent Method = "descent on the residual"
	// ProjectedCG needs only products with a float32 copy of the columns. It takes convex elastic nets.
	ProjectedCG Method = "projected conjugate gradients"
)

// A choice is the method in use, and what is known of its cost.
type choice struct {
	// factored is set if Newton's equations are solved by a Cholesky factor.
	factored bool
	// scalarNet is that of the set, at the last solve.
	scalarNet bool
	// projected is set if the method is ProjectedCG, and projectionFailed once that has missed a target or stalled.
	projected, projectionFailed bool
	// passes is the work of the last solve by descent, in passes over the set.
	// forgone is what such solves could have saved with a factor.
	passes, forgone float64
	// steps is the running mean of those of ProjectedCG in one solve.
	steps float64
}

// Method returns that of the last solve.
func (p *Solver) Method() Method {
	switch {
	case p.model == nil:
		return None
	case p.choice.projected:
		return ProjectedCG
	case !p.choice.factored:
		return ResidualDescent
	case !p.usesGram():
		return FactorActiveSet
	case p.choice.scalarNet:
		return GramActiveSet
	}
	return GramDescent
}

// Factored reports whether the method keeps a factor, which makes changes to the set costly.
func (p *Solver) Factored() bool { return p.choice.factored }

func (p *Solver) usesGram() bool { return p.model == model(&p.gram) }

// choose picks the model and whether to keep a factor, by their costs.
func (p *Solver) choose() {
	p.choice.scalarNet = p.set.ScalarNet()
	fits, projects := p.gramFits(), p.projectionServes()
	factored, chosen := p.factorPays(fits, projects), model(&p.implicit)
	if p.forced != "" {
		factored = p.forced == GramActiveSet || p.forced == GramDescent || p.forced == FactorActiveSet
		fits, projects = p.forced != FactorActiveSet, projects && p.forced == ProjectedCG
	}
	if factored && fits {
		chosen = &p.gram
	}
	if factored != p.choice.factored {
		p.factor.reset()
	}
	if chosen != p.model {
		p.forgetModels()
		p.gram.release()
	}
	p.choice.factored, p.model = factored, chosen
	p.choice.projected = !factored && projects
}

func (p *Solver) projectionServes() bool {
	mostlyPenalized := !p.unpenalizedMayBeDependent() || p.unpenalized() < len(p.set.Blocks)/penalizedMultiple
	return !p.choice.projectionFailed && mostlyPenalized && p.set.Net() && p.projected.affordable()
}

// likelySteps returns those that ProjectedCG takes in a solve. Before it has run
// they are those for independent columns, where each step cuts the error by the
// root of their number over the rows.
func (p *Solver) likelySteps() float64 {
	if p.choice.projected {
		return p.choice.steps
	}
	crowding := min(float64(len(p.set.Blocks))/float64(p.stackedRows()), mostCrowding)
	if p.hasRidge() {
		crowding = min(crowding, ridgeCrowding)
	}
	steps := kinkSteps - 2*usualDigits/math.Log10(crowding)
	if !p.exact {
		steps /= curvedSolves
	}
	return max(steps, p.choice.steps)
}

// gramLimit returns how large a Gram matrix of the given size may grow while it
// stays small beside the data, or largestGram if it is past that already.
func (d *data) gramLimit(size int) int {
	if limit := max(smallGram, int(math.Sqrt(float64(d.x.Stored()/gramShareDivisor)))); size <= limit {
		return min(limit, largestGram)
	}
	return largestGram
}

// factorStandsAlone reports whether a factor is of use without a Gram matrix. It
// then has about half as many entries as the data, at most.
func (p *Solver) factorStandsAlone() bool {
	size, spared := p.set.Size(), func(count int) int { return count + count/spareDivisor }
	return p.choice.scalarNet && !p.x.Sparse() && size <= spared(p.stackedRows()) && size*size <= spared(p.x.Stored())
}

// gramFits reports whether a Gram matrix is small beside the data, or else
// whether nothing else would save coordinate descent from being very slow.
func (p *Solver) gramFits() bool {
	size := p.set.Size()
	return size <= p.gramLimit(0) || size <= largestGram && p.choice.passes > hopelessPasses && !p.factorStandsAlone()
}

// hasRidge reports whether the penalty has a ridge share.
func (p *Solver) hasRidge() bool {
	for k := range p.set.Blocks {
		if b := &p.set.Blocks[k]; b.Strength > 0 {
			return b.Ridge > 0
		}
	}
	return false
}

// factorPays compares the costs of one solve with and without a factor. It
// takes one up only once the savings forgone would have paid for building it.
func (p *Solver) factorPays(gramFits, projects bool) bool {
	if !gramFits && !p.factorStandsAlone() {
		return false
	}
	size, c := p.set.Size(), &p.choice
	passes, square := max(c.passes, usualPasses), float64(size*size)
	if c.passes > 0 && !c.factored {
		passes = c.passes
	}
	without := passes * p.passCost()
	if !p.exact {
		without /= 2 // each step asks for less accuracy
	}
	if projects {
		steps := p.likelySteps()
		passes, without = 2*steps, steps*p.conjugateStepCost()
	}
	with := min(passes*square/2, usualFactors*factorCost(size))
	if c.scalarNet {
		with = square * (usualSolves + float64(size)/columnsPerSolve)
		if p.hasRidge() {
			with += factorCost(size) // the ridge part changes with lambda
		}
	}
	if projects && (!c.scalarNet || p.hasRidge()) {
		with *= refactorPenalty
	}
	with += p.gramCost(size / turnoverDivisor)
	known := len(p.gram.rows)
	if !gramFits {
		with, known = with+loneFactorPasses*p.passCost(), p.factor.size()
	}
	if !p.exact {
		with += (p.gramCost(size) + factorCost(size)) / hessianLife
	}
	build := p.gramCost(size-known) + factorCost(size) - factorCost(p.factor.size())
	if c.factored {
		c.forgone = 0
		if projects && p.exact && p.x.Sparse() { // a sparse support can grow far faster than the usual turnover
			with = max(with, build)
		}
		return with < keepRatio*without && build < catchUpSolves*without
	}
	c.forgone = max(0, c.forgone+without-with)
	return c.forgone >= build
}

// LeastBatch is how many blocks should join the set at once. Extending a Gram
// matrix reads the whole set, and from main memory that costs as much for one as for several.
func (p *Solver) LeastBatch() int {
	if p.x.Sparse() || !p.Factored() || p.set.Size()*p.x.Rows < cacheCells {
		return 1
	}
	return min(fullBatch, len(p.set.Blocks)/fullBatch)
}

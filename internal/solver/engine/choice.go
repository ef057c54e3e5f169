package engine

import "math"

// chooseModel picks the model and whether to keep a factor, by their costs.
func (p *subproblem) chooseModel() {
	factors, chosen := p.chooseFactor(), model(&p.implicit)
	if factors && p.gramFits() {
		chosen = &p.gram
	}
	if factors != p.factors {
		p.resetFactor()
	}
	if chosen != p.model {
		p.forgetModels()
		p.gram.release()
	}
	p.factors, p.model = factors, chosen
}

// A Gram matrix may always have smallGram columns. A test lowers it.
var smallGram = 2200

// largestGram is the most columns that a Gram matrix ever has.
const largestGram = 12000

// gramLimit returns how large a Gram matrix of the given size may grow while it
// stays small beside the data, or largestGram if it is past that already.
func (b *basis) gramLimit(size int) int {
	if limit := max(smallGram, int(math.Sqrt(float64(b.x.Stored()/8)))); size <= limit {
		return min(limit, largestGram)
	}
	return largestGram
}

// factorStandsAlone reports whether a factor is of use without a Gram matrix. It
// then has at most half as many entries as the data.
func (p *subproblem) factorStandsAlone() bool {
	return p.plain && !p.x.Sparse() && p.set.size() <= p.outputs*p.x.Rows*9/8 && p.set.size()*p.set.size() <= p.x.Stored()*9/8
}

// gramFits reports whether a Gram matrix is small beside the data, or else
// whether nothing else would save coordinate descent from being very slow.
func (p *subproblem) gramFits() bool {
	size := p.set.size()
	return size <= p.gramLimit(0) || size <= largestGram && p.passes > 25*usualPasses && !p.factorStandsAlone()
}

// chooseFactor compares the costs of one solve with and without a factor. It
// takes one up only once the savings forgone would have paid for building it.
func (p *subproblem) chooseFactor() bool {
	size, fits := p.set.size(), p.gramFits()
	if !fits && !p.factorStandsAlone() {
		return false
	}
	passes, square := max(p.passes, usualPasses), float64(size*size)
	if p.passes > 0 && !p.factors {
		passes = p.passes
	}
	without, with := passes*p.passCost(), min(passes*square/2, 8*factorCost(size))
	if p.plain {
		with = square * (4 + float64(size)/400)
		if p.set.blocks[len(p.set.blocks)-1].bend > 0 {
			with += factorCost(size) // the ridge part changes with lambda
		}
	}
	if with += p.gramCost(size / 30); !fits { // the usual turnover
		with += 12 * p.passCost()
	}
	if !p.constant {
		without /= 2 // each step asks for less accuracy
		with += (p.gramCost(size) + factorCost(size)) / 10
	}
	known := len(p.gram.rows)
	if !fits {
		known = p.factor.Size()
	}
	build := p.gramCost(size-known) + factorCost(size) - factorCost(p.factor.Size())
	if p.factors {
		p.forgone = 0
		return with < 1.5*without && build < 30*without
	}
	p.forgone = max(0, p.forgone+without-with)
	return p.forgone >= build
}

// leastBatch is how many blocks should join a Gram matrix at once. Extending it
// reads the whole set, and from main memory that costs as much for one as for several.
func (p *subproblem) leastBatch() int {
	const cacheCells = 2 << 20
	if p.x.Sparse() || !p.factors || p.set.size()*p.x.Rows < cacheCells {
		return 1
	}
	return min(12, len(p.set.blocks)/12)
}

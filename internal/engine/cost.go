package engine

import (
	"math"

	"github.com/riata-solver/riata/internal/matrix"
)

// Costs are in units of one dense cell read from cache. They depend on the
// problem alone, never on a clock or the thread count, so results are repeatable.
const (
	sparseCellCost = 4
	columnCost     = 60 // of visiting a column at all
	// blockedSpeedup is how much faster a multiplication is inside a blocked
	// matrix product than on a cell that is read for it alone.
	blockedSpeedup = 6
	// usualPasses is a first guess of the passes that coordinate descent takes.
	usualPasses = 40
)

// cellCost returns the cost of one pass over columns with that many entries in all.
func cellCost(x *matrix.View, entries, columns int) float64 {
	if x.Sparse() {
		entries *= sparseCellCost
	}
	return float64(entries + columns*columnCost)
}

// factorCost returns the cost of a new Cholesky factor.
func factorCost(size int) float64 {
	k := float64(size)
	return k * k * (k/6/blockedSpeedup + 8)
}

func (p *subproblem) passCost() float64 {
	return cellCost(p.x, matrix.Entries(p.set.columns), p.set.size())
}

// gramCost returns the cost of the given number of columns of the Gram matrix.
func (p *subproblem) gramCost(columns int) float64 {
	triangle := 1 - float64(columns)/float64(2*p.set.size())
	if p.crossesByRow() {
		entries := float64(matrix.Entries(p.set.columns))
		some := entries * float64(columns) / float64(p.set.size())
		pairs := some * entries / float64(p.outputs*p.x.Rows) * triangle
		return 100*some + 12*pairs + 20*float64(columns*p.set.size())*triangle
	}
	cross := p.passCost() * triangle
	if !p.x.Sparse() {
		cross /= blockedSpeedup
	}
	return float64(columns*p.outputs) * (cross + 6*float64(p.x.Rows))
}

// hessianCost returns the cost of taking a new Hessian, in proximal Newton steps.
func (p *subproblem) hessianCost() float64 {
	if !p.factors {
		return 0
	}
	size := p.set.size()
	return (p.gramCost(size) + factorCost(size)) / p.stepCost()
}

// stepCost returns the cost of a proximal Newton step with a factor.
func (p *subproblem) stepCost() float64 {
	size := float64(p.set.size())
	return 2*p.passCost() + p.productCost() + size*(size+400) + 60*float64(p.outputs*p.x.Rows)
}

// productCost returns the cost of multiplying a vector by the model's Hessian.
func (p *subproblem) productCost() float64 {
	if p.usesGram() {
		return float64(p.set.size() * p.set.size())
	}
	return 2 * p.passCost()
}

// refactorCost returns the cost of a new factor, given what the model holds.
func (p *subproblem) refactorCost(size int) float64 {
	if p.usesGram() {
		return factorCost(size)
	}
	return factorCost(size) + p.gramCost(size)
}

// A Gram matrix may always have smallGram columns, and never more than largestGram.
const smallGram, largestGram = 2200, 12000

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

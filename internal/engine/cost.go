package engine

import "github.com/riata-solver/riata/internal/matrix"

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
	if !p.usesGram() {
		return 0
	}
	size := p.set.size()
	return (p.gramCost(size) + factorCost(size)) / p.stepCost()
}

// stepCost returns the cost of a proximal Newton step with a Gram matrix.
func (p *subproblem) stepCost() float64 {
	size := float64(p.set.size())
	return 2*p.passCost() + size*(2*size+400) + 60*float64(p.outputs*p.x.Rows)
}

// gramFits reports whether a Gram matrix is small beside the data, or else
// whether coordinate descent is so slow that it is worth the memory.
func (p *subproblem) gramFits() bool {
	const always, never = 2200, 12000
	size := p.set.size()
	return size <= always || size <= never && (size*size <= p.x.Stored()/8 || p.passes > 25*usualPasses)
}

// chooseGram compares the two models' costs for one solve. It changes to the
// Gram matrix only once the savings forgone would have paid for building it.
func (p *subproblem) chooseGram() bool {
	size := p.set.size()
	if !p.gramFits() {
		return false
	}
	passes, square := max(p.passes, usualPasses), float64(size*size)
	if p.passes > 0 && !p.usesGram() {
		passes = p.passes
	}
	implicit, gram := passes*p.passCost(), min(passes*square/2, 8*factorCost(size))
	if p.plain {
		gram = square * (4 + float64(size)/400)
		if p.set.blocks[len(p.set.blocks)-1].bend > 0 {
			gram += factorCost(size) // the ridge part changes with lambda
		}
	}
	gram += p.gramCost(size / 30) // the usual turnover
	if !p.constant {
		implicit /= 2 // each step asks for less accuracy
		gram += (p.gramCost(size) + factorCost(size)) / 10
	}
	build := p.gramCost(size-len(p.gram.rows)) + factorCost(size) - factorCost(p.factor.Size())
	if p.usesGram() {
		p.forgone = 0
		return gram < 1.5*implicit && build < 30*implicit
	}
	p.forgone = max(0, p.forgone+implicit-gram)
	return p.forgone >= build
}

// leastBatch is how many blocks should join a Gram matrix at once. Extending it
// reads the whole set, and from main memory that costs as much for one as for several.
func (p *subproblem) leastBatch() int {
	const cacheCells = 2 << 20
	if p.x.Sparse() || !p.usesGram() || p.set.size()*p.x.Rows < cacheCells {
		return 1
	}
	return min(12, len(p.set.blocks)/12)
}

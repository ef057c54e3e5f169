package engine

import "github.com/riata-solver/riata/internal/arithmetic/matrix"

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

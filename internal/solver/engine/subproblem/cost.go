package subproblem

import "github.com/riata-solver/riata/internal/arithmetic/matrix"

// Costs are in units of one dense cell read from cache. They depend on the
// problem alone, never on a clock or the thread count, so results are repeatable.
// They are rough: a choice between methods only matters where costs differ severalfold.
const (
	sparseCellCost = 4  // an index, a value and a scattered access
	columnCost     = 60 // of visiting a column at all
	// blockedSpeedup is how much faster a multiplication is inside a blocked
	// matrix product than on a cell that is read for it alone.
	blockedSpeedup = 6
	// factorEntryCost is for gathering an entry of the factor and solving its tile.
	factorEntryCost = 8
	// removalCost is for rotating an entry below a row that leaves the factor.
	removalCost = 3
	// curveCost is for each row of expanding a column and weighing it.
	curveCost = 6
	// A sparse Gram matrix costs for each entry listed by row, each pair of
	// entries in one row, and each cell standardized.
	listingCost, pairCost, gramCellCost = 50, 6, 20
	// The lists of more than cachedRows leave the cache, and an entry then costs missCost more.
	cachedRows, missCost = 32 << 10, 150
	// Scalar code costs for each row in the loss, and for each coefficient in a
	// proximal Newton step and in a step of conjugate gradients.
	lossRowCost, stepCoefficientCost, conjugateCoefficientCost = 60, 400, 20
	// A step of ProjectedCG also costs for each coefficient in a group, for each
	// row, and for its few dozen calls.
	groupedCoefficientCost, conjugateRowCost, conjugateStartCost = 50, 12, 20_000
	// A pass over the float32 copy takes this share of one over the data: half the
	// bytes, but for sparse data as many scattered accesses.
	packedShare, packedSparseShare = 0.5, 0.75
	// With a ridge share or groups, a factor takes refactorPenalty times the count of
	// its multiplications: each new one is small, and runs on one core.
	refactorPenalty = 2.5
)

// What a solve usually needs.
const (
	// usualPasses is a first guess of the passes that coordinate descent takes.
	usualPasses = 40
	// The active-set method takes usualSolves triangular solves, and one more for
	// each columnsPerSolve of the set. Groups need up to usualFactors new factors.
	usualSolves, columnsPerSolve, usualFactors = 4, 400, 8
	// 1/turnoverDivisor of the set is new at each lambda.
	turnoverDivisor = 30
	// loneFactorPasses stand in for the products that a Gram matrix would give.
	loneFactorPasses = 12
	// hessianLife is the number of solves that share the Hessian of a curved loss.
	hessianLife = 10
	// ProjectedCG gains usualDigits at a lambda, after kinkSteps in which the support
	// settles. A curved loss spreads them over curvedSolves. A ridge share makes any
	// number of columns as easy as ridgeCrowding of the rows, and mostCrowding keeps the guess finite.
	usualDigits, kinkSteps, curvedSolves = 5, 16, 3
	ridgeCrowding, mostCrowding          = 0.3, 0.99
	// stepMemory solves make up the running mean of its steps.
	stepMemory = 3
)

// cellCost returns the cost of one pass over columns with that many entries in all.
func cellCost(x *matrix.View, entries, columns int) float64 {
	if x.Sparse() {
		entries *= sparseCellCost
	}
	return float64(entries + columns*columnCost)
}

// BlockedCost returns the cost of that many multiplications in matrix products.
func BlockedCost(multiplications float64) float64 { return multiplications / blockedSpeedup }

// DescentCost returns the usual cost of a solve by descent on every column.
func DescentCost(x *matrix.View) float64 { return usualPasses * cellCost(x, x.Stored(), x.Cols) }

// factorCost returns the cost of a new Cholesky factor, which has size^3/6 multiplications.
func factorCost(size int) float64 {
	k := float64(size)
	return k * k * (k/6/blockedSpeedup + factorEntryCost)
}

func (d *data) passCost() float64 {
	return cellCost(d.x, d.set.Entries(), d.set.Size())
}

// gramCost returns the cost of the given number of columns of the Gram matrix.
func (d *data) gramCost(columns int) float64 {
	size := d.set.Size()
	triangle := 1 - float64(columns)/float64(2*size)
	if d.crossesByRow() {
		entries := float64(d.set.Entries())
		some := entries * float64(columns) / float64(size)
		pairs := some * entries / float64(d.stackedRows()) * triangle
		listing := listingCost
		if d.stackedRows() > cachedRows {
			listing += missCost
		}
		return float64(listing)*some + pairCost*pairs + gramCellCost*float64(columns*size)*triangle
	}
	cross := d.passCost() * triangle
	if !d.x.Sparse() {
		cross /= blockedSpeedup
	}
	return float64(columns*d.outputs) * (cross + curveCost*float64(d.x.Rows))
}

// HessianCost returns the cost of taking a new Hessian, in proximal Newton steps.
func (p *Solver) HessianCost() float64 {
	if !p.Factored() {
		return 0
	}
	size := p.set.Size()
	return (p.gramCost(size) + factorCost(size)) / p.stepCost()
}

// stepCost returns the cost of a proximal Newton step with a factor.
func (p *Solver) stepCost() float64 {
	size := float64(p.set.Size())
	return 2*p.passCost() + p.productCost() + size*(size+stepCoefficientCost) + lossRowCost*float64(p.stackedRows())
}

// conjugateStepCost returns the cost of a step of ProjectedCG.
func (p *Solver) conjugateStepCost() float64 {
	share, each := packedShare, groupedCoefficientCost
	if p.choice.scalarNet {
		each = conjugateCoefficientCost
	}
	switch {
	case p.x.Sparse():
		share = packedSparseShare
	case p.x.Coded():
		share = matrix.CodedCellCost
	case p.outputs > 1 && !p.choice.scalarNet:
		share = 1.0 / blockedSpeedup
	}
	return 2*share*p.passCost() + float64(each*p.set.Size()+conjugateRowCost*p.stackedRows()+conjugateStartCost)
}

// productCost returns the cost of multiplying a vector by the model's Hessian.
func (p *Solver) productCost() float64 {
	if p.usesGram() {
		return float64(p.set.Size() * p.set.Size())
	}
	return 2 * p.passCost()
}

// refactorCost returns the cost of a new factor, given what the model holds.
func (p *Solver) refactorCost(size int) float64 {
	if p.usesGram() {
		return factorCost(size)
	}
	return factorCost(size) + p.gramCost(size)
}

package engine

import (
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/linalg"
)

// A directionFinder solves Newton's equations on a face: with a Cholesky factor
// that follows the face as it changes, or by conjugate gradients where the
// factor is out of date or not worth having.
type directionFinder struct {
	factor linalg.Cholesky
	// By row of the factor: its coefficient, and the penalty's curvature when added.
	factored     []int
	factoredBend []float64
	// overrun is the cost of the iterations spent for want of a new factor.
	overrun float64
	noise   float64
	// shift, if set, is the share by which the factor inflates the diagonal of
	// unpenalized coefficients, because they are close to dependent.
	shift float64

	inFactor []bool
	packed   []float64
	conjugateState
}

// findDirection sets direction, and curved, so that the objective's Hessian on
// the face times direction is within tolerance of descent.
func (p *subproblem) findDirection(tolerance float64) {
	if !p.factors {
		p.conjugateGradients(tolerance, maxConjugateSteps, p.scaleByBlocks)
		return
	}
	size := len(p.free)
	stepCost := float64(size*size+20*len(p.point)) + p.productCost()
	affordable := int((p.refactorCost(size) - p.overrun) / stepCost)
	switch {
	case len(p.round) > 0: // their curvature changes too fast for an old factor to help
		if affordable >= 4 && p.conjugateGradients(tolerance, 2*affordable, p.scaleByBlocks) < 2*affordable {
			return
		}
		p.resetFactor()
	case p.factorIsStale():
		if affordable >= 10 {
			p.updateFactor()
			steps := p.conjugateGradients(tolerance, affordable, p.solveByFactor)
			if p.overrun += float64(steps) * stepCost; steps < affordable {
				return
			}
		}
		p.resetFactor()
	}
	if p.updateFactor(); p.shift == 0 && p.unpenalizedAreDependent() {
		p.shift = dependentShift
		p.resetFactor()
		p.updateFactor()
	}
	p.solveWithCurrentFactor(tolerance)
	if len(p.round) > 0 {
		p.resetFactor()
	}
}

// dependentShift is far above the rounding error of a pivot, so that steps stay
// out of the null space and the solution found is the shortest. Conjugate
// gradients remove its bias.
const dependentShift = 1e-10

// unpenalizedAreDependent looks for a null direction that no kink would stop.
func (p *subproblem) unpenalizedAreDependent() bool {
	count := 0
	for row, i := range p.factored {
		if p.isUnpenalized(i) {
			if count++; count >= p.outputs*p.x.Rows || p.factor.Independence(row) < dependentShift/10 {
				return true
			}
		}
	}
	return false
}

func (p *subproblem) isUnpenalized(i int) bool { return p.slope[i] == 0 && p.bend[i] == 0 }

func (p *subproblem) solveWithCurrentFactor(tolerance float64) {
	if p.shift > 0 { // further digits would come from rounding errors in the null space
		p.conjugateGradients(max(tolerance, 1e-6*p.largestViolation(p.descent)), 100, p.solveByFactor)
		return
	}
	if !p.plain && (slices.Min(p.bend) < 0 || slices.ContainsFunc(p.round, func(b roundBlock) bool { return b.radial < b.convexRadial })) {
		p.conjugateGradients(tolerance, maxConjugateSteps, p.solveByFactor)
		return
	}
	p.solveByFactor(p.descent, p.direction)
	if p.factor.Singular() {
		p.model.product(p.free, p.direction, p.curved)
		return
	}
	copy(p.curved, p.descent)
	p.addBend(-1, p.direction, p.curved)
}

func (f *directionFinder) resetFactor() {
	f.factor.Reset()
	f.factored, f.factoredBend, f.overrun = f.factored[:0], f.factoredBend[:0], 0
}

func (p *subproblem) factorIsStale() bool {
	for row, i := range p.factored {
		if p.inverseNorm[i] > 0 && p.factoredBend[row] != max(p.bend[i], 0) {
			return true
		}
	}
	return false
}

// dropFromFactor removes the coefficients that leaving accepts.
func (p *subproblem) dropFromFactor(leaving func(i int) bool) {
	var rows []int
	var cost float64
	for row, i := range slices.Backward(p.factored) {
		if leaving(i) {
			below := float64(len(p.factored) - row - len(rows))
			rows, cost = append(rows, row), cost+3*below*below
		}
	}
	if cost > p.refactorCost(len(p.factored)-len(rows)) {
		p.resetFactor()
		return
	}
	for _, row := range rows {
		p.factor.Remove(p.x.Team, row)
		p.factored, p.factoredBend = slices.Delete(p.factored, row, row+1), slices.Delete(p.factoredBend, row, row+1)
	}
}

// renumberFactor follows the removal of columns from the set.
func (p *subproblem) renumberFactor(kept []int) {
	p.dropFromFactor(func(i int) bool {
		_, stays := slices.BinarySearch(kept, i)
		return !stays
	})
	for row, i := range p.factored {
		p.factored[row], _ = slices.BinarySearch(kept, i)
	}
}

// updateFactor makes the factor's rows those of the face.
func (p *subproblem) updateFactor() {
	p.dropFromFactor(func(i int) bool { return p.inverseNorm[i] == 0 })
	p.inFactor = zeroed(p.inFactor, len(p.point))
	for _, i := range p.factored {
		p.inFactor[i] = true
	}
	known := len(p.factored)
	for _, i := range p.free {
		if !p.inFactor[i] {
			p.factored, p.factoredBend = append(p.factored, i), append(p.factoredBend, max(p.bend[i], 0))
		}
	}
	const batch = 96
	for ; known < len(p.factored); known += batch {
		end := min(len(p.factored), known+batch)
		copyRow := p.model.lowerRows(p.factored[:end], known)
		p.factor.Append(p.x.Team, end-known, func(row int, entries []float64) {
			copyRow(row, entries)
			p.addBendToRow(row, entries)
		})
	}
}

// addBendToRow adds the penalty's convex part to a new row of the factored matrix.
func (p *subproblem) addBendToRow(row int, entries []float64) {
	i := p.factored[row]
	if entries[row] += p.factoredBend[row]; p.isUnpenalized(i) {
		entries[row] *= 1 + p.shift
	}
	// With round blocks the factor is new, so each block's rows are adjacent.
	k, found := slices.BinarySearchFunc(p.round, i, func(b roundBlock, i int) int { return max(0, b.lo-i) + min(0, b.hi-1-i) })
	for column := row; found && column >= 0 && p.factored[column] >= p.round[k].lo; column-- {
		entries[column] += p.round[k].convexRadial * p.point[i] * p.point[p.factored[column]]
	}
}

func (p *subproblem) solveByFactor(v, out []float64) {
	p.packed = p.packed[:0]
	for _, i := range p.factored {
		p.packed = append(p.packed, v[i])
	}
	p.factor.Solve(p.x.Team, p.packed, p.noise)
	for row, i := range p.factored {
		out[i] = p.packed[row]
	}
}

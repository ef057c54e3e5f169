package engine

import (
	"slices"

	"github.com/riata-solver/riata/internal/kernel"
	"github.com/riata-solver/riata/internal/linalg"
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

	inFactor                              []bool
	packed                                []float64
	remainder, guess, conjugate, response []float64
}

// maxConjugateSteps bounds one linear solve; the caller may go on with another.
const maxConjugateSteps = 2000

// findDirection sets direction, and curved, so that the objective's Hessian on
// the face times direction is within tolerance of descent.
func (p *subproblem) findDirection(tolerance float64) {
	if !p.usesGram() {
		p.conjugateGradients(tolerance, maxConjugateSteps, p.scaleByBlocks)
		return
	}
	size := len(p.free)
	stepCost := float64(size*(size+len(p.point))) + 20*float64(len(p.point))
	affordable := int((factorCost(size) - p.overrun) / stepCost)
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
	concave := slices.Min(p.bend) < 0 || slices.ContainsFunc(p.round, func(b roundBlock) bool { return b.radial < b.convexRadial })
	if concave {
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
func (f *directionFinder) dropFromFactor(leaving func(i int) bool) {
	var rows []int
	var cost float64
	for row, i := range slices.Backward(f.factored) {
		if leaving(i) {
			below := float64(len(f.factored) - row - len(rows))
			rows, cost = append(rows, row), cost+3*below*below
		}
	}
	if cost > factorCost(len(f.factored)-len(rows)) {
		f.resetFactor()
		return
	}
	for _, row := range rows {
		f.factor.Remove(row)
		f.factored, f.factoredBend = slices.Delete(f.factored, row, row+1), slices.Delete(f.factoredBend, row, row+1)
	}
}

// renumberFactor follows the removal of columns from the set.
func (f *directionFinder) renumberFactor(kept []int) {
	f.dropFromFactor(func(i int) bool {
		_, stays := slices.BinarySearch(kept, i)
		return !stays
	})
	for row, i := range f.factored {
		f.factored[row], _ = slices.BinarySearch(kept, i)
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
	p.factor.Append(p.x.Team, len(p.factored)-known, func(row int, entries []float64) {
		i := p.factored[row]
		hessian := p.gram.rows[i]
		for column, j := range p.factored[:len(entries)] {
			entries[column] = hessian[j]
		}
		if entries[row] += p.factoredBend[row]; p.isUnpenalized(i) {
			entries[row] *= 1 + p.shift
		}
		// With round blocks the factor is new, so each block's rows are adjacent.
		k, found := slices.BinarySearchFunc(p.round, i, func(b roundBlock, i int) int { return max(0, b.lo-i) + min(0, b.hi-1-i) })
		for column := row; found && column >= 0 && p.factored[column] >= p.round[k].lo; column-- {
			entries[column] += p.round[k].convexRadial * p.point[i] * p.point[p.factored[column]]
		}
	})
}

func (p *subproblem) solveByFactor(v, out []float64) {
	p.packed = p.packed[:0]
	for _, i := range p.factored {
		p.packed = append(p.packed, v[i])
	}
	p.factor.Solve(p.packed, p.noise)
	for row, i := range p.factored {
		out[i] = p.packed[row]
	}
}

// scaleByBlocks inverts the model's diagonal plus the penalty's Hessian, by the
// Sherman-Morrison formula on each round block.
func (p *subproblem) scaleByBlocks(v, out []float64) {
	diagonal := func(i int) float64 { return max(p.model.diagonal(i)+max(p.bend[i], 0), 1e-300) }
	for _, i := range p.free {
		out[i] = v[i] / diagonal(i)
	}
	for _, b := range p.round {
		var along, weight float64
		for i := b.lo; i < b.hi; i++ {
			along, weight = along+p.point[i]*out[i], weight+p.point[i]*p.point[i]/diagonal(i)
		}
		correction := b.convexRadial * along / max(1+b.convexRadial*weight, 1e-14)
		for i := b.lo; i < b.hi; i++ {
			out[i] -= correction * p.point[i] / diagonal(i)
		}
	}
}

// conjugateGradients finds the direction iteratively, and returns the number of
// steps. It stops early where the curvature is not positive.
func (p *subproblem) conjugateGradients(tolerance float64, limit int, precondition func(v, out []float64)) (steps int) {
	size := len(p.point)
	p.remainder = append(p.remainder[:0], p.descent...)
	p.guess, p.conjugate, p.response = zeroed(p.guess, size), zeroed(p.conjugate, size), zeroed(p.response, size)
	clear(p.direction)
	clear(p.curved)
	alignment, restart := 0.0, true
	tolerance = max(tolerance, p.floor()/2)
	for ; steps < limit && p.largestViolation(p.remainder) > tolerance && p.budget.take(); steps++ {
		precondition(p.remainder, p.guess)
		previous := alignment
		if alignment = kernel.Dot(p.remainder, p.guess); !(alignment > 0) {
			break
		}
		if !restart {
			kernel.Axpy(alignment/previous, p.conjugate, p.guess)
		}
		copy(p.conjugate, p.guess)
		p.model.product(p.free, p.conjugate, p.response)
		copy(p.guess, p.response)
		p.addBend(1, p.conjugate, p.guess)
		curvature := kernel.Dot(p.conjugate, p.guess)
		length, flat := alignment/curvature, !(curvature > 1e-14*p.diagonalCurvature(p.conjugate))
		if flat && steps > 0 && curvature >= 0 {
			break
		}
		// Rounding errors in the null space inflate the alignment, and so the length.
		overshoots := p.shift > 0 && length*p.largestViolation(p.guess) > 4*p.largestViolation(p.remainder)
		if restart = flat || overshoots; restart {
			length = 1
		}
		kernel.Axpy(length, p.conjugate, p.direction)
		kernel.Axpy(length, p.response, p.curved)
		kernel.Axpy(-length, p.guess, p.remainder)
		if flat || steps%16 == 15 && p.distanceToEdge() < 1e-3 {
			break
		}
	}
	return steps
}

func (p *subproblem) diagonalCurvature(v []float64) (total float64) {
	for _, i := range p.free {
		total += p.model.diagonal(i) * v[i] * v[i]
	}
	return total
}

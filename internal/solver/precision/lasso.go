package precision

import (
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/linalg"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
)

// A lasso is one variable's regression on a working set of the others:
//
//	min over beta of beta'G beta / 2 - target'beta + sum of bound |beta|
//
// where G is the part of W that index picks.
type lasso struct {
	index               []int32
	beta, target, bound []float64
	residual            []float64 // target - G beta
	gram                [][]float64
	cells               []float64

	// The exact method's set of free coefficients, their signs and their factor.
	free       []int
	sign, step []float64
	factor     linalg.Cholesky
}

func (l *lasso) reset() {
	l.index, l.beta, l.target, l.bound = l.index[:0], l.beta[:0], l.target[:0], l.bound[:0]
}

func (l *lasso) add(k int32, beta, target, bound float64) {
	l.index, l.beta = append(l.index, k), append(l.beta, beta)
	l.target, l.bound = append(l.target, target), append(l.bound, bound)
}

// gather fills in G and the residual. The rows of w from lo to hi are newer than their columns.
func (l *lasso) gather(w [][]float64, lo, hi int) {
	m := len(l.index)
	l.cells, l.gram = vector.Sized(l.cells, m*m), vector.Sized(l.gram, m)
	for a, i := range l.index {
		l.gram[a] = l.cells[a*m:][:m]
		pick(l.gram[a], w[i], l.index[:a+1])
	}
	for a, row := range l.gram {
		for b, value := range row[:a] {
			l.cells[b*m+a] = value
		}
	}
	for a, i := range l.index {
		if lo <= int(i) && int(i) < hi {
			for b, k := range l.index {
				l.gram[a][b], l.gram[b][a] = w[i][k], w[i][k]
			}
		}
	}
	l.refresh()
}

// pick is kept to its loads, so that many of their cache misses overlap.
//
//go:noinline
func pick(to, from []float64, index []int32) {
	to = to[:len(index)]
	for b, k := range index {
		to[b] = from[k]
	}
}

func (l *lasso) refresh() {
	l.residual = vector.Sized(l.residual, len(l.index))
	kernel.Dots(l.gram, 0, l.beta, l.residual)
	kernel.Blend(l.residual, l.target, l.residual, 1, -1, 0)
}

// violation returns the largest failure of the optimality conditions, and the sum
// of the failures times |beta|.
func (l *lasso) violation() (largest, weighted float64) {
	for a, beta := range l.beta {
		excess := math.Abs(l.residual[a]) - l.bound[a]
		if beta != 0 {
			excess = math.Abs(l.residual[a] - math.Copysign(l.bound[a], beta))
			weighted += excess * math.Abs(beta)
		}
		if excess > largest {
			largest = excess
		}
	}
	return largest, weighted
}

// approach alternates coordinate descent, which finds the signs, with conjugate
// gradients. It reports whether it brought every violation within the tolerance
// before it had cost about as much as finish.
func (l *lasso) approach(tolerance float64) bool {
	met := func() bool {
		largest, _ := l.violation()
		return largest <= tolerance
	}
	for products := 24 + len(l.index)/4; products > 0; products -= 4 {
		if l.descend(); met() {
			return true
		}
		if products -= l.conjugate(products, tolerance); met() {
			return true
		}
	}
	return false
}

// descend makes one pass of coordinate descent.
func (l *lasso) descend() {
	for a, row := range l.gram {
		pull := l.residual[a] + row[a]*l.beta[a]
		next := 0.0
		if excess := math.Abs(pull) - l.bound[a]; excess > 0 {
			next = math.Copysign(excess, pull) / row[a]
		}
		if next != l.beta[a] {
			kernel.Axpy(l.beta[a]-next, row, l.residual)
			l.beta[a] = next
		}
	}
}

// conjugate takes up to most steps on the non-zero coefficients, and returns how many.
// Those that change sign then become 0.
func (l *lasso) conjugate(most int, tolerance float64) (steps int) {
	m := len(l.index)
	l.step = vector.Zeroed(l.step, 5*m)
	moved, mask, descent, direction, product := l.step[:m], l.step[m:2*m], l.step[2*m:3*m], l.step[3*m:4*m], l.step[4*m:]
	for a, beta := range l.beta {
		if beta != 0 {
			mask[a], descent[a] = 1, l.residual[a]-math.Copysign(l.bound[a], beta)
		}
	}
	copy(direction, descent)
	for squares := kernel.Dot(descent, descent); steps < most && squares > tolerance*tolerance; steps++ {
		kernel.Dots(l.gram, 0, direction, product)
		length := squares / kernel.Dot(direction, product)
		kernel.Axpy(length, direction, moved)
		kernel.MulAxpy(-length, mask, product, descent)
		previous := squares
		squares = kernel.Dot(descent, descent)
		kernel.Blend(direction, descent, direction, 1, squares/previous, 0)
	}
	for a, beta := range l.beta {
		if l.beta[a] += moved[a]; l.beta[a]*beta < 0 && l.bound[a] > 0 {
			l.beta[a] = 0
		}
	}
	l.refresh()
	return steps
}

// finish is the active-set method, whose work does not depend on the condition of G.
// Coefficients at 0 stay there unless they violate the conditions by over tolerance.
func (l *lasso) finish(tolerance float64) {
	l.free, l.sign = l.free[:0], vector.Zeroed(l.sign, len(l.index))
	l.factor.Reset()
	for round := range 2*len(l.index) + 1 { // rounding could make it cycle
		before := len(l.free)
		for a, beta := range l.beta {
			switch {
			case l.sign[a] != 0:
			case beta != 0:
				l.free, l.sign[a] = append(l.free, a), math.Copysign(1, beta)
			case math.Abs(l.residual[a])-l.bound[a] > tolerance:
				l.free, l.sign[a] = append(l.free, a), math.Copysign(1, l.residual[a])
			}
		}
		if round > 0 && len(l.free) == before {
			return
		}
		l.factor.Append(nil, len(l.free)-before, func(i int, row []float64) {
			from := l.gram[l.free[i]]
			for c, b := range l.free[:i+1] {
				row[c] = from[b]
			}
		})
		for !l.advance() {
			l.refresh()
		}
		l.refresh()
	}
}

// advance moves towards the minimum for the present signs, and reports whether it
// got there. If not, the coefficients that stopped it at 0 are no longer free.
func (l *lasso) advance() bool {
	l.step = vector.Sized(l.step, len(l.free))
	for i, a := range l.free {
		l.step[i] = l.residual[a] - l.sign[a]*l.bound[a]
	}
	l.factor.Solve(nil, l.step, 0)
	reach := func(i, a int) float64 {
		if l.step[i]*l.sign[a] < 0 && l.bound[a] > 0 {
			return -l.beta[a] / l.step[i]
		}
		return math.Inf(1)
	}
	length := 1.0
	for i, a := range l.free {
		length = min(length, reach(i, a))
	}
	for i, a := range slices.Backward(l.free) {
		if reach(i, a) > length {
			l.beta[a] += length * l.step[i]
			continue
		}
		l.beta[a], l.sign[a] = 0, 0
		l.free = slices.Delete(l.free, i, i+1)
		l.factor.Remove(nil, i)
	}
	return length == 1
}

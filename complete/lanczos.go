package complete

import (
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/linalg"
)

const (
	// risk is the chance, over its random start, that the upper bound of one
	// Lanczos run is false. It does not depend on the matrix.
	risk = 1e-9
	// maxLanczosSteps limits a run's memory.
	maxLanczosSteps = 2000
)

// A lanczos run brackets the top eigenvalue of G = R'R, for the residual R, on
// the part of the short side that is orthogonal to some known vectors.
//
// Its vector number k is p_k(G) q, for the random start q and a polynomial p_k
// that rises beyond its last root. That vector has length 1, so if q has the
// component c along the top eigenvector, then |c| p_k(top) <= 1. In n dimensions
// |c| < risk/sqrt(n) has a chance below risk. Otherwise top is at most the
// point where p_k reaches sqrt(n)/risk, for every k at once.
type lanczos struct {
	*solver
	basis            [][]float64 // the known vectors, then the run's own
	known            int
	diagonal, beside []float64
	next, image      []float64
}

func (s *solver) newLanczos(known [][]float64) *lanczos {
	return &lanczos{solver: s, basis: slices.Clip(known), known: len(known), image: make([]float64, s.axes[long].lines())}
}

// step extends the run, unless it has reached its limit or spans everything.
func (l *lanczos) step() bool {
	n := l.axes[short].lines()
	if len(l.basis) == n || len(l.diagonal) == maxLanczosSteps {
		return false
	}
	q := l.next
	if q == nil {
		q = make([]float64, n)
		for j := range q {
			q[j] = l.random.NormFloat64()
		}
		orthonormalize(q, l.basis)
	}
	l.basis, l.next = append(l.basis, q), make([]float64, n)
	l.apply(long, q, l.image)
	l.apply(short, l.image, l.next)
	l.diagonal = append(l.diagonal, kernel.Dot(q, l.next))
	length := orthonormalize(l.next, l.basis)
	if length == 0 || len(l.basis) == n {
		// The vectors span an invariant space. A new start finds repeated eigenvalues.
		length, l.next = 0, nil
	}
	l.beside = append(l.beside, length)
	return true
}

// bounds returns the top Ritz value, which the top eigenvalue is not below, and
// the upper bound.
func (l *lanczos) bounds() (lo, hi float64) {
	if len(l.diagonal) == 0 {
		return 0, 0
	}
	ceiling := slices.Max(l.diagonal) + 2*slices.Max(l.beside)
	if ceiling <= 0 {
		return 0, 0
	}
	lo = bisect(0, ceiling, func(t float64) bool { return l.polynomial(t) > 0 })
	height := math.Sqrt(float64(l.axes[short].lines())) / risk
	high := func(t float64) bool { return l.polynomial(t) >= height }
	for !high(ceiling) && ceiling < math.MaxFloat64 {
		ceiling *= 2
	}
	return lo, bisect(lo, ceiling, high)
}

// polynomial returns the greatest p_k(t) so far, or 0 unless t is above every
// Ritz value. The pivots of t I - T are then positive, for the tridiagonal T,
// and p_k is the product of the first k over the entries beside them.
func (l *lanczos) polynomial(t float64) (greatest float64) {
	p, carried := 1.0, 0.0
	for k, beside := range l.beside {
		pivot := t - l.diagonal[k] - carried
		if pivot <= 0 {
			return 0
		}
		p *= pivot / beside
		greatest, carried = max(greatest, p), beside*beside/pivot
	}
	return greatest
}

// above returns the leading Ritz vectors, at most limit, whose values exceed floor.
func (l *lanczos) above(floor float64, limit int) [][]float64 {
	if limit == 0 || len(l.diagonal) == 0 || l.polynomial(floor) > 0 {
		return nil
	}
	t := zeros(len(l.diagonal), len(l.diagonal))
	for k, row := range t {
		if row[k] = l.diagonal[k]; k > 0 {
			row[k-1] = l.beside[k-1]
		}
	}
	values, vectors := linalg.Eigen(l.team, t)
	count := 0
	for count < min(limit, len(values)) && values[count] > floor {
		count++
	}
	return product(l.team, l.basis[l.known:], vectors[:count])
}

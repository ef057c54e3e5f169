package linalg

import (
	"cmp"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
)

// Eigen returns the eigenvalues of the symmetric matrix a in decreasing order,
// and orthonormal eigenvectors: vectors[k] belongs to values[k]. It reads
// a[i][j] for j <= i only, so rows may end at the diagonal, and leaves a as it
// was. Errors are a few roundings of the largest entry, whatever its scale. If
// an entry is not finite, every value is NaN.
func Eigen(team *parallel.Team, a [][]float64) (values []float64, vectors [][]float64) {
	return EigenUntil(team, a, func() bool { return false })
}

// EigenUntil is Eigen, but gives up and returns nil once ended reports true.
// ended is called concurrently, and must stay true.
func EigenUntil(team *parallel.Team, a [][]float64, ended func() bool) (values []float64, vectors [][]float64) {
	n := len(a)
	work, exponent, finite := normalized(a)
	if !finite {
		return slices.Repeat([]float64{math.NaN()}, n), work
	}
	t := tridiagonalize(team, work, ended)
	basis := t.basis(team, ended)
	if diagonalize(team, t.diagonal, t.beside, basis, ended); ended() {
		return nil, nil
	}

	order := make([]int, n)
	for k := range order {
		order[k] = k
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(t.diagonal[j], t.diagonal[i]) })
	values, vectors = make([]float64, n), make([][]float64, n)
	for k, from := range order {
		values[k], vectors[k] = math.Ldexp(t.diagonal[from], exponent), basis[from]
	}
	return values, vectors
}

// normalized returns both triangles of a / 2^exponent, whose largest magnitude
// is in [1/2, 1).
func normalized(a [][]float64) (scaled [][]float64, exponent int, finite bool) {
	scaled = zeroSquare(len(a))
	var largest float64
	for i, row := range a {
		for _, v := range row[:i+1] {
			largest = max(largest, math.Abs(v))
		}
	}
	if !(largest <= math.MaxFloat64) {
		return scaled, 0, false
	}
	_, exponent = math.Frexp(largest)
	// Two factors, since 2^-exponent alone can overflow.
	first, second := math.Ldexp(1, -exponent/2), math.Ldexp(1, exponent/2-exponent)
	for i, row := range a {
		for j, v := range row[:i+1] {
			v = v * first * second
			scaled[i][j], scaled[j][i] = v, v
		}
	}
	return scaled, exponent, true
}

func zeroSquare(n int) [][]float64 {
	cells, rows := make([]float64, n*n), make([][]float64, n)
	for i := range rows {
		rows[i] = cells[i*n:][:n:n]
	}
	return rows
}

// A tridiagonal is Q'AQ, where Q is the product over k of the reflections
// I - v v' with v = reflectors[k][k+1:] acting on the coordinates after k.
type tridiagonal struct {
	diagonal   []float64
	beside     []float64 // beside[k] couples k and k+1; the last is 0
	reflectors [][]float64
}

// tridiagonalize overwrites a with its Householder reflectors. Reflecting both
// sides subtracts v w' + w v', with p = A v and w = p - (p'v/2) v. Each step's
// update and the next step's p share one pass over the rows.
func tridiagonalize(team *parallel.Team, a [][]float64, ended func() bool) tridiagonal {
	n := len(a)
	t := tridiagonal{make([]float64, n), make([]float64, n), a}
	v, w, p := make([]float64, n), make([]float64, n), make([]float64, n)
	pair := make([][]float64, 2)
	for k := 0; k < n && !ended(); k++ {
		pair[0], pair[1] = v, w
		update := func(i int) { kernel.Combine(pair, k, []float64{-w[i], -v[i]}, a[i][k:]) }
		update(k)
		t.diagonal[k] = a[k][k]
		next := a[k][k+1:]
		t.beside[k] = householder(next)
		team.Chunks(len(next), 1+(1<<14)/(n-k), func(_, lo, hi int) {
			lo, hi = lo+k+1, hi+k+1
			for i := lo; i < hi; i++ {
				update(i)
			}
			kernel.Dots(a[lo:hi], k+1, next, p[lo:hi])
		})
		kernel.Axpy(-kernel.Dot(next, p[k+1:])/2, next, p[k+1:])
		v, w, p = a[k], p, w
	}
	return t
}

// householder overwrites x with the v for which (I - v v') x is zero after its
// first entry, and returns that entry.
func householder(x []float64) float64 {
	if len(x) == 0 {
		return 0
	}
	head, tail := x[0], kernel.Dot(x[1:], x[1:])
	if tail < 1e-200 { // far below rounding, and too small to normalize
		clear(x)
		return head
	}
	norm := math.Copysign(math.Sqrt(head*head+tail), head)
	x[0] += norm
	kernel.Affine(x, x, 0, 1/math.Sqrt(norm*x[0]))
	return -norm
}

// basis returns the columns of Q.
func (t tridiagonal) basis(team *parallel.Team, ended func() bool) [][]float64 {
	const block = 16
	n := len(t.diagonal)
	q := zeroSquare(n)
	team.Chunks(n, block, func(_, lo, hi int) {
		if ended() {
			return
		}
		var dots [block]float64
		for j := lo; j < hi; j++ {
			q[j][j] = 1
		}
		for k := hi - 2; k >= 0; k-- {
			v, columns := t.reflectors[k][k+1:], q[max(lo, k+1):hi]
			kernel.Dots(columns, k+1, v, dots[:len(columns)])
			for j, column := range columns {
				kernel.Axpy(-dots[j], v, column[k+1:])
			}
		}
	})
	return q
}

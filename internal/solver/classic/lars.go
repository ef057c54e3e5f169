package classic

import (
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/linalg"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
)

// A homotopy follows the solution as lambda falls: least angle regression with
// the lasso modification (Efron et al. 2004). With c = A'(b - A x) and factors
// v, the active columns S keep c_S = lambda v_S * sign(x_S), so x_S moves along
//
//	d = (A_S'A_S)^-1 (v_S * sign(x_S))
//
// until a knot: another |c_j| reaches lambda v_j, or an x_j reaches 0.
type homotopy struct {
	*Problem
	lambda      float64
	noise       float64 // the rounding error of x and c
	x, c        []float64
	active      []int
	signs       []float64 // for every column; 0 unless it is active
	dependent   []bool    // in the span of the active columns, so it cannot enter
	factor      linalg.Cholesky
	d, slope, r []float64 // slope is A'A d
}

// tie is the relative difference within which two lambdas are the same knot.
const tie = 1e-12

func newHomotopy(p *Problem) *homotopy {
	v := matrix.Vectors(5, len(p.factors))
	h := &homotopy{Problem: p, x: v[0], c: v[1], signs: v[2], d: v[3], slope: v[4], dependent: make([]bool, len(p.factors)), r: make([]float64, len(p.b))}
	p.a.correlate(h.c, p.b)
	for j, c := range h.c {
		h.lambda = max(h.lambda, math.Abs(c)/p.factors[j])
	}
	h.noise = 1e-14 * vector.Norm(p.b)
	return h
}

// advance moves to the next knot or to target, whichever comes first.
func (h *homotopy) advance(target float64) {
	h.solveActive(h.d, func(j int) float64 { return h.factors[j] * h.signs[j] })
	h.a.multiply(h.r, h.d)
	h.a.correlate(h.slope, h.r)
	j, fall := h.nextKnot()
	if h.lambda-fall < target*(1-tie) {
		j, fall = -1, h.lambda-target
	}
	kernel.Axpy(fall, h.d, h.x)
	if h.lambda -= fall; h.lambda <= target*(1+tie) || j < 0 {
		h.lambda = target
	}
	leaves := j >= 0 && h.signs[j] != 0
	if leaves {
		h.remove(j)
	}
	h.correct()
	if j >= 0 && !leaves {
		h.add(j)
	}
}

// nextKnot returns the column that enters or leaves first, and how far lambda
// falls until then. Taking the first of tied columns keeps them from cycling.
func (h *homotopy) nextKnot() (column int, fall float64) {
	column, fall = -1, math.Inf(1)
	for j, v := range h.factors {
		var until float64
		switch sign := h.signs[j]; {
		case sign != 0:
			until = h.closes(sign*h.x[j], -sign*h.d[j])
		case h.dependent[j]:
			continue
		default:
			until = min(h.closes(h.lambda*v-h.c[j], v-h.slope[j]), h.closes(h.lambda*v+h.c[j], v+h.slope[j]))
		}
		if until < tie*h.lambda {
			return j, 0
		} else if until < fall {
			column, fall = j, until
		}
	}
	return column, fall
}

// closes returns how far lambda falls until a distance that shrinks at this rate
// is gone. That is never, if even at lambda = 0 it is past by rounding alone.
func (h *homotopy) closes(distance, rate float64) float64 {
	if h.lambda*rate-max(distance, 0) <= h.noise {
		return math.Inf(1)
	}
	return distance / rate
}

// correct keeps rounding from building up: it recomputes c, and takes a Newton
// step back to c_S = lambda v_S * sign(x_S).
func (h *homotopy) correct() {
	h.residual(h.r, h.x)
	h.a.correlate(h.c, h.r)
	h.solveActive(h.d, func(j int) float64 { return h.c[j] - h.lambda*h.factors[j]*h.signs[j] })
	for _, j := range h.active {
		if h.x[j] != 0 {
			h.x[j] += h.d[j]
		}
	}
}

// solveActive sets dst to (A_S'A_S)^-1 right, with zeros outside S.
func (h *homotopy) solveActive(dst []float64, right func(j int) float64) {
	packed := make([]float64, len(h.active))
	for i, j := range h.active {
		packed[i] = right(j)
	}
	h.factor.Solve(nil, packed, 0)
	clear(dst)
	for i, j := range h.active {
		dst[j] = packed[i]
	}
}

func (h *homotopy) add(j int) {
	h.active, h.signs[j] = append(h.active, j), math.Copysign(1, h.c[j])
	h.factor.Append(nil, 1, func(_ int, row []float64) { h.a.cross(row, h.active, j) })
	if h.factor.Singular() {
		h.factor.Remove(nil, len(h.active)-1)
		h.active, h.signs[j], h.dependent[j] = h.active[:len(h.active)-1], 0, true
	}
}

func (h *homotopy) remove(j int) {
	i := slices.Index(h.active, j)
	h.factor.Remove(nil, i)
	h.active, h.x[j], h.signs[j] = slices.Delete(h.active, i, i+1), 0, 0
	clear(h.dependent)
}

// lars follows the homotopy down to one lambda, a knot at each iteration. It
// goes on from the last lambda, and has no use for any other start.
type lars struct{ *task }

func newLARS(t *task) method {
	if t.homotopy == nil || t.homotopy.lambda < t.lambda {
		t.homotopy = newHomotopy(t.Problem)
	}
	return lars{t}
}

func (m lars) iterate() []float64 { return m.homotopy.x }

func (m lars) step() bool {
	if m.homotopy.lambda <= m.lambda {
		return false
	}
	m.homotopy.advance(m.lambda)
	return true
}

// Knots returns the lambdas at which the lasso's active set changes, falling to
// the given share of the first. The solution is linear between them. It stops
// early if ended reports true.
func (p *Problem) Knots(ratio float64, ended func(active int) bool) []float64 {
	h := newHomotopy(p)
	knots, least := []float64{h.lambda}, ratio*h.lambda
	for steps := 0; h.lambda > least && steps < defaultIterations && !ended(len(h.active)); steps++ {
		if h.advance(least); h.lambda < knots[len(knots)-1] {
			knots = append(knots, h.lambda)
		}
	}
	return knots
}

// Package homotopy solves many small least squares lassos on one matrix, exactly. Each
// follows its piecewise linear path on a working set of columns. It is then checked
// against all columns by a matrix product, and goes round again if any violates.
package homotopy

import (
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/linalg"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
)

// A gram holds the products among the columns of a working set, which have norm 1.
type gram interface {
	// withSet sets out to those of the set with its own column at a position, or with the target at len(out).
	withSet(position int, out []float64)
}

// A path is that of the lasso of a target on a working set, with the residual z. It
// keeps its memory from one to the next.
type path struct {
	gram   gram
	lambda float64

	// By position in the set: its product with the target, that with z, the latter's rate
	// of fall, and whether it is barred from entering.
	start, dots, rates []float64
	barred             []bool

	// By active column: its position, sign, value, rate of growth, and products with the set.
	active              []int
	signs, values, step []float64
	rows, spareRows     [][]float64
	factor              linalg.Cholesky
}

// nothingLeft is a share of a column's squared norm that rounding cannot tell from 0.
const nothingLeft = 1e-10

// reset moves to the top of the path for a set of that size.
func (h *path) reset(g gram, size int) {
	h.start, h.rates, h.barred = vector.Sized(h.start, size), vector.Sized(h.rates, size), vector.Zeroed(h.barred, size)
	g.withSet(size, h.start)
	h.gram, h.lambda = g, vector.MaxAbs(h.start)
	h.dots, h.spareRows = append(h.dots[:0], h.start...), append(h.spareRows, h.rows...)
	h.active, h.signs, h.values, h.rows = h.active[:0], h.signs[:0], h.values[:0], h.rows[:0]
	h.factor.Reset()
}

// mostEvents ends a path that ties have sent round in circles.
func (h *path) mostEvents() int { return 50 * (len(h.dots) + 1) }

// aim finds the direction in which the path goes on.
func (h *path) aim() {
	h.step = append(h.step[:0], h.signs...)
	h.factor.Solve(nil, h.step, 0)
	clear(h.rates)
	kernel.Combine(h.rows, 0, h.step, h.rates)
}

// move goes in that direction through the next event, unless lambda reaches end first.
// It returns the position that has entered, or -1.
func (h *path) move(end float64) (entered int, ended bool) {
	fall, entering, leaving := h.nextEvent(h.lambda, h.lambda-end)
	kernel.Axpy(fall, h.step, h.values)
	kernel.Axpy(-fall, h.rates, h.dots)
	h.lambda -= fall
	switch {
	case leaving >= 0:
		h.leave(leaving)
	case entering >= 0 && h.enter(entering):
		return entering, false
	}
	return -1, entering < 0 && leaving < 0
}

// nextEvent returns how far lambda can fall, up to a limit, before a position enters or
// an active column leaves. The one that does not is -1.
func (h *path) nextEvent(lambda, limit float64) (fall float64, entering, leaving int) {
	const leastGain = 1e-12 // a column whose product falls as fast as lambda never gains on it
	fall, entering, leaving = limit, -1, -1
	for i, dot := range h.dots {
		if h.barred[i] {
			continue
		}
		if gain := 1 - h.rates[i]; gain > leastGain && lambda-dot < fall*gain {
			fall, entering = max(0, (lambda-dot)/gain), i
		}
		if gain := 1 + h.rates[i]; gain > leastGain && lambda+dot < fall*gain {
			fall, entering = max(0, (lambda+dot)/gain), i
		}
	}
	for k, value := range h.values {
		if shrink := -h.step[k] * h.signs[k]; shrink > 0 && math.Abs(value) < fall*shrink {
			fall, entering, leaving = math.Abs(value)/shrink, -1, k
		}
	}
	return fall, entering, leaving
}

// enter makes a position active and reports true, unless the active columns explain it.
func (h *path) enter(position int) bool {
	var row []float64
	if last := len(h.spareRows) - 1; last >= 0 {
		row, h.spareRows = h.spareRows[last], h.spareRows[:last]
	}
	row = vector.Sized(row, len(h.dots))
	h.gram.withSet(position, row)
	k := len(h.active)
	h.active, h.rows, h.barred[position] = append(h.active, position), append(h.rows, row), true
	h.signs, h.values = append(h.signs, math.Copysign(1, h.dots[position])), append(h.values, 0)
	h.factor.Append(nil, 1, func(_ int, entries []float64) {
		for i, other := range h.active {
			entries[i] = row[other]
		}
	})
	if h.factor.Independence(k) < nothingLeft {
		h.remove(k)
	}
	return len(h.active) > k
}

// leave removes an active column, after which any that it helped to explain may enter.
func (h *path) leave(k int) {
	h.remove(k)
	clear(h.barred)
	for _, position := range h.active {
		h.barred[position] = true
	}
}

func (h *path) remove(k int) {
	h.factor.Remove(nil, k)
	h.spareRows = append(h.spareRows, h.rows[k])
	h.active, h.rows = slices.Delete(h.active, k, k+1), slices.Delete(h.rows, k, k+1)
	h.signs, h.values = slices.Delete(h.signs, k, k+1), slices.Delete(h.values, k, k+1)
}

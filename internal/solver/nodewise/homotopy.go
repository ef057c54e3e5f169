package nodewise

import (
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/linalg"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
)

// A homotopy follows the lasso's piecewise linear path on a working set, down to the
// lambda that is level times |z|. It keeps its memory from one regression to the next.
type homotopy struct {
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

// follow returns the solution on the set that the products use, and its lambda.
func (h *homotopy) follow(p products, set []int, level float64) (node Node, lambda float64) {
	h.reset(p, len(set))
	lambda, squares := vector.MaxAbs(h.dots), 1.0
	// Ties could make a path go round in circles. One that is cut short gives no node.
	for range 50 * (len(set) + 1) {
		h.step = append(h.step[:0], h.signs...)
		h.factor.Solve(nil, h.step, 0)
		clear(h.rates)
		kernel.Combine(h.rows, 0, h.step, h.rates)
		// Until the next event, |z|^2 = floor + slope lambda^2.
		slope := kernel.Dot(h.signs, h.step)
		floor := max(0, squares-slope*lambda*lambda)
		end := lambda
		if slope*level*level < 1 {
			end = min(lambda, level*math.Sqrt(floor/(1-slope*level*level)))
		}
		fall, entering, leaving := h.nextEvent(lambda, lambda-end)
		kernel.Axpy(fall, h.step, h.values)
		kernel.Axpy(-fall, h.rates, h.dots)
		lambda -= fall
		switch squares = floor + slope*lambda*lambda; {
		case squares < nothingLeft:
			return Node{}, 0
		case leaving >= 0:
			h.leave(leaving)
		case entering >= 0:
			h.enter(p, entering)
		default:
			overlap := 1 - kernel.Dot(h.values, vector.Pick(h.start, h.active))
			return Node{Columns: vector.Pick(set, h.active), Values: slices.Clone(h.values), Squares: squares, Overlap: overlap}, lambda
		}
	}
	return Node{}, 0
}

func (h *homotopy) reset(p products, size int) {
	h.start, h.rates, h.barred = vector.Sized(h.start, size), vector.Sized(h.rates, size), vector.Zeroed(h.barred, size)
	p.withSet(size, h.start)
	h.dots, h.spareRows = append(h.dots[:0], h.start...), append(h.spareRows, h.rows...)
	h.active, h.signs, h.values, h.rows = h.active[:0], h.signs[:0], h.values[:0], h.rows[:0]
	h.factor.Reset()
}

// nextEvent returns how far lambda can fall, up to a limit, before a position enters or
// an active column leaves. The one that does not is -1.
func (h *homotopy) nextEvent(lambda, limit float64) (fall float64, entering, leaving int) {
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

// enter makes a position active, unless the active columns explain it.
func (h *homotopy) enter(p products, position int) {
	var row []float64
	if last := len(h.spareRows) - 1; last >= 0 {
		row, h.spareRows = h.spareRows[last], h.spareRows[:last]
	}
	row = vector.Sized(row, len(h.dots))
	p.withSet(position, row)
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
}

// leave removes an active column, after which any that it helped to explain may enter.
func (h *homotopy) leave(k int) {
	h.remove(k)
	clear(h.barred)
	for _, position := range h.active {
		h.barred[position] = true
	}
}

func (h *homotopy) remove(k int) {
	h.factor.Remove(nil, k)
	h.spareRows = append(h.spareRows, h.rows[k])
	h.active, h.rows = slices.Delete(h.active, k, k+1), slices.Delete(h.rows, k, k+1)
	h.signs, h.values = slices.Delete(h.signs, k, k+1), slices.Delete(h.values, k, k+1)
}

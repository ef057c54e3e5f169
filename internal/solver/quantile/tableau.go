package quantile

import (
	"math"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/solver/engine/effort"
)

// A tableau is a dense copy of the rows and columns that are likely to take part in
// the next pivots. All other rows keep their side of the fit, and all other columns
// their coefficient. It runs the simplex method of Barrodale and Roberts (1973), in
// which one step passes every kink that leaves the objective falling.
type tableau struct {
	level float64
	// flat is the slope, along an edge of length 1, that rounding cannot tell from 0.
	flat float64

	// By row. side is that of the residual, or 0 for an exact row. dual is the row's
	// multiplier, which is its weight times the slope of the loss unless it is exact.
	weight, residual, side, dual []float64

	// By column. gradient is its product with the multipliers of all rows, here or not.
	cells        [][]float64
	coefficients []coefficient
	gradient     []float64

	// The vertex: as many exact rows as moving columns. exactCells holds the former across all columns.
	exact, moving []int
	exactCells    [][]float64
	inverse       *inverse

	// reach is the length of the last step, and passed counts the rows that have changed sides.
	reach  float64
	passed int
	kinks  []kink
	// Scratch, by place in the vertex, by row, and by column.
	edge, amounts, change []float64
	movingCells           [][]float64
	fit, row              []float64
}

// A coefficient has the penalty threshold |value|, between its limits.
type coefficient struct {
	value, threshold, lower, upper float64
	// side is the sign that a moving one is taken to have, even at 0.
	side  float64
	moves bool
}

// pull returns how fast the objective falls as a coefficient that is at rest moves
// with its gradient g, and in which direction.
func (c *coefficient) pull(g float64) (rate, direction float64) {
	up, down := g-c.threshold, -g-c.threshold
	if c.value > 0 {
		down = c.threshold - g
	} else if c.value < 0 {
		up = g + c.threshold
	}
	switch {
	case up > 0 && c.value < c.upper:
		return up, 1
	case down > 0 && c.value > c.lower:
		return down, -1
	}
	return 0, 0
}

// An outcome is why a tableau stopped.
type outcome int

const (
	optimal   outcome = iota
	unbounded         // an edge meets none of its rows
	worn              // the inverse is due to be computed afresh
	spent             // the budget is
)

// optimize pivots until no edge descends.
func (t *tableau) optimize(budget *effort.Budget) outcome {
	for {
		t.updateDuals()
		e := t.price()
		if e.rate == 0 {
			t.updateDuals() // the second time refines the first
			if e = t.price(); e.rate == 0 {
				return optimal
			}
		}
		switch {
		case t.inverse.age > renewalAge+renewalsPerRow*len(t.exact):
			return worn
		case !budget.Take(effort.ActiveSetSteps):
			return spent
		case !t.pivot(e):
			return unbounded
		}
	}
}

// updateDuals changes the exact rows' multipliers so that each moving column's gradient
// is its threshold. It starts from the present miss, so rounding does not build up.
func (t *tableau) updateDuals() {
	size := len(t.moving)
	t.amounts, t.change = vector.Sized(t.amounts, size), vector.Sized(t.change, size)
	for place, j := range t.moving {
		t.amounts[place] = t.coefficients[j].side*t.coefficients[j].threshold - t.gradient[j]
	}
	kernel.Dots(t.inverse.edges, 0, t.amounts, t.change)
	kernel.Combine(t.exactCells, 0, t.change, t.gradient)
	for k, i := range t.exact {
		t.dual[i] += t.change[k]
	}
}

// An exit is an edge out of the vertex: it frees exact row k, or else moves a column.
type exit struct {
	k, column int
	// rate is the objective's fall for a unit of direction.
	rate, direction float64
}

// price returns the exit that is steepest for the length of its edge, or one of rate 0.
// Measuring a column's edge costs as much as all the rows', so it measures only the likeliest.
func (t *tableau) price() (best exit) {
	steepest := t.flat
	for k, i := range t.exact {
		e := exit{k: k, column: -1, rate: t.dual[i] - t.weight[i]*t.level, direction: -1}
		if e.rate <= 0 {
			e.rate, e.direction = -e.rate-t.weight[i], 1
		}
		if edge := t.inverse.edges[k]; e.rate > 0 {
			if slope := e.rate / math.Sqrt(kernel.Dot(edge, edge)); slope > steepest {
				best, steepest = e, slope
			}
		}
	}
	for ceiling := math.Inf(1); ; {
		e := t.strongestColumn(steepest, ceiling)
		if e.rate == 0 {
			return best
		}
		t.edge = vector.Sized(t.edge, len(t.exact))
		t.inverse.combine(t.onExactRows(e.column), t.edge)
		if e.rate > steepest*math.Sqrt(1+kernel.Dot(t.edge, t.edge)) {
			return e
		}
		if best.rate > 0 {
			return best
		}
		ceiling = e.rate
	}
}

// strongestColumn returns the exit of the column at rest with the largest rate between the two given.
func (t *tableau) strongestColumn(floor, ceiling float64) (best exit) {
	for j, g := range t.gradient {
		c := &t.coefficients[j]
		if c.moves || c.value == 0 && math.Abs(g)-c.threshold <= floor {
			continue
		}
		if rate, direction := c.pull(g); rate > floor && rate < ceiling {
			best, floor = exit{column: j, rate: rate, direction: direction}, rate
		}
	}
	return best
}

func (t *tableau) onExactRows(j int) []float64 {
	t.amounts = vector.Sized(t.amounts, len(t.exact))
	for k, cells := range t.exactCells {
		t.amounts[k] = cells[j]
	}
	return t.amounts
}

// held stands among the exact rows for the one that holds an entering column in place.
const held = -1

// pivot follows an edge to its lowest point, and reports whether it has one.
func (t *tableau) pivot(e exit) bool {
	if e.column >= 0 {
		c := &t.coefficients[e.column]
		if c.moves, c.side = true, e.direction; c.value != 0 {
			c.side = math.Copysign(1, c.value)
		}
		t.inverse.border(t.onExactRows(e.column))
		e.k, t.exact, t.exactCells, t.moving = len(t.exact), append(t.exact, held), append(t.exactCells, nil), append(t.moving, e.column)
	}
	t.edge, t.movingCells = vector.Sized(t.edge, len(t.moving)), t.movingCells[:0]
	kernel.Affine(t.edge, t.inverse.edges[e.k], 0, e.direction)
	for _, j := range t.moving {
		t.movingCells = append(t.movingCells, t.cells[j])
	}
	t.fit = vector.Zeroed(t.fit, len(t.residual))
	kernel.Combine(t.movingCells, 0, t.edge, t.fit)

	passed, stop, bounded := t.search(e.rate)
	if !bounded {
		if e.column >= 0 {
			t.rest(e.k, len(t.moving)-1)
		}
		return false
	}
	kernel.Axpy(-stop.at, t.fit, t.residual)
	for place, j := range t.moving {
		t.coefficients[j].value += stop.at * t.edge[place]
	}
	if i := t.exact[e.k]; i != held {
		t.setSide(i, -e.direction, t.exactCells[e.k])
	}
	for _, kink := range passed {
		t.pass(kink)
	}
	t.arrive(e.k, stop)
	return true
}

// pass puts a row or a coefficient on its other side.
func (t *tableau) pass(k kink) {
	if k.kind == zeroResidual {
		t.row = t.gather(t.row, k.index)
		t.setSide(k.index, -t.side[k.index], t.row)
		t.passed++
	} else {
		t.coefficients[t.moving[k.index]].side *= -1
	}
}

// arrive makes the vertex at a kink, in which that takes the place of exact row k.
func (t *tableau) arrive(k int, stop kink) {
	if stop.kind == zeroResidual {
		i := stop.index
		t.exact[k], t.exactCells[k], t.side[i], t.residual[i] = i, t.gather(t.exactCells[k], i), 0, 0
		t.amounts = vector.Sized(t.amounts, len(t.moving))
		for place, j := range t.moving {
			t.amounts[place] = t.exactCells[k][j]
		}
		t.inverse.exchange(k, t.amounts)
		return
	}
	switch c := &t.coefficients[t.moving[stop.index]]; {
	case stop.kind == zeroCoefficient:
		c.value = 0
	case t.edge[stop.index] > 0:
		c.value = c.upper
	default:
		c.value = c.lower
	}
	t.rest(k, stop.index)
}

// rest takes exact row k and the moving column at a place out of the vertex.
func (t *tableau) rest(k, place int) {
	t.coefficients[t.moving[place]].moves = false
	t.inverse.remove(k, place)
	t.exact, t.exactCells, t.moving = swapOut(t.exact, k), swapOut(t.exactCells, k), swapOut(t.moving, place)
}

// setSide gives row i, whose cells are given, the multiplier of one side of the fit.
func (t *tableau) setSide(i int, side float64, cells []float64) {
	dual := t.weight[i] * slopeOn(side, t.level)
	kernel.Axpy(dual-t.dual[i], cells, t.gradient)
	t.side[i], t.dual[i] = side, dual
}

// slopeOn returns that of the loss where the residual has the sign of side.
func slopeOn(side, level float64) float64 {
	if side < 0 {
		return level - 1
	}
	return level
}

// gather returns row i across all columns, in the memory of spare.
func (t *tableau) gather(spare []float64, i int) []float64 {
	spare = vector.Sized(spare, len(t.cells))
	for j, column := range t.cells {
		spare[j] = column[i]
	}
	return spare
}

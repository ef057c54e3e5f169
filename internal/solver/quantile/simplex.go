package quantile

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/solver/engine"
	"github.com/riata-solver/riata/internal/solver/engine/effort"
)

// A simplex minimizes the pinball loss plus a threshold times the size of each
// coefficient, which is a linear program. It holds a vertex of the whole problem,
// lends parts of it to a tableau, and checks what comes back against the rest.
//
// Ties in y would put many rows exactly on the fit, and steps among those have length 0.
// So it works on a y that is shaken by a tiny amount. The multipliers do not depend on y,
// so they certify the same vertex of the true one.
type simplex struct {
	x      *matrix.View
	loss   *family.Pinball
	budget *effort.Budget
	// usable lists the rows of positive weight.
	usable []int
	// spread is the scale of y, shake the relative size of the shaking, and shaken its result.
	spread, shake float64
	shaken        []float64
	// dualSize is about the View.Size of the multipliers.
	dualSize float64

	// By row, as in a tableau. A row of weight 0 has side 0.
	residual, side, dual []float64
	// By column, with the intercept last. Times unit, a power of 2, a column has a norm near 1.
	coefficients []coefficient
	unit         []float64
	// used lists the columns that move or are not 0.
	used          []int
	exact, moving []int
	inverse       inverse

	// gradient is X'dual to within slack, if scanned.
	gradient, slack []float64
	scanned         bool

	tableau tableau
	window  window
}

// newSimplex starts at 0, with thresholds of 0. It leaves out the columns whose factor is infinite.
func newSimplex(p *engine.Problem, factors []float64, budget *effort.Budget) *simplex {
	x, loss := p.X, p.Loss.(*family.Pinball)
	s := &simplex{x: x, loss: loss, budget: budget, usable: vector.Support(loss.Weights),
		spread: family.RobustDeviation(loss.Y, x.Weights), dualSize: math.Sqrt(loss.Level * (1 - loss.Level)),
		residual: make([]float64, x.Rows), side: make([]float64, x.Rows), dual: make([]float64, x.Rows),
		coefficients: make([]coefficient, x.Cols+1), unit: slices.Repeat([]float64{1}, x.Cols+1),
		gradient: make([]float64, x.Cols+1), slack: make([]float64, x.Cols+1)}
	for j := range x.Cols {
		if c := &s.coefficients[j]; x.Scale[j] > 0 && !math.IsInf(factors[j], 1) {
			c.lower, c.upper, s.unit[j] = math.Inf(-1), math.Inf(1), math.Exp2(-math.Round(math.Log2(x.Norm(j))))
			if p.Lower != nil {
				c.lower, c.upper = p.Lower[j], p.Upper[j]
			}
		}
	}
	if p.Intercept {
		s.coefficients[x.Cols] = coefficient{lower: math.Inf(-1), upper: math.Inf(1)}
	}
	for _, i := range s.usable {
		s.setSide(i, 1)
	}
	s.setShake(firstShake)
	return s
}

func (s *simplex) setSide(i int, side float64) {
	s.side[i], s.dual[i], s.scanned = side, s.loss.Weights[i]*slopeOn(side, s.loss.Level), false
}

// setShake moves each y by up to that share of its scale, the same way on every run.
func (s *simplex) setShake(shake float64) {
	random := rand.NewPCG(1, 2)
	s.shake, s.shaken = shake, vector.Sized(s.shaken, s.x.Rows)
	for i, y := range s.loss.Y {
		s.shaken[i] = y + shake*(s.spread+farShare*math.Abs(y))*(float64(random.Uint64()>>11)/(1<<52)-1)
	}
	s.refresh()
}

// moveTo leaves the vertex for any point, given by column, as far as the limits allow.
func (s *simplex) moveTo(values []float64) {
	s.dropVertex()
	s.used = s.used[:0]
	for j, value := range values {
		c := &s.coefficients[j]
		if c.value = min(max(value, c.lower), c.upper); c.value != 0 {
			s.used = append(s.used, j)
		}
	}
	s.refresh()
}

// dropVertex stays at the same point, with every column at rest and no row exact.
func (s *simplex) dropVertex() {
	for _, j := range s.moving {
		s.coefficients[j].moves = false
	}
	for _, i := range s.exact {
		s.setSide(i, 1)
	}
	s.exact, s.moving, s.inverse = nil, nil, inverse{}
}

// residualsAt sets residual to y less the fit of the used columns with the given values.
func (s *simplex) residualsAt(values, y, residual []float64) {
	s.x.Combine(s.x.Columns(s.used), values, residual)
	kernel.Blend(residual, y, residual, 1, -1, 0)
}

// correct changes the values of the used columns so that the exact rows lose the given residuals.
func (s *simplex) correct(values, residual []float64) {
	change := make([]float64, len(s.moving))
	s.inverse.combine(vector.Pick(residual, s.exact), change)
	for place, j := range s.moving {
		at, _ := slices.BinarySearch(s.used, j)
		values[at] += change[place] * s.unit[j]
	}
}

func (s *simplex) values() []float64 {
	values := make([]float64, len(s.used))
	for at, j := range s.used {
		values[at] = s.coefficients[j].value
	}
	return values
}

// refresh computes every residual, and returns how many rows were on the wrong side.
func (s *simplex) refresh() (crossed int) {
	values := s.values()
	s.residualsAt(values, s.shaken, s.residual)
	noise := residualNoise * s.shake * s.spread
	if vector.MaxAbs(vector.Pick(s.residual, s.exact)) > noise {
		s.correct(values, s.residual)
		s.residualsAt(values, s.shaken, s.residual)
		for at, j := range s.used {
			c := &s.coefficients[j]
			if c.value = values[at]; c.moves && c.side*c.value < -noise*s.unit[j] {
				c.side, crossed = -c.side, crossed+1
			}
		}
		noise = max(noise, 4*vector.MaxAbs(vector.Pick(s.residual, s.exact)))
	}
	for i, side := range s.side {
		if side*s.residual[i] < -noise {
			s.setSide(i, -side)
			crossed++
		}
	}
	return crossed
}

// optimize goes to the optimal vertex for the present thresholds. near says that
// they have changed about as little as they did last time.
func (s *simplex) optimize(near bool) {
	s.window.begin(s, near)
	defer s.window.end()
	for solved, idle, least := false, 0, math.Inf(1); idle < patience && !s.budget.Spent(); {
		columns, pulled := s.chooseColumns()
		if solved && !pulled {
			return
		}
		rows, before := s.window.rows(s), s.budget.Iterations()
		s.lend(rows, columns)
		s.budget.Count(effort.OuterSteps, 1)
		why := s.tableau.optimize(s.budget)
		s.takeBack(rows, columns)
		if why == worn || why == unbounded && len(rows) == len(s.usable) {
			s.renew()
		}
		crossed := s.refresh()
		s.window.review(s.tableau.passed, why == unbounded || crossed > 0)
		solved = why == optimal && crossed == 0
		if solved && s.budget.Iterations() == before { // any pull that is left is rounding
			return
		}
		idle++
		if objective := s.objective(point{columns: s.used, values: s.values(), loss: s.lossOf(s.residual)}); objective < least {
			least, idle = objective, 0
		}
	}
}

// renew computes the inverse afresh, from the tableau that has just been taken back.
func (s *simplex) renew() {
	t := &s.tableau
	rows := make([][]float64, len(t.exact))
	for k := range rows {
		rows[k] = vector.Pick(t.exactCells[k], t.moving)
	}
	s.budget.Count(effort.FactorRows, len(rows))
	if !s.inverse.renew(rows) {
		s.dropVertex()
	}
}

// lend fills the tableau with the listed rows and columns, which increase and include those of the vertex.
func (s *simplex) lend(rows, columns []int) {
	t := &s.tableau
	t.level, t.flat, t.inverse, t.passed = s.loss.Level, flatSlope*s.dualSize, &s.inverse, 0
	t.weight, t.residual = pickInto(t.weight, s.loss.Weights, rows), pickInto(t.residual, s.residual, rows)
	t.side, t.dual = pickInto(t.side, s.side, rows), pickInto(t.dual, s.dual, rows)
	t.coefficients, t.gradient = pickInto(t.coefficients, s.coefficients, columns), vector.Sized(t.gradient, len(columns))
	loaded := s.x.Columns(columns)
	s.x.Dots(loaded, s.dual, t.gradient)
	t.cells = s.window.cells(len(columns), len(rows))
	for at, j := range columns {
		c, unit := &t.coefficients[at], s.unit[j]
		c.value, c.lower, c.upper, c.threshold = c.value/unit, c.lower/unit, c.upper/unit, c.threshold*unit
		t.gradient[at] *= unit
		loaded[at].ExpandRows(t.cells[at], rows)
		if unit != 1 {
			kernel.Affine(t.cells[at], t.cells[at], 0, unit)
		}
	}
	t.exact, t.moving = positions(s.exact, rows), positions(s.moving, columns)
	t.exactCells = slices.Grow(t.exactCells[:0], len(t.exact))[:len(t.exact)]
	for k, cells := range s.window.exactCells(len(t.exact), len(columns)) {
		t.exactCells[k] = t.gather(cells, t.exact[k])
	}
}

// takeBack is the inverse of lend.
func (s *simplex) takeBack(rows, columns []int) {
	t := &s.tableau
	for at, i := range rows {
		s.side[i], s.dual[i] = t.side[at], t.dual[at]
	}
	s.used, s.scanned = s.used[:0], false
	for at, j := range columns {
		c, lent := &s.coefficients[j], &t.coefficients[at]
		if c.value, c.side, c.moves = lent.value*s.unit[j], lent.side, lent.moves; c.moves || c.value != 0 {
			s.used = append(s.used, j)
		}
	}
	s.exact, s.moving = pickInto(s.exact, rows, t.exact), pickInto(s.moving, columns, t.moving)
}

func pickInto[T any](spare, values []T, at []int) []T {
	spare = vector.Sized(spare, len(at))
	for k, i := range at {
		spare[k] = values[i]
	}
	return spare
}

// positions returns where some members are in an increasing list.
func positions(members, list []int) []int {
	at := make([]int, len(members))
	for k, member := range members {
		at[k], _ = slices.BinarySearch(list, member)
	}
	return at
}

package classic

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/penalty"
	"github.com/riata-solver/riata/internal/solver/descent"
)

// proximalPoint minimizes |y|^2/2 + sum mu |x| subject to A x - y = b. An
// iteration adds the distance from the last (x, y), squared and over 2t, and
// maximizes the smooth dual in z, at which
//
//	x(z) = S(x - t A'z, t mu),    y(z) = (y + t z)/(1 + t).
//
// The gradient is A x(z) - y(z) - b. Semismooth Newton needs only the columns J
// where x(z) is not 0, for the Hessian -t A_J A_J' - t/(1 + t) I.
type proximalPoint struct {
	*task
	t            float64
	x, y, z      []float64
	nextX, nextY []float64 // x(z) and y(z), at the z last evaluated
	scale        []float64
}

func newProximalPoint(t *task) method {
	n, p := matrix.Vectors(3, len(t.b)), matrix.Vectors(2, len(t.mu))
	m := &proximalPoint{task: t, t: 1, x: t.start, y: n[0], z: n[1], nextY: n[2], nextX: p[0], scale: p[1]}
	t.a.multiply(m.y, m.x)
	kernel.Axpy(-1, t.b, m.y)
	copy(m.z, m.y)
	return m
}

func (m *proximalPoint) iterate() []float64 { return m.x }

// step takes Newton steps until the dual's gradient is small beside the move
// (Rockafellar 1976). Then t grows, and with it the rate of convergence; if
// Newton's method struggled, or rounding stopped it, t shrinks.
func (m *proximalPoint) step() bool {
	const maxNewton = 50
	newton := descent.NewNewtonCG(m.negatedDual, m.z, m.ended)
	newton.Invert = m.solveNewton
	solved := false
	for k := 0; !solved && k < maxNewton && !m.ended(); k++ {
		if !newton.Step() {
			m.negatedDual(newton.X, newton.Gradient)
			break
		}
		solved = vector.Norm(newton.Gradient) <= 0.1*m.move()/math.Sqrt(1+m.t)
	}
	moved := m.move() > 0
	m.x, m.y, m.z, m.nextX, m.nextY = m.nextX, m.nextY, newton.X, m.x, m.y
	if solved {
		m.t = min(4*m.t, 1e9)
	} else {
		m.t = max(m.t/4, 1)
	}
	return moved
}

func (m *proximalPoint) negatedDual(z, gradient []float64) float64 {
	m.a.correlate(m.nextX, z)
	var value float64
	for j, mu := range m.mu {
		m.nextX[j] = penalty.SoftThreshold(m.x[j]-m.t*m.nextX[j], m.t*mu)
		value += mu * math.Abs(m.nextX[j])
	}
	m.residual(gradient, m.nextX)
	for i, y := range m.y {
		m.nextY[i] = (y + m.t*z[i]) / (1 + m.t)
		gradient[i] += m.nextY[i]
	}
	move := m.move()
	return kernel.Dot(z, gradient) - value - kernel.Dot(m.nextY, m.nextY)/2 - move*move/(2*m.t)
}

// solveNewton divides v by the negated Hessian, t/(1 + t) (I + (1 + t) A_J A_J').
func (m *proximalPoint) solveNewton(dst, v []float64) {
	clear(m.scale)
	for _, j := range vector.Support(m.nextX) {
		m.scale[j] = math.Sqrt(1 + m.t)
	}
	m.ridge.prepare(m.scale, 1)
	clear(dst)
	m.ridge.solveRows(dst, v)
	vector.Scale(dst, (1+m.t)/m.t, dst)
}

// move is the distance from (x, y) to (x(z), y(z)).
func (m *proximalPoint) move() float64 {
	return math.Hypot(floats.Distance(m.x, m.nextX, 2), floats.Distance(m.y, m.nextY, 2))
}

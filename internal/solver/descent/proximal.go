package descent

import (
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/vector"
)

// A Prox replaces x by the minimizer over z of g(z) + |z - x|^2/(2 step).
type Prox func(x []float64, step float64)

// Proximal is the proximal gradient method for f + g:
//
//	x = prox(y - t gradient(y), t)
//
// where y is the last x, or with momentum an extrapolation of the last two.
// Without a Prox it is gradient descent.
type Proximal struct {
	Point
	ProximalRule

	f              Func
	base, previous Point   // y, and the x before this one
	theta          float64 // Nesterov's sequence; 1 after a restart
}

// A ProximalRule chooses among the forms of the method.
type ProximalRule struct {
	Prox Prox
	// Length is the step t, or 0 for a guess.
	Length float64
	// Backtrack halves t until f(x) <= f(y) + gradient(y)'(x - y) + |x - y|^2/(2t),
	// and lets it grow again by a tenth at each step.
	Backtrack bool
	// Momentum is Nesterov's, restarted whenever it points uphill.
	Momentum bool
	// Quadratic says that the gradient is affine, so that of y needs no evaluation.
	Quadratic bool
}

// NewProximal starts at x.
func NewProximal(f Func, x []float64, rule ProximalRule) *Proximal {
	p := NewPoint(f, x)
	if rule.Length == 0 {
		rule.Length = min(FirstStep(&p), 1e30)
	}
	return &Proximal{Point: p, ProximalRule: rule, f: f, base: p.clone(), previous: p.clone(), theta: 1}
}

// Step takes one step. It does not move to where f is not finite.
func (m *Proximal) Step() bool {
	y := m.extrapolate()
	if !m.descend(y, &m.previous) {
		return false
	}
	m.Point, m.previous = m.previous, m.Point
	if y != &m.base {
		return !slices.Equal(m.X, m.previous.X)
	}
	var uphill float64
	for i, x := range m.X {
		uphill += (y.X[i] - x) * (x - m.previous.X[i])
	}
	if uphill >= 0 {
		m.theta = 1
	}
	return true
}

// extrapolate returns y = x + beta (x - previous x).
func (m *Proximal) extrapolate() *Point {
	if !m.Momentum {
		return &m.Point
	}
	next := (1 + math.Sqrt(1+4*m.theta*m.theta)) / 2
	beta, y := (m.theta-1)/next, &m.base
	if m.theta = next; beta == 0 {
		return &m.Point
	}
	for i, x := range m.X {
		y.X[i] = x + beta*(x-m.previous.X[i])
		y.Gradient[i] = m.Gradient[i] + beta*(m.Gradient[i]-m.previous.Gradient[i])
	}
	if !m.Quadratic {
		if y.Value = m.f(y.X, y.Gradient); !y.Finite() {
			m.theta = 1
			return &m.Point
		}
	}
	return y
}

// descend sets x to the proximal gradient step from y.
func (m *Proximal) descend(y, x *Point) bool {
	for range 2 * maxTrials {
		vector.AddScaled(x.X, y.X, -m.Length, y.Gradient)
		if m.Prox != nil {
			m.Prox(x.X, m.Length)
		}
		x.Value = m.f(x.X, x.Gradient)
		if !m.Backtrack {
			return x.Finite()
		}
		if x.Finite() && m.majorized(y, x) {
			m.Length *= 1.1
			return true
		}
		m.Length /= 2
	}
	return false
}

// majorized is the test of backtracking. For a quadratic, or where the values
// differ by rounding alone, it takes the excess over the tangent from gradients.
func (m *Proximal) majorized(y, x *Point) bool {
	ss, sy := secant(y, x)
	excess := x.Value - y.Value
	for i, g := range y.Gradient {
		excess -= g * (x.X[i] - y.X[i])
	}
	if m.Quadratic || math.Abs(excess) <= rounding*math.Abs(y.Value) {
		excess = sy / 2
	}
	return excess <= ss/(2*m.Length)
}

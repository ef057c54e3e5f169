package descent

import (
	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
)

// LBFGS is the limited-memory BFGS method: x -= t H gradient, where H is
// (s'y / y'y) I updated by the latest steps s and changes of gradient y.
type LBFGS struct {
	walker
	memory int
	pairs  []pair // oldest first
}

type pair struct {
	s, y       []float64
	sy, weight float64
}

// NewLBFGS starts at x and remembers up to memory steps.
func NewLBFGS(f Func, x []float64, memory int) *LBFGS {
	return &LBFGS{walker: newWalker(f, x), memory: memory}
}

// Step makes one line search. If that fails, it tries again with no memory.
func (m *LBFGS) Step() bool {
	m.twoLoop()
	if m.search(1) {
		m.remember()
		return true
	}
	remembered := len(m.pairs) > 0
	m.pairs = nil
	return remembered && m.Step()
}

// twoLoop sets the direction to -H gradient.
func (m *LBFGS) twoLoop() {
	d := m.direction
	if len(m.pairs) == 0 {
		vector.Scale(d, -FirstStep(&m.Point), m.Gradient)
		return
	}
	vector.Scale(d, -1, m.Gradient)
	for k := len(m.pairs) - 1; k >= 0; k-- {
		p := &m.pairs[k]
		p.weight = kernel.Dot(p.s, d) / p.sy
		kernel.Axpy(-p.weight, p.y, d)
	}
	newest := m.pairs[len(m.pairs)-1]
	vector.Scale(d, newest.sy/kernel.Dot(newest.y, newest.y), d)
	for _, p := range m.pairs {
		kernel.Axpy(p.weight-kernel.Dot(p.y, d)/p.sy, p.s, d)
	}
}

// remember adds the last step, unless it would make H indefinite.
func (m *LBFGS) remember() {
	var p pair
	_, sy := secant(&m.previous, &m.Point)
	switch {
	case !(sy > 0):
		return
	case len(m.pairs) == m.memory:
		p, m.pairs = m.pairs[0], m.pairs[1:]
	default:
		p = pair{s: make([]float64, len(m.X)), y: make([]float64, len(m.X))}
	}
	p.sy = sy
	vector.AddScaled(p.s, m.X, -1, m.previous.X)
	vector.AddScaled(p.y, m.Gradient, -1, m.previous.Gradient)
	m.pairs = append(m.pairs, p)
}

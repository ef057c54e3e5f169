package descent

import (
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
)

// BarzilaiBorwein is gradient descent with the step s's / s'y, for the last
// change s of position and y of gradient. The step is shortened until the value
// is sufficiently below the largest of the last ten.
type BarzilaiBorwein struct {
	walker
	step   float64
	recent []float64
}

// NewBarzilaiBorwein starts at x. It tries the given step first, if positive.
func NewBarzilaiBorwein(f Func, x []float64, step float64) *BarzilaiBorwein {
	m := &BarzilaiBorwein{walker: newWalker(f, x), step: step}
	if step == 0 {
		m.step = FirstStep(&m.Point)
	}
	m.recent = slices.Repeat([]float64{m.Value}, 10)
	return m
}

// Step takes one gradient step.
func (m *BarzilaiBorwein) Step() bool {
	vector.Scale(m.direction, -1, m.Gradient)
	slope, reference := -kernel.Dot(m.Gradient, m.Gradient), slices.Max(m.recent)
	reference += rounding * math.Abs(reference)
	for trials := 0; m.try(m.step).value > reference+sufficientDecrease*m.step*slope; trials++ {
		if trials == maxTrials {
			return false
		}
		m.step /= 4
	}
	moved := m.accept()
	m.recent = append(m.recent[1:], m.Value)
	if ss, sy := secant(&m.previous, &m.Point); sy > 0 {
		m.step = ss / sy
	} else {
		m.step *= 4
	}
	return moved
}

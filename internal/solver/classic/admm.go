package classic

import (
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/penalty"
	"github.com/riata-solver/riata/internal/solver/descent"
)

// admm is the alternating direction method of multipliers on the split x = z
// (Boyd et al. 2011):
//
//	x = (A'A + rho I)^-1 (A'b + rho (z - u))
//	z = S(x + u, mu/rho)
//	u += x - z
//
// The factorization is kept until rho changes, also from one lambda to the next.
type admm struct {
	*task
	x, z, u            []float64
	correlation, right []float64
	steps, due         int
}

// newADMM starts u at the multiplier that fits z best.
func newADMM(t *task) method {
	m := &admm{task: t, x: slices.Clone(t.start), z: t.start, correlation: make([]float64, len(t.mu)), right: make([]float64, len(t.mu)), due: 5}
	t.a.correlate(m.correlation, t.b)
	m.u = descent.NewPoint(t.loss(), m.z).Gradient
	for j, mu := range t.mu {
		m.u[j] = min(max(-m.u[j], -mu), mu) / t.admmPenalty
	}
	m.rescale(1)
	return m
}

func (m *admm) iterate() []float64 { return m.z }

func (m *admm) step() bool {
	rho := m.admmPenalty
	for j, c := range m.correlation {
		m.right[j] = c/rho + m.z[j] - m.u[j]
	}
	m.ridge.solveColumns(m.x, m.right)
	var primal, dual float64
	for j, x := range m.x {
		z := penalty.SoftThreshold(x+m.u[j], m.mu[j]/rho)
		primal, dual = primal+(x-z)*(x-z), dual+(z-m.z[j])*(z-m.z[j])
		m.z[j], m.u[j] = z, m.u[j]+x-z
	}
	if m.steps++; m.steps == m.due {
		m.balance(math.Sqrt(primal)/max(vector.Norm(m.x), vector.Norm(m.z)), math.Sqrt(dual)/vector.Norm(m.u))
	}
	return primal > 0 || dual > 0
}

// balance moves rho to keep the relative residuals within a factor of 10. It
// runs ever more rarely, since convergence needs rho to settle.
func (m *admm) balance(primal, dual float64) {
	m.due += 5 + m.due/10
	switch {
	case primal > 10*dual:
		m.rescale(4)
	case dual > 10*primal:
		m.rescale(0.25)
	}
}

func (m *admm) rescale(by float64) {
	const solvesPerFactor = 20
	m.admmPenalty *= by
	vector.Scale(m.u, 1/by, m.u)
	m.ridge.prepare(slices.Repeat([]float64{1 / math.Sqrt(m.admmPenalty)}, len(m.mu)), solvesPerFactor)
}

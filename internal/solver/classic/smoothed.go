package classic

import (
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/solver/descent"
)

// huber minimizes F with each |x_j| replaced by the Huber function
//
//	x_j^2/(2 delta_j) where |x_j| < delta_j, and otherwise |x_j| - delta_j/2.
//
// With delta_j = width mu_j, the gradient's Lipschitz constant is L + 1/width.
// It works in stages: mu falls to its target, and then the width falls.
type huber struct {
	*task
	inflation float64 // this stage's mu over the target
	width     float64
	last      []float64 // x at the end of the stage with the last width
	squares   descent.Func

	minimizer minimizer
	point     *descent.Point
	advance   func() bool
}

// A minimizer starts a general method at x, and returns its iterate and its step.
type minimizer func(h *huber, x []float64) (*descent.Point, func() bool)

const (
	stageRatio = 0.25
	leastWidth = 1e-15
)

func smoothed(m minimizer) func(*task) method {
	return func(t *task) method {
		h := &huber{task: t, width: 1, squares: t.loss(), minimizer: m}
		h.inflation = max(stageRatio*h.relative(descent.NewPoint(h.squares, t.start).Gradient), 1)
		h.point, h.advance = m(h, t.start)
		return h
	}
}

// iterate extrapolates to width 0 from this stage and the last: the error of
// smoothing is then of the order of the width's square.
func (h *huber) iterate() []float64 {
	return h.extrapolate(0)
}

// extrapolate follows the line through the last stage's x and this one's, to the
// given multiple of the width.
func (h *huber) extrapolate(multiple float64) []float64 {
	x := slices.Clone(h.point.X)
	for j, last := range h.last {
		x[j] += (x[j] - last) * (1 - multiple) * stageRatio / (1 - stageRatio)
	}
	return x
}

// step ends a stage once the gradient is small beside the error of smoothing.
func (h *huber) step() bool {
	for h.relative(h.point.Gradient) <= max(h.width*h.width*h.inflation, h.settings.Tolerance/100) || !h.advance() {
		if h.width < leastWidth {
			return false
		}
		h.nextStage()
	}
	return true
}

func (h *huber) nextStage() {
	x := h.extrapolate(stageRatio)
	if h.inflation > 1 {
		h.inflation = max(stageRatio*h.inflation, 1)
	} else {
		h.width, h.last = stageRatio*h.width, h.point.X
	}
	h.point, h.advance = h.minimizer(h, x)
}

// relative returns the largest |g_j| / mu_j.
func (h *huber) relative(g []float64) (largest float64) {
	for j, mu := range h.mu {
		largest = max(largest, math.Abs(g[j])/mu)
	}
	return largest
}

func (h *huber) evaluate(x, gradient []float64) float64 {
	var penalty float64
	loss, curvature := h.squares(x, gradient), 1/h.width
	for j, mu := range h.mu {
		slope := x[j] * curvature
		if mu *= h.inflation; math.Abs(slope) > mu {
			slope = math.Copysign(mu, slope)
		}
		gradient[j] += slope
		penalty += slope * (x[j] - slope*h.width/2)
	}
	return loss + penalty
}

// curvature is the second derivative of the smoothed penalty in coordinate j.
func (h *huber) curvature(j int) float64 {
	if math.Abs(h.point.X[j]) < h.width*h.inflation*h.mu[j] {
		return 1 / h.width
	}
	return 0
}

func (h *huber) safeStep() float64 { return 1 / (h.lipschitz() + 1/h.width) }

func fixedStep(h *huber, x []float64) (*descent.Point, func() bool) {
	m := descent.NewProximal(h.evaluate, x, descent.ProximalRule{Length: h.safeStep()})
	return &m.Point, m.Step
}

func barzilaiBorwein(h *huber, x []float64) (*descent.Point, func() bool) {
	m := descent.NewBarzilaiBorwein(h.evaluate, x, h.safeStep())
	return &m.Point, m.Step
}

func nesterov(h *huber, x []float64) (*descent.Point, func() bool) {
	m := descent.NewProximal(h.evaluate, x, descent.ProximalRule{Length: h.safeStep(), Momentum: true})
	return &m.Point, m.Step
}

func lbfgs(h *huber, x []float64) (*descent.Point, func() bool) {
	m := descent.NewLBFGS(h.evaluate, x, 10)
	return &m.Point, m.Step
}

// newtonCG preconditions by the Hessian's diagonal. Where more coordinates lie
// outside delta than A has rows the Hessian is singular, so it adds a multiple
// of I that vanishes with the gradient.
func newtonCG(h *huber, x []float64) (*descent.Point, func() bool) {
	m, normal := descent.NewNewtonCG(h.evaluate, x, h.ended), h.normal()
	var damping float64
	m.Hessian = func(dst, v []float64) {
		normal(dst, v)
		for j := range v {
			dst[j] += (h.curvature(j) + damping) * v[j]
		}
	}
	m.Precondition = func(dst, v []float64) {
		for j := range v {
			dst[j] = v[j] / (1 + h.curvature(j))
		}
	}
	return &m.Point, func() bool {
		damping = vector.Norm(m.Gradient) / vector.Norm(h.b)
		return m.Step()
	}
}

package classic

import (
	"math"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/penalty"
	"github.com/riata-solver/riata/internal/solver/descent"
)

// A checker certifies iterates, and keeps the best.
type checker struct {
	*task
	best               Iterate
	smooth             descent.Func
	bestX, x, gradient []float64
}

func newChecker(t *task) *checker {
	p := len(t.mu)
	return &checker{task: t, smooth: t.loss(), x: make([]float64, p), gradient: make([]float64, p)}
}

func (c *checker) converged() bool { return c.best.Gap <= c.settings.Tolerance }

// sparse returns x, or if the algorithm's iterates are dense, one proximal
// gradient step from x. For an exponent q below 1, a step of at most q/2 leaves
// every local minimum in place.
func (c *checker) sparse(x []float64) []float64 {
	if !c.algorithm.Dense {
		return x
	}
	step := 1 / c.lipschitz()
	if c.exponent < 1 {
		step = min(step, c.exponent/2)
	}
	c.smooth(x, c.gradient)
	vector.AddScaled(c.x, x, -step, c.gradient)
	c.prox(c.x, step)
	return c.x
}

// prox is the proximal operator of the penalty.
func (t *task) prox(x []float64, step float64) {
	for j, mu := range t.mu {
		x[j] = t.threshold(x[j], step*mu)
	}
}

func (c *checker) check(x []float64, iterations int) {
	now := Iterate{Iterations: iterations, Loss: c.smooth(x, c.gradient)}
	now.Objective = now.Loss
	for _, j := range vector.Support(x) {
		now.Objective += c.mu[j] * math.Pow(math.Abs(x[j]), c.exponent)
		now.NonZeros++
	}
	switch {
	case now.Objective == 0:
	case c.exponent < 1:
		now.Gap = c.stationarity(x, iterations > 0 && c.algorithm.Dense)
	default:
		now.Gap = min(max(c.dualityGap(x, now)/now.Objective, 0), 1)
	}
	if c.settings.Observe != nil {
		c.settings.Observe(now)
	}
	if iterations == 0 || now.Gap <= c.settings.Tolerance || now.improves(c.best) {
		c.best, c.bestX = now, append(c.bestX[:0], x...)
	}
}

// improves compares objectives, or gaps where those differ by rounding alone.
func (it Iterate) improves(old Iterate) bool {
	if math.Abs(it.Objective-old.Objective) <= 1e-13*old.Objective {
		return it.Gap < old.Gap
	}
	return it.Objective < old.Objective
}

// dualityGap returns primal - dual at the dual point s (b - A x), where s is the
// largest share that is feasible. With g the gradient of the loss, that is
//
//	(1 - s)^2 loss + penalty + s g'x + conjugate(s g),
//
// and the conjugate of the lasso's penalty is 0.
func (c *checker) dualityGap(x []float64, now Iterate) float64 {
	q, share, conjugate := c.exponent, 1.0, 0.0
	for j, mu := range c.mu {
		if g := math.Abs(c.gradient[j]); q > 1 {
			conjugate += (q - 1) * mu * math.Pow(g/(q*mu), q/(q-1))
		} else if share*g > mu {
			share = mu / g
		}
	}
	return (1-share)*(1-share)*now.Loss + (now.Objective - now.Loss) + share*kernel.Dot(c.gradient, x) + conjugate
}

// stationarity returns the largest slope of a non-convex F along a coordinate,
// relative to |b|. Zero is always a local minimum, so unless any such will do,
// a zero must also be the least of F along its coordinate.
func (c *checker) stationarity(x []float64, anyZero bool) (largest float64) {
	bridge := penalty.Bridge{Gamma: c.exponent}
	for j, mu := range c.mu {
		if x[j] != 0 {
			slope, _ := bridge.Derivatives(math.Abs(x[j]), mu)
			largest = max(largest, math.Abs(c.gradient[j]+math.Copysign(slope, x[j])))
		} else if !anyZero {
			largest = max(largest, math.Abs(c.gradient[j])-bridge.Threshold(1, mu))
		}
	}
	return largest / vector.Norm(c.b)
}

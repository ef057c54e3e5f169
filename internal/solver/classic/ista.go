package classic

import "github.com/riata-solver/riata/internal/solver/descent"

// proximalGradient is iterative soft thresholding:
//
//	x = S(y - t A'(A y - b), t mu).
type proximalGradient struct{ *descent.Proximal }

// newISTA takes y = x, and t = 1/L for the largest eigenvalue L of A'A.
func newISTA(t *task) method {
	rule := descent.ProximalRule{Prox: t.prox, Length: 1 / t.lipschitz()}
	return proximalGradient{descent.NewProximal(t.loss(), t.start, rule)}
}

// newFISTA extrapolates y from the last two x (Beck and Teboulle 2009), restarts
// when that points uphill, and backtracks from t = 1.
func newFISTA(t *task) method {
	rule := descent.ProximalRule{Prox: t.prox, Length: 1, Backtrack: true, Momentum: true, Quadratic: true}
	return proximalGradient{descent.NewProximal(t.loss(), t.start, rule)}
}

func (m proximalGradient) step() bool { return m.Step() }

func (m proximalGradient) iterate() []float64 { return m.X }

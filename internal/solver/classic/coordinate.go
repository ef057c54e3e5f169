package classic

import (
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/solver/descent"
)

// cyclic is coordinate descent. An iteration is a sweep of
//
//	x_j = S(x_j + a_j'r, mu_j),    r = b - A x.
type cyclic struct {
	*task
	x     []float64
	r     residual
	order []int
}

func startCoordinates(t *task, x []float64) *cyclic {
	r := make([]float64, len(t.b))
	t.residual(r, x)
	return &cyclic{task: t, x: x, r: t.a.track(r), order: vector.Support(t.factors)}
}

func newCyclic(t *task) method { return startCoordinates(t, t.start) }

func (m *cyclic) iterate() []float64 { return m.x }

func (m *cyclic) step() bool { return m.sweep(m.order) > 0 }

// sweep updates the given coordinates in turn, and returns the largest move.
func (m *cyclic) sweep(order []int) (largest float64) {
	for _, j := range order {
		old := m.x[j]
		if m.x[j] = m.threshold(old+m.r.dot(j), m.mu[j]); m.x[j] != old {
			m.r.subtract(j, m.x[j]-old)
			largest = max(largest, math.Abs(old-m.x[j]))
		}
	}
	return largest
}

// shuffled is coordinate descent in a new random order at each sweep.
type shuffled struct{ *cyclic }

func newShuffled(t *task) method { return shuffled{startCoordinates(t, t.start)} }

func (m shuffled) step() bool {
	m.random.Shuffle(len(m.order), func(i, j int) { m.order[i], m.order[j] = m.order[j], m.order[i] })
	return m.cyclic.step()
}

// activeSet follows each full sweep with sweeps of the non-zeros alone, until
// they move a hundredth as far (Friedman, Hastie and Tibshirani 2010).
type activeSet struct{ *cyclic }

func newActiveSet(t *task) method { return activeSet{startCoordinates(t, t.start)} }

func (m activeSet) step() bool {
	const maxSweeps = 100
	full := m.sweep(m.order)
	for range maxSweeps {
		if m.sweep(vector.Support(m.x)) <= full/100 || m.ended() {
			break
		}
	}
	return full > 0
}

// newShooting starts coordinate descent from least squares, at every lambda (Fu
// 1998). Conjugate gradients from 0 approach the solution of least norm.
func newShooting(t *task) method {
	if t.leastSquares == nil {
		t.a.correlate(t.start, t.b)
		cg := descent.NewCG(t.normal(), nil, t.start)
		cg.Solve(1e-12*vector.Norm(t.start), 1000, t.ended)
		t.leastSquares = cg.X
	}
	return startCoordinates(t, slices.Clone(t.leastSquares))
}

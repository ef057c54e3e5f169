package classic

import (
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
)

// hadamard writes x as the elementwise product of K factors (Hoff 2017). The
// least sum of mu u^2/K over such factors u is mu |x|^(2/K), so the lasso has
// K = 2. An iteration is a ridge regression for each factor u, given the
// product v of the others:
//
//	u = (A'A * vv' + diag(2 mu/K))^-1 (A'b * v).
type hadamard struct {
	*task
	factors                 [][]float64
	x, correlation          []float64 // the product, and A'b
	others, scale, z, right []float64
	r                       []float64
}

// factorCount returns K for the exponent 2/K.
func factorCount(exponent float64) int { return int(math.Round(2 / exponent)) }

// twoOverInteger accepts 2/K to ten digits.
func twoOverInteger(exponent float64) bool {
	k := factorCount(exponent)
	return k <= 20 && math.Abs(float64(k)*exponent-2) < 1e-9
}

// newHadamard starts away from zero, which no step can leave.
func newHadamard(t *task) method {
	p, k := len(t.mu), factorCount(t.exponent)
	v := matrix.Vectors(5, p)
	m := &hadamard{task: t, x: t.start, correlation: v[0], others: v[1], scale: v[2], z: v[3], right: v[4], r: make([]float64, len(t.b))}
	t.a.correlate(m.correlation, t.b)
	t.residual(m.r, m.x)
	offset, u := vector.Norm(m.r)/math.Sqrt(float64(p)), make([]float64, p)
	for j, x := range m.x {
		if x == 0 {
			x = offset
		}
		u[j] = math.Pow(math.Abs(x), 1/float64(k))
	}
	for range k {
		m.factors = append(m.factors, slices.Clone(u))
	}
	return m
}

func (m *hadamard) iterate() []float64 { return m.x }

func (m *hadamard) step() bool {
	for k := range m.factors {
		m.update(k)
	}
	return true
}

// update solves for z = u sqrt(2 mu/K), whose penalty is |z|^2/2, with the
// columns scaled to match.
func (m *hadamard) update(k int) {
	// A column of smaller scale adds less than rounding to the matrix.
	const negligible = 1e-8
	u := m.factors[k]
	for j := range u {
		root := m.root(j)
		m.others[j] = m.productWithout(k, j)
		if m.scale[j] = m.others[j] / root; math.Abs(m.scale[j]) < negligible {
			m.scale[j] = 0
		}
		m.z[j], m.right[j] = u[j]*root, m.scale[j]*m.correlation[j]
	}
	m.ridge.prepare(m.scale, 1)
	m.ridge.solveColumns(m.z, m.right)
	for j, z := range m.z {
		m.x[j] = m.scale[j] * z
	}

	// The negligible columns follow from the residual: z = C'r. Their factors
	// stop shrinking short of underflow, so that they can still come back.
	m.residual(m.r, m.x)
	m.a.correlate(m.right, m.r)
	for j, z := range m.z {
		root := m.root(j)
		if m.scale[j] == 0 {
			z = math.Copysign(max(math.Abs(m.others[j]/root), negligible/10), m.others[j]) * m.right[j]
		}
		u[j] = z / root
	}
}

func (m *hadamard) root(j int) float64 { return math.Sqrt(2 * m.mu[j] / float64(len(m.factors))) }

func (m *hadamard) productWithout(k, j int) float64 {
	product := 1.0
	for i, u := range m.factors {
		if i != k {
			product *= u[j]
		}
	}
	return product
}

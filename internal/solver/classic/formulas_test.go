package classic

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/riata-solver/riata/internal/arithmetic/vector"
)

// formulas evaluates the textbook iterations directly, on explicit matrices.
type formulas struct {
	a  *mat.Dense
	b  *mat.VecDense
	mu float64
	p  int
}

type vec = []float64

func soft(z, t float64) float64 { return max(z-t, 0) + min(z+t, 0) }

func (f formulas) each(entry func(j int) float64) vec {
	x := make(vec, f.p)
	for j := range x {
		x[j] = entry(j)
	}
	return x
}

// pull is A'(b - A x).
func (f formulas) pull(x vec) vec {
	return times(f.a.T(), minus(f.b, times(f.a, asVector(x)))).RawVector().Data
}

func (f formulas) prox(x vec, t float64) vec {
	pull := f.pull(x)
	return f.each(func(j int) float64 { return soft(x[j]+t*pull[j], t*f.mu) })
}

func (f formulas) sweep(x vec, order []int) vec {
	x = slices.Clone(x)
	for _, j := range order {
		x[j] = f.prox(x, 1)[j]
	}
	return x
}

// ridge solves (A'A * vv' + diag(d)) x = right.
func (f formulas) ridge(t *testing.T, v, d, right vec) vec {
	var m mat.Dense
	m.Mul(f.a.T(), f.a)
	m.Apply(func(i, j int, g float64) float64 { return g * v[i] * v[j] }, &m)
	m.Add(&m, mat.NewDiagDense(f.p, d))
	var x mat.VecDense
	if err := x.SolveVec(&m, asVector(right)); err != nil {
		t.Fatal(err)
	}
	return x.RawVector().Data
}

func (f formulas) constant(v float64) vec { return slices.Repeat(vec{v}, f.p) }

func (f formulas) hadamard(t *testing.T, k int) vec {
	factors := slices.Repeat([]vec{f.constant(math.Pow(mat.Norm(f.b, 2)/math.Sqrt(float64(f.p)), 1/float64(k)))}, k)
	product := func(factors []vec) vec {
		v := f.constant(1)
		for _, u := range factors {
			floats.Mul(v, u)
		}
		return v
	}
	for range 2 * k {
		v := product(factors[1:])
		right := floats.MulTo(f.constant(0), v, f.pull(f.constant(0)))
		factors = append(factors[1:], f.ridge(t, v, f.constant(2*f.mu/float64(k)), right))
	}
	return product(factors)
}

func (f formulas) admm(t *testing.T) vec {
	z, c := f.constant(0), f.pull(f.constant(0))
	u := f.each(func(j int) float64 { return c[j] - soft(c[j], f.mu) })
	for range 2 {
		x := f.ridge(t, f.constant(1), f.constant(1), f.each(func(j int) float64 { return c[j] + z[j] - u[j] }))
		z = f.each(func(j int) float64 { return soft(x[j]+u[j], f.mu) })
		u = f.each(func(j int) float64 { return u[j] + x[j] - z[j] })
	}
	return z
}

// accelerate takes two steps from 0, extrapolating between them.
func (f formulas) accelerate(step func(y vec) vec) vec {
	x, theta := step(f.constant(0)), math.Phi
	beta := (theta - 1) / ((1 + math.Sqrt(1+4*theta*theta)) / 2)
	return step(f.each(func(j int) float64 { return (1 + beta) * x[j] }))
}

// backtrack is a proximal step that halves t until it is safe, then lets it grow.
func (f formulas) backtrack(t float64) func(y vec) vec {
	return func(y vec) vec {
		for ; ; t /= 2 {
			x := f.prox(y, t)
			if move := minus(asVector(x), asVector(y)); t*math.Pow(mat.Norm(times(f.a, move), 2), 2) <= mat.Dot(move, move) {
				t *= 1.1
				return x
			}
		}
	}
}

// huberPull is minus the smoothed gradient at delta = mu.
func (f formulas) huberPull(x vec) vec {
	pull := f.pull(x)
	return f.each(func(j int) float64 { return pull[j] - f.mu*min(max(x[j]/f.mu, -1), 1) })
}

func along(x vec, t float64, d vec) vec { return floats.AddScaledTo(slices.Clone(x), x, t, d) }

func after(t *testing.T, p *Problem, name string, lambda float64, steps int) (method, vec) {
	m := Find(name).start(NewSolver(p, Find(name), Settings{Seed: 7}).newTask(t.Context(), lambda, nil))
	for range steps {
		if h, ok := m.(*huber); ok {
			h.advance() // within the first stage
		} else {
			m.step()
		}
	}
	return m, slices.Clone(m.iterate())
}

func TestFirstIteratesMatchTheFormulas(t *testing.T) {
	for _, c := range testCases[:4] {
		c.ratio = 0.3
		p, lambda := c.pose(t, 1)
		f := formulas{mu: lambda, p: c.cols}
		f.a, f.b = c.explicit()
		var svd mat.SVD
		svd.Factorize(f.a, mat.SVDThin)
		var leastSquares mat.VecDense
		svd.SolveVecTo(&leastSquares, f.b, svd.Rank(1e-10))
		top, lipschitz := math.Pow(svd.Values(nil)[0], 2), p.largestEigenvalue(func() bool { return false })
		if !(lipschitz >= top) || !(lipschitz <= 1.06*top) {
			t.Errorf("%s: the Lipschitz constant is %g, not %g", c.name, top, lipschitz)
		}

		zero, order, shuffled := f.constant(0), vector.Support(f.constant(1)), vector.Support(f.constant(1))
		rand.New(rand.NewPCG(7, 0)).Shuffle(f.p, func(i, j int) { shuffled[i], shuffled[j] = shuffled[j], shuffled[i] })
		descend := func(x vec) vec { return along(x, 1/(lipschitz+1), f.huberPull(x)) }
		first := descend(zero)
		secant := floats.Dot(first, first) / floats.Dot(first, along(f.huberPull(zero), -1, f.huberPull(first)))
		for _, want := range []struct {
			name  string
			steps int
			x     vec
		}{
			{"cd", 2, f.sweep(f.sweep(zero, order), order)},
			{"cd-random", 1, f.sweep(zero, shuffled)},
			{"shooting", 1, f.sweep(leastSquares.RawVector().Data, order)},
			{"hpp", 2, f.hadamard(t, 2)},
			{"gradient-fixed", 2, descend(first)},
			{"gradient", 2, along(first, secant, f.huberPull(first))},
			{"momentum", 2, f.accelerate(descend)},
			{"ista", 2, f.prox(f.prox(zero, 1/lipschitz), 1/lipschitz)},
			{"fista", 2, f.accelerate(f.backtrack(1))},
			{"admm", 2, f.admm(t)},
		} {
			if _, got := after(t, p, want.name, lambda, want.steps); !floats.EqualApprox(got, want.x, 1e-9) {
				t.Errorf("%s on %s: %g from the formula", want.name, c.name, floats.Distance(got, want.x, 2))
			}
		}
		if _, got := after(t, c.problem(t, 0.5), "hpp", lambda, 2); !floats.EqualApprox(got, f.hadamard(t, 4), 1e-9) {
			t.Errorf("hpp with four factors on %s: %v", c.name, got)
		}
	}
}

func aligned(a, b vec) bool { return floats.Dot(a, b) > (1-1e-12)*floats.Norm(a, 2)*floats.Norm(b, 2) }

// These steps end on a line search or an inner tolerance, so each is checked
// against the equation that defines it.
func TestInexactFirstIterates(t *testing.T) {
	c := testCases[2]
	c.ratio = 0.3
	p, lambda := c.pose(t, 1)
	f := formulas{mu: lambda, p: c.cols}
	f.a, f.b = c.explicit()
	zero := f.constant(0)

	// L-BFGS multiplies by H = g (I - s y'/s'y)(I - y s'/s'y) + s s'/s'y, with g = s'y/y'y.
	_, s := after(t, p, "lbfgs", lambda, 1)
	_, second := after(t, p, "lbfgs", lambda, 2)
	pull := f.huberPull(s)
	y := along(f.huberPull(zero), -1, pull)
	sy := floats.Dot(s, y)
	d := along(zero, sy/floats.Dot(y, y), along(pull, -floats.Dot(s, pull)/sy, y))
	if d = along(d, (floats.Dot(s, pull)-floats.Dot(y, d))/sy, s); !aligned(s, f.huberPull(zero)) || !aligned(along(second, -1, s), d) {
		t.Error("lbfgs left the direction of the formula")
	}

	// Newton's direction halves the residual of (A'A + (1/width + damping) I) d = pull.
	_, d = after(t, p, "newton-cg", lambda, 1)
	pull = f.huberPull(zero)
	product := along(times(f.a.T(), times(f.a, asVector(d))).RawVector().Data, 1+floats.Norm(pull, 2)/mat.Norm(f.b, 2), d)
	if miss := floats.Distance(product, pull, 2) / floats.Norm(pull, 2); !(miss <= 0.5) {
		t.Errorf("newton-cg: the relative residual is %g", miss)
	}

	// With t = 1, x = S(-A'z, mu) and y = (z - b)/2 nearly meet A x - y = b.
	m, x := after(t, p, "ppa", lambda, 1)
	z := asVector(m.(*proximalPoint).z)
	want := f.each(func(j int) float64 { return soft(-mat.Dot(f.a.ColView(j), z), lambda) })
	z.AddVec(z, f.b)
	z.ScaleVec(0.5, z)
	if miss := mat.Norm(minus(times(f.a, asVector(x)), z), 2); !floats.EqualApprox(x, want, 1e-12) || !(miss <= 0.1*math.Hypot(floats.Norm(x, 2), mat.Norm(z, 2))) {
		t.Errorf("ppa: x is %v, want %v; the constraint is missed by %g", x, want, miss)
	}

	// The active set's step is a full sweep and then whole sweeps of the non-zeros.
	_, x = after(t, p, "cd-active", lambda, 1)
	want = f.sweep(zero, vector.Support(f.constant(1)))
	for full, moved := floats.Norm(want, math.Inf(1)), math.Inf(1); moved > full/100; {
		next := f.sweep(want, vector.Support(want))
		want, moved = next, floats.Distance(next, want, math.Inf(1))
	}
	if !floats.EqualApprox(x, want, 1e-12) {
		t.Errorf("cd-active: %v, want %v", x, want)
	}
}

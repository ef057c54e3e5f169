package pursuit

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/penalty"
	"github.com/riata-solver/riata/internal/solver/descent"
)

// An Operator is a matrix A known only by its products, such as a fast transform.
// The functions run on the caller's goroutine. They must set all of dst, and
// neither keep nor change their other argument.
type Operator struct {
	Rows, Columns int
	// Multiply sets dst to A x.
	Multiply func(dst, x []float64)
	// Transpose sets dst to A'y.
	Transpose func(dst, y []float64)
}

// maxExpanded is the most cells for which an operator is ever written out.
const maxExpanded = 1 << 25

// SolveOperator is [Solve] for an operator. It solves the lassos by FISTA and
// finishes by conjugate gradients, in memory for a few vectors. That succeeds when
// the solution has clearly fewer non-zeros than A has rows. Where it does not, an
// operator of up to 2^25 cells is written out and solved as a matrix.
func SolveOperator(ctx context.Context, a Operator, b []float64, options Options) (*Result, error) {
	p, err := newProblem(ctx, a.Rows, a.Columns, b, options)
	if err != nil {
		return nil, err
	}
	o := &implicit{problem: p, a: a}
	if err := o.probe(); err != nil {
		return nil, err
	}
	expandable, patience := a.Rows <= maxExpanded/a.Columns, 20_000
	if expandable {
		patience = 1000
	}
	r, err := p.newSearch(o).run(o.fista(patience))
	if err == nil && !r.Converged && expandable {
		if m := o.expand(); !p.ended() {
			r, err = p.solveMatrix(m)
		}
	}
	return p.restore(r, err)
}

// implicit is the system of an Operator.
type implicit struct {
	*problem
	a           Operator
	typicalNorm float64
}

func (o *implicit) multiply(dst, x []float64)  { o.a.Multiply(dst, x) }
func (o *implicit) correlate(dst, r []float64) { o.a.Transpose(dst, r) }
func (o *implicit) norm(int) float64           { return o.typicalNorm }

func (o *implicit) peaks(r []float64, _ float64) []float64 {
	pull := make([]float64, o.cols)
	o.correlate(pull, r)
	return pull
}

// probe estimates the norm of a column from random vectors, and checks that
// y'(A x) = (A'y)'x, on which the certificate rests.
func (o *implicit) probe() error {
	if o.a.Multiply == nil || o.a.Transpose == nil {
		return errors.New("the operator needs both Multiply and Transpose")
	}
	random, xs, ys := rand.New(rand.NewPCG(1, 2)), matrix.Vectors(2, o.cols), matrix.Vectors(2, o.rows)
	x, pull, y, image := xs[0], xs[1], ys[0], ys[1]
	for _, v := range [][]float64{x, y} {
		for i := range v {
			v[i] = random.NormFloat64()
		}
	}
	o.multiply(image, x)
	o.correlate(pull, y)
	o.typicalNorm = vector.Norm(image) / vector.Norm(x)
	left, right := kernel.Dot(y, image), kernel.Dot(pull, x)
	switch {
	case !vector.Finite(o.typicalNorm, right):
		return errors.New("the operator returns values that are not finite")
	case math.Abs(left-right) > 1e-9*vector.Norm(image):
		return fmt.Errorf("the operator's Transpose does not match its Multiply: y'(Ax) is %g, but (A'y)'x is %g", left, right)
	}
	return nil
}

// fista returns a lasso that gives up when one penalty takes too many steps.
func (o *implicit) fista(patience int) lasso {
	rule := descent.ProximalRule{Length: 1 / (o.typicalNorm * o.typicalNorm), Backtrack: true, Momentum: true, Quadratic: true}
	m := descent.NewProximal(descent.Squares(o.multiply, o.correlate, o.b), make([]float64, o.cols), rule)
	return func(mu, accuracy float64) ([]float64, bool) {
		m.Prox = func(x []float64, step float64) {
			for j := range x {
				x[j] = penalty.SoftThreshold(x[j], step*mu)
			}
		}
		for range patience {
			if !m.Step() || violation(&m.Point, mu) <= accuracy*mu || o.ended() {
				return m.X, true
			}
		}
		return m.X, false
	}
}

// violation returns the largest error in the lasso's optimality conditions.
func violation(p *descent.Point, mu float64) (largest float64) {
	for j, g := range p.Gradient {
		miss := math.Abs(g) - mu
		if p.X[j] != 0 {
			miss = math.Abs(g + math.Copysign(mu, p.X[j]))
		}
		if miss > largest {
			largest = miss
		}
	}
	return largest
}

func (o *implicit) restrict(support []int) (products, func([]float64)) {
	columns := &masked{o, support, make([]float64, o.cols)}
	return columns, o.iterativeSolver(columns)
}

// masked is some columns of an operator.
type masked struct {
	whole   products
	support []int
	full    []float64
}

func (m *masked) multiply(dst, x []float64) {
	clear(m.full)
	for i, j := range m.support {
		m.full[j] = x[i]
	}
	m.whole.multiply(dst, m.full)
}

func (m *masked) correlate(dst, r []float64) {
	m.whole.correlate(m.full, r)
	for i, j := range m.support {
		dst[i] = m.full[j]
	}
}

// expand writes the operator out, a row at a time.
func (o *implicit) expand() *matrix.Matrix {
	values, unit := make([]float64, o.rows*o.cols), make([]float64, o.rows)
	for i := 0; i < o.rows && !o.ended(); i++ {
		unit[i] = 1
		o.correlate(values[i*o.cols:][:o.cols], unit)
		unit[i] = 0
	}
	return matrix.NewStrided(o.rows, o.cols, matrix.RowMajor, o.cols, values)
}

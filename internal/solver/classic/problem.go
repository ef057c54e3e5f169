// Package classic implements the textbook algorithms for
//
//	F(x) = |A x - b|^2/2 + sum_j mu_j |x_j|,
//
// where the columns of A have unit norm and mu_j is lambda times a factor. An
// algorithm is its state and its step. One driver stops them all, on the gap of F.
package classic

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/linalg"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/penalty"
	"github.com/riata-solver/riata/internal/solver/descent"
)

// A Problem is F for every lambda.
type Problem struct {
	a       *design
	b       []float64
	factors []float64
	// exponent is 1 for the lasso, or the q of the bridge penalty mu_j |x_j|^q.
	exponent float64
}

// NewProblem poses the regression of y on a view, with no intercept of its own:
// y is centred if the view is. The factors, one for each column of the view,
// are positive, or nil for ones; +Inf leaves a column out.
func NewProblem(view *matrix.View, y, factors []float64, exponent float64) *Problem {
	index := slices.DeleteFunc(vector.Support(view.Scale), func(j int) bool { return factors != nil && math.IsInf(factors[j], 1) })
	p := &Problem{a: newDesign(view, index), b: make([]float64, len(y)), exponent: exponent}
	kernel.Mul(p.b, p.a.roots, y)
	for k, j := range p.a.index {
		p.factors = append(p.factors, math.Pow(p.a.scale[k], exponent))
		if factors != nil {
			p.factors[k] *= factors[j]
		}
	}
	return p
}

// position returns the x for coefficients of the view's columns, or nil for zeros.
func (p *Problem) position(coefficients []float64) []float64 {
	x := make([]float64, len(p.factors))
	if coefficients != nil {
		for k, j := range p.a.index {
			x[k] = coefficients[j] / p.a.scale[k]
		}
	}
	return x
}

// coefficients is the inverse of position.
func (p *Problem) coefficients(x []float64) []float64 {
	coefficients := make([]float64, p.a.view.Cols)
	for k, j := range p.a.index {
		coefficients[j] = x[k] * p.a.scale[k]
	}
	return coefficients
}

// residual sets r to b - A x.
func (p *Problem) residual(r, x []float64) {
	p.a.multiply(r, x)
	vector.SubtractFrom(r, p.b)
}

// loss returns the function |A x - b|^2/2.
func (p *Problem) loss() descent.Func { return descent.Squares(p.a.multiply, p.a.correlate, p.b) }

// normal returns the product with A'A.
func (p *Problem) normal() descent.Product {
	return descent.Normal(p.a.multiply, p.a.correlate, len(p.b))
}

// largestEigenvalue estimates that of A'A, with a margin.
func (p *Problem) largestEigenvalue(ended func() bool) float64 {
	v, normal, random := make([]float64, len(p.factors)), p.normal(), rand.New(rand.NewPCG(1, 2))
	for j := range v {
		v[j] = random.NormFloat64()
	}
	return linalg.LargestEigenvalue(v, func(v []float64) { normal(v, v) }, ended)
}

// threshold returns the minimizer of (x - z)^2/2 + t |x|^exponent. For the lasso
// that is soft thresholding, S(z, t) = sign(z) max(|z| - t, 0).
func (p *Problem) threshold(z, t float64) float64 {
	if p.exponent == 1 {
		return penalty.SoftThreshold(z, t)
	}
	return math.Copysign(penalty.Bridge{Gamma: p.exponent}.Shrink(math.Abs(z), 1, t, math.Inf(1)), z)
}

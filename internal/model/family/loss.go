package family

import (
	"math"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
)

// A Loss is a smooth convex function of the linear predictor eta, stacked as one
// run of rows for each output. It is a weighted mean of half the deviance, so it is
// never negative and its relative error has a meaning. It remembers its last evaluation.
type Loss interface {
	Outputs() int
	// Start returns a first guess of the intercepts to be fitted. An output past
	// the end of it has none.
	Start() []float64
	// Evaluate returns the loss at eta plus the offset, and sets residual to
	// minus its gradient.
	Evaluate(eta, residual []float64) float64
	// Hessian returns a lasting copy of the Hessian at the last evaluation. It may
	// overwrite spare, which is nil or the Diagonal of an earlier one.
	Hessian(spare []float64) Hessian
}

// A Dual loss has a conjugate that can be evaluated.
type Dual interface {
	// Gap returns loss(eta) + loss*(-theta) + theta'eta at the last evaluation,
	// whose residual is given. It is 0 at theta = residual, and +Inf outside the
	// domain of the conjugate.
	Gap(residual, theta []float64) float64
}

// A Bounded loss has no conjugate in closed form, but can bound what would be its Gap.
type Bounded interface {
	// GapBound is for theta = scale (residual - Hessian step) at the last evaluation,
	// whose loss is given. The scale is from 0 to 1, and a nil step is 0.
	GapBound(loss, scale float64, step []float64) float64
}

// A Flattening loss is straight beyond some distance from the response. There Newton's
// method sees no curvature, and the conjugate's domain ends at the residual itself.
type Flattening interface {
	// Stiffened is Hessian with some curvature on the straight rows. At a stiffness
	// of 1, the quadratic model lies above the loss.
	Stiffened(spare []float64, stiffness float64) Hessian
	// Feasible returns the largest multiple of theta, up to 1, in the conjugate's domain.
	Feasible(theta []float64) float64
	// Unit returns that distance, which is the natural size of a change in eta.
	Unit() float64
}

// A Rowwise loss is a sum over the rows of one output, and can be evaluated a few at a time.
type Rowwise interface {
	// EvaluateRows is the part of Evaluate for one of the ranges that
	// ChunkRows cuts. Calls for different rows may be concurrent.
	EvaluateRows(eta, residual []float64, lo, hi int) float64
}

// Squares is a loss that is half the squared distance from a response, and so
// its own quadratic model.
type Squares interface {
	Loss
	// Response returns the stacked responses, which must not be changed.
	Response() []float64
}

// Sample holds what every loss needs besides its response.
type Sample struct {
	// Weights sum to 1; nil stands for equal ones. Rows of weight 0 are ignored.
	Weights []float64
	// Offset is added to each output of eta; it may be nil.
	Offset []float64
	Team   *parallel.Team
}

// filled returns the sample with explicit weights and offsets.
func (s Sample) filled(rows int) Sample {
	if s.Weights == nil {
		s.Weights = make([]float64, rows)
		kernel.Affine(s.Weights, s.Weights, -1, 1/float64(rows))
	}
	if s.Offset == nil {
		s.Offset = make([]float64, rows)
	}
	return s
}

// ChunkRows is the length of the ranges over which losses are summed.
const ChunkRows = 1024

// taskRows go to one task of a plain pass over the rows.
const taskRows = 16 * ChunkRows

// evaluate is Loss.Evaluate for a Rowwise loss.
func (s Sample) evaluate(f Rowwise, eta, residual []float64) float64 {
	return s.sum(len(eta), func(lo, hi int) float64 { return f.EvaluateRows(eta, residual, lo, hi) })
}

// sum adds up part over fixed ranges of rows, in order.
func (s Sample) sum(rows int, part func(lo, hi int) float64) float64 {
	if rows <= ChunkRows {
		return part(0, rows)
	}
	parts := make([]float64, (rows+ChunkRows-1)/ChunkRows)
	s.Team.Chunks(rows, ChunkRows, func(_, lo, hi int) { parts[lo/ChunkRows] = part(lo, hi) })
	return kernel.Sum(parts)
}

// A Hessian is the second derivative of a loss with respect to eta.
type Hessian struct {
	// Factor multiplies the whole matrix.
	Factor float64
	// Diagonal is the matrix if Product is nil, and otherwise a diagonal matrix
	// that is at least as large. nil stands for the identity.
	Diagonal []float64
	// Product overwrites v with the matrix times v. It is safe for concurrent use.
	Product func(v []float64)
}

// Apply overwrites v with the Hessian times v.
func (h Hessian) Apply(v []float64) {
	if h.Product == nil {
		h.ApplyDiagonal(v)
		return
	}
	h.Product(v)
	h.scale(v)
}

// ApplyDiagonal overwrites v with Factor times Diagonal times v.
func (h Hessian) ApplyDiagonal(v []float64) {
	if h.Diagonal != nil {
		kernel.Mul(v, v, h.Diagonal)
	}
	h.scale(v)
}

func (h Hessian) scale(v []float64) {
	if h.Factor != 1 {
		kernel.Affine(v, v, 0, h.Factor)
	}
}

// expm1Range is the size of x beyond which exp(x) - 1 keeps 14 digits.
const expm1Range = 0.01

// sumExp returns the weighted sum of exp(rate x) as sum times exp(top), so that it cannot overflow.
func sumExp(rate float64, x, weights []float64) (sum, top float64) {
	top = math.Inf(-1)
	for i, w := range weights {
		if w > 0 {
			top = max(top, rate*x[i])
		}
	}
	for i, w := range weights {
		if w > 0 {
			sum += w * math.Exp(rate*x[i]-top)
		}
	}
	return sum, top
}

// smallDivergence is divergence by its series, for x = change/p below smallRatio.
func smallDivergence(change, x float64) float64 {
	return change * x * (1.0/2 - x*(1.0/6-x*(1.0/12-x*(1.0/20))))
}

const smallRatio = 1e-3

// divergence returns q log(q/p) - q + p at q = p + change, without cancellation.
// Both are for a row of weight w. A q below 0 by no more than rounding counts as 0.
func divergence(p, change, w float64) float64 {
	if change == 0 {
		return 0
	}
	x := change / p
	switch {
	case math.Abs(x) < smallRatio:
		return smallDivergence(change, x)
	case p+change <= 0 && p+change >= -1e-13*w, p == 0 && change <= 1e-13*w && change > 0:
		return p
	case x < -1 || p == 0:
		return math.Inf(1)
	case x == -1:
		return p
	}
	return p * ((1+x)*math.Log1p(x) - x)
}

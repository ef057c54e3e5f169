package family

import (
	"math"
	"slices"
)

// Clipped is a loss of r = y - eta whose slope is r/Width, clipped to the range from Lower to
// Upper. It is Huber's loss, and the smooth envelope of the pinball loss. It has no offset.
type Clipped struct {
	Sample
	// Y and Width may be changed between evaluations.
	Y                   []float64
	Lower, Upper, Width float64
	errors              []float64 // r
}

// NewClipped returns the loss for slopes from lower, below 0, to upper, above it.
func NewClipped(y []float64, lower, upper, width float64, sample Sample) *Clipped {
	return &Clipped{Sample: sample.filled(len(y)), Y: y, Lower: lower, Upper: upper, Width: width, errors: make([]float64, len(y))}
}

// Outputs implements Loss.
func (*Clipped) Outputs() int { return 1 }

// Start implements Loss. The caller has centred y.
func (*Clipped) Start() []float64 { return []float64{0} }

// Evaluate implements Loss.
func (f *Clipped) Evaluate(eta, residual []float64) float64 { return f.evaluate(f, eta, residual) }

func (f *Clipped) slope(r, overWidth float64) float64 { return min(max(r*overWidth, f.Lower), f.Upper) }

// EvaluateRows implements Rowwise.
func (f *Clipped) EvaluateRows(eta, residual []float64, lo, hi int) (loss float64) {
	eta, residual = eta[lo:hi], residual[lo:hi]
	y, errors, overWidth, half := f.Y[lo:hi], f.errors[lo:hi], 1/f.Width, f.Width/2
	for i, w := range f.Weights[lo:hi] {
		r := y[i] - eta[i]
		slope := f.slope(r, overWidth)
		errors[i], residual[i] = r, w*slope
		loss += w * slope * (r - half*slope)
	}
	return loss
}

// leastStiffness keeps the Hessian positive where every row of a column is clipped.
const leastStiffness = 1e-9

// Hessian implements Loss.
func (f *Clipped) Hessian(spare []float64) Hessian { return f.Stiffened(spare, leastStiffness) }

// Stiffened implements Flattening.
func (f *Clipped) Stiffened(spare []float64, stiffness float64) Hessian {
	diagonal, overWidth := slices.Grow(spare[:0], len(f.Y))[:len(f.Y)], 1/f.Width
	for i, r := range f.errors {
		diagonal[i] = f.Weights[i] * overWidth
		if slope := f.slope(r, overWidth); slope != r*overWidth {
			diagonal[i] = f.Weights[i] * stiffness * slope / r
		}
	}
	return Hessian{Factor: 1, Diagonal: diagonal}
}

// Unit implements Flattening.
func (f *Clipped) Unit() float64 { return f.Width * (f.Upper - f.Lower) / 2 }

// Feasible implements Flattening.
func (f *Clipped) Feasible(theta []float64) float64 {
	scale := 1.0
	for i, w := range f.Weights {
		if bounded := min(max(theta[i], w*f.Lower), w*f.Upper); bounded != theta[i] {
			scale = min(scale, bounded/theta[i]*(1-1e-15))
		}
	}
	return scale
}

// Gap implements Dual.
func (f *Clipped) Gap(_, theta []float64) float64 {
	overWidth := 1 / f.Width
	return f.sum(len(theta), func(lo, hi int) (gap float64) {
		for i := lo; i < hi; i++ {
			w, r := f.Weights[i], f.errors[i]
			if !(theta[i] >= w*f.Lower && theta[i] <= w*f.Upper) {
				return math.Inf(1)
			}
			slope := f.slope(r, overWidth)
			if change := w*slope - theta[i]; change != 0 {
				gap += change * (r - f.Width*slope + f.Width*change/(2*w))
			}
		}
		return gap
	})
}

package family

import (
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/model/setting"
)

// gaussian is linear regression, of one response or several.
type gaussian struct {
	noParameters
	independentRows
}

func (gaussian) Traits() Traits {
	return Traits{
		Name:         "gaussian",
		Target:       Numbers,
		Columns:      []setting.Setting{setting.Responses, setting.Offset},
		Settings:     nil,
		Intercept:    true,
		LeastSquares: true,
		Unsummable:   "",
		Separation:   NeverSeparates,
		Measures:     []Measure{MSE, MAE, Deviance},
		HeldOut:      []Measure{RSquared, RMSE, MAE},
		Title:        "Linear regression",
		Mean:         "prediction",
		Ratio:        "",
		Variation:    "variance",
		Diagnostics:  RawResiduals,
		Advice:       "A curve or a funnel shows something that the model misses.",
	}
}

func (gaussian) Check(r *Response) (outputs int, err error) { return len(r.Columns()), nil }

func (gaussian) CheckInformative(*Response, int) error { return nil }

func (gaussian) Pose(r *Response, how Setup) Posed {
	stacked, weights := slices.Concat(r.LessOffset()...), r.Shares()
	means := make([]float64, how.Outputs)
	for output := 0; output < how.Outputs && how.Intercept; output++ {
		y := stacked[output*r.Rows():][:r.Rows()]
		means[output] = matrix.Mean(y, weights)
		kernel.Affine(y, y, means[output], 1)
	}
	return Posed{Loss: NewGaussian(stacked, how.Outputs, weights), Means: means}
}

func (gaussian) Identify([]float64) {}

func (gaussian) InverseLink([]float64, int) {}

func (gaussian) Information() Information { return Information{Dispersed: true} }

func (f gaussian) Deviance(r *Response, outputs int) Scorer { return meanError(f, r, outputs, square) }

func (gaussian) Strata(*Response) []int { return nil }

// Misfit has the variance estimated.
func (gaussian) Misfit(loss, observations float64, outputs int) float64 {
	k := float64(outputs)
	return observations * k * math.Log(max(2*loss/k, math.SmallestNonzeroFloat64))
}

// Gaussian is half the squared error, summed over one or more responses. It has
// no intercept or offset: the caller takes them out of the responses, and
// centres the columns.
type Gaussian struct {
	outputs int
	y       []float64
	hessian Hessian
}

// NewGaussian returns the loss for the stacked responses y.
func NewGaussian(y []float64, outputs int, weights []float64) *Gaussian {
	f := &Gaussian{outputs: outputs, y: y, hessian: Hessian{Factor: float64(outputs) / float64(len(y))}}
	if weights != nil {
		f.hessian = Hessian{Factor: 1, Diagonal: slices.Repeat(weights, outputs)}
	}
	return f
}

// Response returns the stacked responses, which must not be changed.
func (f *Gaussian) Response() []float64 { return f.y }

// Outputs implements Loss.
func (f *Gaussian) Outputs() int { return f.outputs }

// Start implements Loss.
func (*Gaussian) Start() []float64 { return nil }

// Evaluate implements Loss.
func (f *Gaussian) Evaluate(eta, residual []float64) float64 {
	copy(residual, f.y)
	kernel.Axpy(-1, eta, residual)
	_, squares := kernel.ShiftedSums(residual, f.hessian.Diagonal, 0)
	f.hessian.Apply(residual)
	return f.hessian.Factor * squares / 2
}

// Hessian implements Loss.
func (f *Gaussian) Hessian([]float64) Hessian { return f.hessian }

// Gap implements Dual: it is the sum of (residual - theta)^2/(2w).
func (f *Gaussian) Gap(residual, theta []float64) float64 {
	var squares float64
	for i, r := range residual {
		square := (r - theta[i]) * (r - theta[i])
		if f.hessian.Diagonal != nil && square > 0 {
			square /= f.hessian.Diagonal[i]
		}
		squares += square
	}
	return squares / (2 * f.hessian.Factor)
}

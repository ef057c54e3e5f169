package family

import (
	"math"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/model/setting"
)

// gamma is the regression of positive amounts whose spread is proportional to their mean.
type gamma struct {
	noParameters
	independentRows
	logLink
}

func (gamma) Traits() Traits {
	return Traits{
		Name:         "gamma",
		Target:       Number,
		Columns:      []setting.Setting{setting.Offset, setting.Exposure},
		Settings:     nil,
		Intercept:    true,
		LeastSquares: false,
		Unsummable:   "",
		Separation:   NeverSeparates,
		Measures:     []Measure{Deviance, MSE, MAE},
		HeldOut:      []Measure{Deviance, RMSE, MAE},
		Title:        "Gamma regression",
		Mean:         "prediction",
		Ratio:        "mean ratio",
		Variation:    "deviance",
		Diagnostics:  DevianceResiduals,
		Advice:       "A funnel shows that the spread is not proportional to the mean.",
	}
}

func (f gamma) Check(r *Response) (outputs int, err error) {
	return 1, r.require(f, "values above 0", func(y float64) bool { return y > 0 })
}

func (gamma) CheckInformative(*Response, int) error { return nil }

func (gamma) Pose(r *Response, how Setup) Posed {
	return Posed{Loss: NewGamma(r.Y, r.sample(how.Team)), Negligible: negligibleLogRatio}
}

func (gamma) Information() Information {
	return Information{Dispersed: true, Expected: func(float64) float64 { return 1 }}
}

func (f gamma) Deviance(r *Response, outputs int) Scorer { return twiceTheLoss(f, r, outputs) }

func (gamma) Strata(*Response) []int { return nil }

// Misfit takes the shape k to be one over the mean deviance, as R's glm does. It
// is then -2 n (k log k - k - log Gamma(k)), up to a constant.
func (gamma) Misfit(loss, observations float64, _ int) float64 {
	shape := 1 / max(2*loss, negligibleLogRatio)
	if shape > 1e4 { // Stirling's series, since the terms would cancel
		return -observations * (math.Log(shape/(2*math.Pi)) - 1/(6*shape))
	}
	logGamma, _ := math.Lgamma(shape)
	return -2 * observations * (shape*math.Log(shape) - shape - logGamma)
}

// Gamma is the loss y/mu - log(y/mu) - 1, with mu = exp(eta).
type Gamma struct {
	Sample
	logY []float64 // less the offset
	mass []float64 // w y/mu
}

// NewGamma returns the loss for the positive values y.
func NewGamma(y []float64, sample Sample) *Gamma {
	f := &Gamma{Sample: sample.filled(len(y)), logY: make([]float64, len(y)), mass: make([]float64, len(y))}
	for i, value := range y {
		f.logY[i] = math.Log(value) - f.Offset[i]
	}
	return f
}

// Outputs implements Loss.
func (*Gamma) Outputs() int { return 1 }

// Start implements Loss, with the exact intercept of the empty model.
func (f *Gamma) Start() []float64 {
	mean, top := sumExp(1, f.logY, f.Weights)
	return []float64{math.Log(mean) + top}
}

// Evaluate implements Loss.
func (f *Gamma) Evaluate(eta, residual []float64) float64 { return f.evaluate(f, eta, residual) }

// EvaluateRows implements Rowwise. With d = log(y/mu), the loss is exp(d) - 1 - d.
func (f *Gamma) EvaluateRows(eta, residual []float64, lo, hi int) float64 {
	var cells [ChunkRows]float64
	d, growth, mass, weights := cells[:hi-lo], residual[lo:hi], f.mass[lo:hi], f.Weights[lo:hi]
	for i, w := range weights {
		if w > 0 { // the ratio of any other row may overflow
			d[i] = f.logY[lo+i] - eta[lo+i]
		}
	}
	kernel.Exp(mass, d)
	for i, v := range d {
		growth[i] = mass[i] - 1
		if math.Abs(v) < expm1Range {
			growth[i] = math.Expm1(v)
		}
	}
	kernel.Blend(d, growth, d, 1, -1, 0)
	kernel.Mul(mass, mass, weights)
	kernel.Mul(growth, growth, weights)
	return kernel.Dot(weights, d)
}

// Hessian implements Loss.
func (f *Gamma) Hessian(spare []float64) Hessian {
	return Hessian{Factor: 1, Diagonal: append(spare[:0], f.mass...)}
}

// Gap implements Dual: it is the divergence of 1 + theta/w from the ratios y/mu.
func (f *Gamma) Gap(residual, theta []float64) float64 {
	return f.sum(len(theta), func(lo, hi int) (gap float64) {
		for i := lo; i < hi; i++ {
			gap += divergence(f.mass[i], theta[i]-residual[i], f.Weights[i])
		}
		return gap
	})
}

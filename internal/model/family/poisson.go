package family

import (
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
)

// poisson is the regression of counts or rates.
type poisson struct {
	noParameters
	independentRows
	unitDispersion
	logLink
}

func (poisson) Traits() Traits {
	return Traits{
		Name:         "poisson",
		Target:       Number,
		Columns:      []setting.Setting{setting.Offset},
		Settings:     nil,
		Intercept:    true,
		LeastSquares: false,
		Separation:   SeparatesZeros,
		Measures:     []Measure{Deviance, MSE, MAE},
		HeldOut:      []Measure{Deviance, RMSE, MAE},
		Title:        "Poisson regression",
		Mean:         "prediction",
		Ratio:        "rate ratio",
		Variation:    "deviance",
		Diagnostics:  DevianceResiduals,
		Advice:       "If many lie beyond ±2, the counts vary more than Poisson counts do.",
	}
}

func (f poisson) Check(r *Response) (outputs int, err error) {
	return 1, r.require(f, "counts of at least 0", func(y float64) bool { return y >= 0 })
}

func (poisson) CheckInformative(r *Response, _ int) error {
	if r.someRow(func(i int) bool { return r.Y[i] > 0 }) {
		return nil
	}
	return message.BadData(setting.Y, -1, -1, "every count is 0, so the log of the rate is minus infinity")
}

func (poisson) Pose(r *Response, how Setup) Posed {
	return Posed{Loss: NewPoisson(r.Y, r.sample(how.Team)), Negligible: negligibleLogRatio * slices.Max(r.Y)}
}

func (f poisson) Deviance(r *Response, outputs int) Scorer { return twiceTheLoss(f, r, outputs) }

func (poisson) Strata(*Response) []int { return nil }

// Poisson is the loss mu - y - y log(mu/y), with mu = exp(eta).
type Poisson struct {
	Sample
	y, logY []float64 // logY is 0 where y is
	mass    []float64 // w mu
}

// NewPoisson returns the loss for the counts y.
func NewPoisson(y []float64, sample Sample) *Poisson {
	f := &Poisson{Sample: sample.filled(len(y)), y: y, logY: make([]float64, len(y)), mass: make([]float64, len(y))}
	for i, count := range y {
		if count > 0 {
			f.logY[i] = math.Log(count)
		}
	}
	return f
}

// Outputs implements Loss.
func (*Poisson) Outputs() int { return 1 }

// Start implements Loss, with the exact intercept of the empty model.
func (f *Poisson) Start() []float64 {
	top := largestWeighted(f.Offset, f.Weights)
	var exposure float64
	for i, w := range f.Weights {
		if w > 0 {
			exposure += w * math.Exp(f.Offset[i]-top)
		}
	}
	return []float64{math.Log(kernel.Dot(f.Weights, f.y)/exposure) - top}
}

func largestWeighted(values, weights []float64) float64 {
	top := math.Inf(-1)
	for i, v := range values {
		if weights[i] > 0 && v > top {
			top = v
		}
	}
	return top
}

// Evaluate implements Loss. It works with d = log(mu/y), where the loss is
// y (exp(d) - 1 - d), so that large counts do not cancel.
func (f *Poisson) Evaluate(eta, residual []float64) float64 {
	return f.sum(len(eta), func(lo, hi int) (loss float64) {
		var logRatios, ratios [chunkRows]float64
		for i := lo; i < hi; i++ {
			if f.Weights[i] > 0 {
				logRatios[i-lo] = eta[i] + f.Offset[i] - f.logY[i]
			}
		}
		kernel.Exp(ratios[:hi-lo], logRatios[:hi-lo])
		for i := lo; i < hi; i++ {
			w, d, ratio := f.Weights[i], logRatios[i-lo], ratios[i-lo]
			if f.y[i] == 0 {
				f.mass[i], residual[i] = w*ratio, -w*ratio
				loss += w * ratio
				continue
			}
			growth := ratio - 1
			if math.Abs(d) < 0.01 {
				growth = math.Expm1(d)
			}
			w *= f.y[i]
			f.mass[i], residual[i] = w*ratio, -w*growth
			loss += w * (growth - d)
		}
		return loss
	})
}

// Hessian implements Loss.
func (f *Poisson) Hessian(spare []float64) Hessian {
	return Hessian{Factor: 1, Diagonal: append(spare[:0], f.mass...)}
}

// Gap implements Dual: it is the divergence of y - theta/w from the fitted means.
func (f *Poisson) Gap(residual, theta []float64) float64 {
	return f.sum(len(theta), func(lo, hi int) (gap float64) {
		for i := lo; i < hi; i++ {
			gap += divergence(f.mass[i], residual[i]-theta[i], f.Weights[i])
		}
		return gap
	})
}

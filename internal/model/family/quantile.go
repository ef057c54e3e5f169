package family

import (
	"cmp"
	"math"

	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
)

// quantile is the regression of one quantile of the response, by default its median.
type quantile struct {
	independentRows
	robust
	level float64
}

const defaultQuantile = 0.5

func (quantile) Traits() Traits {
	return Traits{
		Name:         "quantile",
		Target:       Number,
		Columns:      []setting.Setting{setting.Offset},
		Settings:     []setting.Setting{setting.Quantile},
		Intercept:    true,
		LeastSquares: false,
		Unsummable:   "its loss has a kink at each row",
		Separation:   NeverSeparates,
		Measures:     []Measure{PinballLoss, MAE, MSE},
		HeldOut:      []Measure{PinballLoss, MAE},
		Title:        "Quantile regression",
		Mean:         "prediction",
		Ratio:        "",
		Variation:    "loss",
		Diagnostics:  RawResiduals,
		Advice:       "Everywhere along the axis, the share below 0 should be the quantile.",
	}
}

func (f quantile) Parameters() Parameters { return Parameters{Quantile: f.level} }

func (quantile) with(_ Family, p Parameters) (Family, error) {
	level := cmp.Or(p.Quantile, defaultQuantile)
	if !(level > 0 && level < 1) {
		return nil, message.BadOption(setting.Quantile, "%v is not between 0 and 1; the median is 0.5", level)
	}
	return quantile{level: level}, nil
}

func (f quantile) Pose(r *Response, how Setup) Posed {
	y, centre := centred(r, how, f.level)
	return Posed{Loss: &Pinball{Sample: Sample{Weights: r.Shares(), Team: how.Team}.filled(len(y)), Y: y, Level: f.level}, Means: centre}
}

func (f quantile) Deviance(r *Response, outputs int) Scorer { return twiceTheLoss(f, r, outputs) }

// Misfit is that of the asymmetric Laplace distribution, with its scale estimated.
func (quantile) Misfit(loss, observations float64, _ int) float64 {
	return 2 * observations * math.Log(max(loss, math.SmallestNonzeroFloat64))
}

// Pinball is the loss r (Level - [r < 0]), with r = Y - eta. It has no offset. It is not
// smooth, so it is not for the engine, and package quantile minimizes it.
type Pinball struct {
	Sample
	Y     []float64
	Level float64
}

// Outputs implements Loss.
func (*Pinball) Outputs() int { return 1 }

// Start implements Loss. The caller has centred Y.
func (*Pinball) Start() []float64 { return []float64{0} }

// Evaluate implements Loss, with a subgradient.
func (f *Pinball) Evaluate(eta, residual []float64) float64 {
	return f.sum(len(eta), func(lo, hi int) (loss float64) {
		for i := lo; i < hi; i++ {
			r := f.Y[i] - eta[i]
			residual[i] = f.Weights[i] * (f.Level - 0.5 + math.Copysign(0.5, r))
			loss += residual[i] * r
		}
		return loss
	})
}

// Hessian implements Loss.
func (*Pinball) Hessian([]float64) Hessian { return Hessian{} }

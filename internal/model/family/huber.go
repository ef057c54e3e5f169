package family

import (
	"github.com/riata-solver/riata/internal/model/setting"
)

// huber is linear regression that outliers in the response cannot drag far. A delta of 0 is yet to be chosen.
type huber struct {
	independentRows
	robust
	delta float64
}

// efficientDelta, in standard deviations, keeps 95% of the efficiency of least squares on normal errors.
const efficientDelta = 1.345

func (huber) Traits() Traits {
	return Traits{
		Name:         "huber",
		Target:       Number,
		Columns:      []setting.Setting{setting.Offset},
		Settings:     []setting.Setting{setting.Delta},
		Intercept:    true,
		LeastSquares: false,
		Unsummable:   "",
		Separation:   NeverSeparates,
		Measures:     []Measure{HuberLoss, MAE, MSE},
		HeldOut:      []Measure{HuberLoss, RMSE, MAE},
		Title:        "Huber regression",
		Mean:         "prediction",
		Ratio:        "",
		Variation:    "loss",
		Diagnostics:  RawResiduals,
		Advice:       "Those beyond ±delta all pull on the fit equally, however far out they lie.",
	}
}

func (f huber) Parameters() Parameters { return Parameters{Delta: f.delta} }

func (huber) with(_ Family, p Parameters) (Family, error) {
	return huber{delta: p.Delta}, checkScale(setting.Delta, p.Delta)
}

func (f huber) open() bool { return f.delta == 0 }

func (huber) settle(r *Response) Family {
	return huber{delta: efficientDelta * RobustDeviation(r.LessOffset()[0], r.Weights)}
}

func (f huber) Pose(r *Response, how Setup) Posed {
	delta := Settle(f, r).Parameters().Delta
	y, median := centred(r, how, 0.5)
	return Posed{Loss: NewClipped(y, -delta, delta, 1, Sample{Weights: r.Shares(), Team: how.Team}), Means: median}
}

func (f huber) Deviance(r *Response, outputs int) Scorer { return twiceTheLoss(f, r, outputs) }

// Misfit treats the loss as half a mean squared error.
func (huber) Misfit(loss, observations float64, _ int) float64 {
	return gaussian{}.Misfit(loss, observations, 1)
}

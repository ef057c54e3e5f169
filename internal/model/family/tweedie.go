package family

import (
	"cmp"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
)

// tweedie is the regression of amounts that are often 0, such as the total of a
// policy's claims. Their variance is proportional to a power of their mean.
type tweedie struct {
	independentRows
	logLink
	power float64
}

const defaultPower = 1.5

func (tweedie) Traits() Traits {
	return Traits{
		Name:         "tweedie",
		Target:       Number,
		Columns:      []setting.Setting{setting.Offset, setting.Exposure},
		Settings:     []setting.Setting{setting.Power},
		Intercept:    true,
		LeastSquares: false,
		Unsummable:   "",
		Separation:   SeparatesZeros,
		Measures:     []Measure{Deviance, MSE, MAE},
		HeldOut:      []Measure{Deviance, RMSE, MAE},
		Title:        "Tweedie regression",
		Mean:         "prediction",
		Ratio:        "mean ratio",
		Variation:    "deviance",
		Diagnostics:  DevianceResiduals,
		Advice:       "The zeros form a band below. Above it, a funnel that opens to the right calls for a higher power.",
	}
}

func (f tweedie) Parameters() Parameters { return Parameters{Power: f.power} }

func (tweedie) with(_ Family, p Parameters) (Family, error) {
	power := cmp.Or(p.Power, defaultPower)
	if !(power > 1 && power < 2) {
		return nil, message.BadOption(setting.Power, "%v is not between 1 and 2; a power of 1 is the poisson family, and 2 is gamma", power)
	}
	return tweedie{power: power}, nil
}

func (f tweedie) Check(r *Response) (outputs int, err error) {
	return 1, r.require(f, "values of at least 0", func(y float64) bool { return y >= 0 })
}

func (tweedie) CheckInformative(r *Response, _ int) error {
	return cmp.Or(r.requirePositive("every value is 0, so the log of the mean is minus infinity"), r.checkOffsetSpan())
}

func (f tweedie) Pose(r *Response, how Setup) Posed {
	return Posed{Loss: NewTweedie(r.Y, f.power, r.sample(how.Team)), Negligible: negligibleLogRatio * math.Pow(slices.Max(r.Y), 2-f.power)}
}

func (f tweedie) Information() Information {
	return Information{Dispersed: true, Expected: func(mean float64) float64 { return math.Pow(mean, 2-f.power) }}
}

func (f tweedie) Deviance(r *Response, outputs int) Scorer { return twiceTheLoss(f, r, outputs) }

func (tweedie) Strata(r *Response) []int { return r.zerosApart() }

// Misfit is the extended quasi-likelihood, with the dispersion estimated by the mean deviance.
func (tweedie) Misfit(loss, observations float64, _ int) float64 {
	return gaussian{}.Misfit(loss, observations, 1)
}

// Tweedie is the loss mu^a/a + y mu^-b/b - y^a/(a b), with mu = exp(eta), a = 2 - power
// and b = power - 1: a rising exponential and a falling one.
type Tweedie struct {
	Sample
	a, b float64
	// shift is the offset less log y, or the offset where y is 0.
	shift []float64
	// Where y is positive, both are w y^a. Elsewhere risingScale is w, and fallingScale is 0.
	risingScale, fallingScale []float64
	// typical is the mean of y^a, and so about the size of a residual.
	typical         float64
	rising, falling []float64 // w mu^a and w y mu^-b
}

// NewTweedie returns the loss for the values y, and a power between 1 and 2.
func NewTweedie(y []float64, power float64, sample Sample) *Tweedie {
	n := len(y)
	f := &Tweedie{Sample: sample.filled(n), a: 2 - power, b: power - 1,
		fallingScale: make([]float64, n), rising: make([]float64, n), falling: make([]float64, n)}
	f.shift, f.risingScale = slices.Clone(f.Offset), slices.Clone(f.Weights)
	for i, value := range y {
		if value > 0 {
			logY := math.Log(value)
			f.shift[i] -= logY
			f.risingScale[i] *= math.Exp(f.a * logY)
			f.fallingScale[i] = f.risingScale[i]
		}
	}
	f.typical = kernel.Sum(f.fallingScale)
	return f
}

// Outputs implements Loss.
func (*Tweedie) Outputs() int { return 1 }

// Start implements Loss, with the exact intercept of the empty model.
func (f *Tweedie) Start() []float64 {
	rising, risingTop := sumExp(f.a, f.shift, f.risingScale)
	falling, fallingTop := sumExp(-f.b, f.shift, f.fallingScale)
	return []float64{math.Log(falling/rising) + fallingTop - risingTop}
}

// Evaluate implements Loss.
func (f *Tweedie) Evaluate(eta, residual []float64) float64 { return f.evaluate(f, eta, residual) }

// EvaluateRows implements Rowwise. With d = log(mu/y), the loss is y^a times
// (exp(a d) - 1)/a + (exp(-b d) - 1)/b.
func (f *Tweedie) EvaluateRows(eta, residual []float64, lo, hi int) (loss float64) {
	var ups, downs [ChunkRows]float64
	up, down, residual := ups[:hi-lo], downs[:hi-lo], residual[lo:hi]
	risingScale, fallingScale, rising, falling := f.risingScale[lo:hi], f.fallingScale[lo:hi], f.rising[lo:hi], f.falling[lo:hi]
	kernel.Blend(up, eta[lo:hi], f.shift[lo:hi], f.a, f.a, 0)
	kernel.Affine(down, up, 0, -f.b/f.a)
	kernel.Exp(rising, up)
	kernel.Exp(falling, down)
	overA, overB := 1/f.a, 1/f.b
	for i, scale := range risingScale {
		switch {
		case scale == 0: // its exponentials may have overflowed
			rising[i], falling[i], residual[i] = 0, 0, 0
		case fallingScale[i] == 0:
			rising[i], falling[i] = scale*rising[i], 0
			residual[i] = -rising[i]
			loss += rising[i] * overA
		default:
			rise, fall := rising[i]-1, falling[i]-1
			if math.Abs(up[i]) < expm1Range {
				rise = math.Expm1(up[i])
			}
			if math.Abs(down[i]) < expm1Range {
				fall = math.Expm1(down[i])
			}
			rising[i], falling[i], residual[i] = scale*rising[i], scale*falling[i], scale*(fall-rise)
			loss += scale * ((rise-up[i])*overA + (fall-down[i])*overB)
		}
	}
	return loss
}

// Hessian implements Loss.
func (f *Tweedie) Hessian(spare []float64) Hessian {
	diagonal := slices.Grow(spare[:0], len(f.rising))[:len(f.rising)]
	kernel.Blend(diagonal, f.rising, f.falling, f.a, f.b, 0)
	return Hessian{Factor: 1, Diagonal: diagonal}
}

// Gap implements Dual, from above: the conjugate has no closed form, but any split of
// theta between the two exponentials bounds it. A split by their curvatures is exact to
// second order. Where that leaves a domain, the one that it would raise takes it all.
func (f *Tweedie) Gap(residual, theta []float64) float64 {
	return f.sum(len(theta), func(lo, hi int) (gap float64) {
		for i := lo; i < hi; i++ {
			rising, falling, change := f.rising[i], f.falling[i], theta[i]-residual[i]
			if change == 0 {
				continue
			}
			step := change / (f.a*rising + f.b*falling)
			ofRising := -step * f.a * rising
			switch {
			case falling == 0 || f.b*step <= -1:
				ofRising = -change
			case f.a*step >= 1:
				ofRising = 0
			}
			size := f.Weights[i] * f.typical
			gap += divergence(rising, ofRising, size)/f.a + divergence(falling, change+ofRising, size)/f.b
		}
		return gap
	})
}

package family

import (
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/model/setting"
)

// binomial is logistic regression on 0 and 1, or on counts of successes.
type binomial struct {
	noParameters
	independentRows
	unitDispersion
	classified
}

func (binomial) Traits() Traits {
	return Traits{
		Name:         "binomial",
		Target:       TwoClasses,
		Columns:      []setting.Setting{setting.Offset, setting.Trials},
		Settings:     nil,
		Intercept:    true,
		LeastSquares: false,
		Unsummable:   "",
		Separation:   SeparatesFully,
		Measures:     []Measure{Deviance, Misclassification, AUC, MSE, MAE},
		HeldOut:      []Measure{Deviance, Misclassification, AUC},
		Title:        "Logistic regression",
		Mean:         "probability",
		Ratio:        "odds ratio",
		Variation:    "deviance",
		Diagnostics:  Calibration,
		Advice:       "",
	}
}

func (f binomial) Check(r *Response) (outputs int, err error) {
	if r.Trials != nil {
		return 1, r.checkTrials()
	}
	return 1, r.require(f, "0 or 1", func(y float64) bool { return y == 0 || y == 1 })
}

func (binomial) Pose(r *Response, how Setup) Posed {
	return Posed{Loss: NewBinomial(r.Y, r.sample(how.Team)), Negligible: negligibleLogLoss}
}

func (binomial) Identify([]float64) {}

func (binomial) InverseLink(values []float64, _ int) {
	for i, eta := range values {
		values[i] = 1 / (1 + math.Exp(-eta))
	}
}

func (binomial) Information() Information { return Information{} }

func (f binomial) Deviance(r *Response, outputs int) Scorer { return classDeviance(f, r, outputs) }

// Binomial is the logistic loss log(1 + exp(eta)) - y eta, for y from 0 to 1.
type Binomial struct {
	Sample
	sign []float64 // 1 where y is mostly 1, and otherwise -1
	// minority is the share of the other class, or nil if no row has both.
	minority []float64
	// The probabilities of the class not mostly observed and of the other. Each
	// is computed directly, so both stay accurate near 0.
	wrong, right []float64
}

// NewBinomial returns the loss for the classes y.
func NewBinomial(y []float64, sample Sample) *Binomial {
	n := len(y)
	f := &Binomial{Sample: sample.filled(n), sign: make([]float64, n), wrong: make([]float64, n), right: make([]float64, n)}
	for i, share := range y {
		f.sign[i] = math.Copysign(1, share-0.5)
		if share > 0 && share < 1 {
			if f.minority == nil {
				f.minority = make([]float64, n)
			}
			f.minority[i] = min(share, 1-share)
		}
	}
	return f
}

// Outputs implements Loss.
func (*Binomial) Outputs() int { return 1 }

// Start implements Loss.
func (f *Binomial) Start() []float64 {
	var ones, zeros float64
	for i, w := range f.Weights {
		lead := f.sign[i]
		if f.minority != nil {
			lead *= 1 - 2*f.minority[i]
		}
		ones, zeros = ones+w*(1+lead), zeros+w*(1-lead)
	}
	return []float64{math.Log(ones/zeros) - kernel.Dot(f.Weights, f.Offset)}
}

// Evaluate implements Loss.
func (f *Binomial) Evaluate(eta, residual []float64) float64 { return f.evaluate(f, eta, residual) }

// EvaluateRows implements Rowwise. At the margin m = sign eta, the loss is
// log1p(exp(-|m|)) + max(-m, 0) + minority m.
func (f *Binomial) EvaluateRows(eta, residual []float64, lo, hi int) float64 {
	sign, weights, wrong, right, margins := f.sign[lo:hi], f.Weights[lo:hi], f.wrong[lo:hi], f.right[lo:hi], residual[lo:hi]
	kernel.Blend(margins, eta[lo:hi], f.Offset[lo:hi], 1, 1, 0)
	kernel.Mul(margins, margins, sign)
	var losses [ChunkRows]float64
	kernel.Logistic(losses[:], wrong, right, margins)
	if f.minority == nil {
		kernel.Mul(margins, wrong, weights)
	} else {
		kernel.MulAxpy(1, f.minority[lo:hi], margins, losses[:hi-lo])
		kernel.Blend(margins, wrong, f.minority[lo:hi], 1, -1, 0)
		kernel.Mul(margins, margins, weights)
	}
	kernel.Mul(margins, margins, sign)
	return kernel.Dot(weights, losses[:])
}

// Hessian implements Loss.
func (f *Binomial) Hessian(spare []float64) Hessian {
	diagonal := slices.Grow(spare[:0], len(f.sign))[:len(f.sign)]
	f.Team.Chunks(len(diagonal), taskRows, func(_, lo, hi int) {
		kernel.Mul(diagonal[lo:hi], f.wrong[lo:hi], f.right[lo:hi])
		kernel.Mul(diagonal[lo:hi], diagonal[lo:hi], f.Weights[lo:hi])
	})
	return Hessian{Factor: 1, Diagonal: diagonal}
}

// Gap implements Dual: it is the divergence of y - theta/w from the fitted probabilities.
func (f *Binomial) Gap(residual, theta []float64) float64 {
	return f.sum(len(theta), func(lo, hi int) (gap float64) {
		for i := lo; i < hi; i++ {
			w, change := f.Weights[i], f.sign[i]*(theta[i]-residual[i])
			if x := change / (w * f.wrong[i] * f.right[i]); math.Abs(x) < smallRatio { // the series of both at once
				gap += change * x * (1.0/2 - x*((f.right[i]-f.wrong[i])*(1.0/6)-x*(1-3*f.right[i]*f.wrong[i])*(1.0/12)))
				continue
			}
			gap += divergence(w*f.wrong[i], change, w) + divergence(w*f.right[i], -change, w)
		}
		return gap
	})
}

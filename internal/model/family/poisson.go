package family

import (
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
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
		Columns:      []setting.Setting{setting.Offset, setting.Exposure},
		Settings:     nil,
		Intercept:    true,
		LeastSquares: false,
		Unsummable:   "",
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
	return r.requirePositive(everyCountIsZero)
}

func (poisson) Pose(r *Response, how Setup) Posed {
	return Posed{Loss: NewPoisson(r.Y, r.sample(how.Team)), Negligible: negligibleLogRatio * slices.Max(r.Y)}
}

func (poisson) Information() Information { return Information{} }

func (f poisson) Deviance(r *Response, outputs int) Scorer { return twiceTheLoss(f, r, outputs) }

func (poisson) Strata(*Response) []int { return nil }

// Poisson is the loss mu - y - y log(mu/y), with mu = exp(eta).
type Poisson struct {
	Sample
	y, logY []float64 // logY is 0 where y is
	// Where y is positive, counted is 1 and scale is w y. Elsewhere they are 0 and w.
	counted, scale []float64
	weightless     [][]int32 // the rows of weight 0, by chunk
	mass           []float64 // w mu
}

// NewPoisson returns the loss for the counts y.
func NewPoisson(y []float64, sample Sample) *Poisson {
	f := &Poisson{Sample: sample.filled(len(y)), y: y, logY: make([]float64, len(y)), mass: make([]float64, len(y))}
	f.counted, f.scale, f.weightless = make([]float64, len(y)), slices.Clone(f.Weights), make([][]int32, len(y)/ChunkRows+1)
	for i, count := range y {
		if count > 0 {
			f.logY[i], f.counted[i], f.scale[i] = math.Log(count), 1, f.Weights[i]*count
		}
		if f.Weights[i] == 0 {
			f.weightless[i/ChunkRows] = append(f.weightless[i/ChunkRows], int32(i))
		}
	}
	return f
}

// Outputs implements Loss.
func (*Poisson) Outputs() int { return 1 }

// Start implements Loss, with the exact intercept of the empty model.
func (f *Poisson) Start() []float64 {
	exposure, top := sumExp(1, f.Offset, f.Weights)
	return []float64{math.Log(kernel.Dot(f.Weights, f.y)/exposure) - top}
}

// Evaluate implements Loss.
func (f *Poisson) Evaluate(eta, residual []float64) float64 { return f.evaluate(f, eta, residual) }

// EvaluateRows implements Rowwise. It works with d = log(mu/y), where the loss is
// y (exp(d) - 1 - d), so that large counts do not cancel. For y = 0 it is exp(log mu).
func (f *Poisson) EvaluateRows(eta, residual []float64, lo, hi int) float64 {
	var cells [ChunkRows]float64
	d, growth, mass, counted, scale := cells[:hi-lo], residual[lo:hi], f.mass[lo:hi], f.counted[lo:hi], f.scale[lo:hi]
	kernel.Blend(d, eta[lo:hi], f.Offset[lo:hi], 1, 1, 0)
	kernel.Axpy(-1, f.logY[lo:hi], d)
	for _, i := range f.weightless[lo/ChunkRows] { // their means may overflow
		d[int(i)-lo] = 0
	}
	kernel.Exp(mass, d)
	kernel.Blend(growth, mass, counted, 1, -1, 0)
	for i, v := range d {
		if math.Abs(v) < expm1Range && counted[i] == 1 {
			growth[i] = math.Expm1(v)
		}
	}
	kernel.Mul(mass, mass, scale)
	kernel.Mul(d, d, counted)
	kernel.Blend(d, growth, d, 1, -1, 0)
	kernel.Mul(growth, growth, scale)
	kernel.Affine(growth, growth, 0, -1)
	return kernel.Dot(scale, d)
}

// Hessian implements Loss.
func (f *Poisson) Hessian(spare []float64) Hessian {
	return Hessian{Factor: 1, Diagonal: append(spare[:0], f.mass...)}
}

// Gap implements Dual: it is the divergence of y - theta/w from the fitted means.
func (f *Poisson) Gap(residual, theta []float64) float64 {
	return f.sum(len(theta), func(lo, hi int) (gap float64) {
		for i := lo; i < hi; i++ {
			change := residual[i] - theta[i]
			if x := change / f.mass[i]; math.Abs(x) < smallRatio {
				gap += smallDivergence(change, x)
			} else {
				gap += divergence(f.mass[i], change, f.Weights[i])
			}
		}
		return gap
	})
}

package family

import (
	"cmp"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
)

// negbin is the regression of counts whose variance is mu + mu^2/theta. A theta of 0 is yet to be estimated.
type negbin struct {
	independentRows
	unitDispersion
	logLink
	theta float64
}

func (negbin) Traits() Traits {
	return Traits{
		Name:         "negbin",
		Target:       Number,
		Columns:      []setting.Setting{setting.Offset, setting.Exposure},
		Settings:     []setting.Setting{setting.Theta},
		Intercept:    true,
		LeastSquares: false,
		Unsummable:   "",
		Separation:   SeparatesZeros,
		Measures:     []Measure{Deviance, MSE, MAE},
		HeldOut:      []Measure{Deviance, RMSE, MAE},
		Title:        "Negative binomial regression",
		Mean:         "prediction",
		Ratio:        "rate ratio",
		Variation:    "deviance",
		Diagnostics:  DevianceResiduals,
		Advice:       "If many lie beyond ±2, the counts vary more than this theta allows.",
	}
}

func (f negbin) Parameters() Parameters { return Parameters{Theta: f.theta} }

func (negbin) with(_ Family, p Parameters) (Family, error) {
	return negbin{theta: p.Theta}, checkScale(setting.Theta, p.Theta)
}

func (f negbin) Check(r *Response) (outputs int, err error) {
	return 1, r.require(f, "counts of at least 0", func(y float64) bool { return y >= 0 })
}

func (negbin) CheckInformative(r *Response, _ int) error {
	return cmp.Or(r.requirePositive(everyCountIsZero), r.checkOffsetSpan())
}

// settle estimates theta about the empty model.
func (negbin) settle(r *Response) Family {
	intercept := NewPoisson(r.Y, r.sample(nil)).Start()
	return negbin{}.Estimate(r, slices.Repeat(intercept, r.Rows())).Family
}

func (f negbin) open() bool { return f.theta == 0 }

// Estimate implements Estimable.
func (f negbin) Estimate(r *Response, eta []float64) Estimate {
	counts := newDispersion(r, eta)
	theta, bounded := counts.maximize(cmp.Or(f.theta, 1))
	e := Estimate{Family: negbin{theta: theta}, Setting: setting.Theta, Value: theta, Misfit: -2 * r.Count().Observations() * counts.logLikelihood(theta)}
	if !bounded {
		e.Note = message.New("the counts vary no more than Poisson counts do, so the estimate of %s is infinite, and %.3g stands in for it; %s fits the same model",
			setting.Theta, theta, setting.Family.To(poisson{}.Traits().Name))
	}
	return e
}

func (f negbin) Pose(r *Response, how Setup) Posed {
	theta := Settle(f, r).Parameters().Theta
	return Posed{Loss: NewNegativeBinomial(r.Y, theta, r.sample(how.Team)), Negligible: negligibleLogRatio * min(theta, slices.Max(r.Y))}
}

func (f negbin) Information() Information {
	return Information{Expected: func(mean float64) float64 { return mean / (1 + mean/f.theta) }}
}

func (f negbin) Deviance(r *Response, outputs int) Scorer { return twiceTheLoss(f, r, outputs) }

func (negbin) Strata(r *Response) []int { return r.zerosApart() }

// NegativeBinomial is the loss y log(y/mu) - (y + theta) log((y + theta)/(mu + theta)), with mu = exp(eta).
type NegativeBinomial struct {
	Sample
	theta float64
	y     []float64
	// shift is the offset less log y, or the offset where y is 0.
	shift []float64
	// The loss is that of y successes in y + theta trials, whose chances are mu and
	// theta over their sum. These are the weighted numbers expected of each kind.
	successes, failures []float64
}

// NewNegativeBinomial returns the loss for the counts y.
func NewNegativeBinomial(y []float64, theta float64, sample Sample) *NegativeBinomial {
	n := len(y)
	f := &NegativeBinomial{Sample: sample.filled(n), theta: theta, y: y, successes: make([]float64, n), failures: make([]float64, n)}
	f.shift = slices.Clone(f.Offset)
	for i, count := range y {
		if count > 0 {
			f.shift[i] -= math.Log(count)
		}
	}
	return f
}

// Outputs implements Loss.
func (*NegativeBinomial) Outputs() int { return 1 }

// Start implements Loss, with the Poisson intercept, which is exact without an offset.
func (f *NegativeBinomial) Start() []float64 { return NewPoisson(f.y, f.Sample).Start() }

// Evaluate implements Loss.
func (f *NegativeBinomial) Evaluate(eta, residual []float64) float64 {
	return f.evaluate(f, eta, residual)
}

// EvaluateRows implements Rowwise. So that neither large counts nor a large theta cancel, it takes
// the loss as theta log((mu + theta)/(y + theta)) - y log(mu (y + theta)/(y (mu + theta))).
// Both ratios are on the side of 1 that mu/y is, and are inverted if that is below.
func (f *NegativeBinomial) EvaluateRows(eta, residual []float64, lo, hi int) float64 {
	var cells [5][ChunkRows]float64
	n, theta := hi-lo, f.theta
	d, first, second, firstWeight, secondWeight := cells[0][:n], cells[1][:n], cells[2][:n], cells[3][:n], cells[4][:n]
	counts, successes, failures, ratios := f.y[lo:hi], f.successes[lo:hi], f.failures[lo:hi], residual[lo:hi]
	kernel.Blend(d, eta[lo:hi], f.shift[lo:hi], 1, 1, 0)
	kernel.Exp(ratios, d)
	for i, w := range f.Weights[lo:hi] {
		y, mu, excess := counts[i], ratios[i], ratios[i]
		if w == 0 { // its mean may have overflowed
			ratios[i] = 0
			continue
		}
		if y > 0 {
			mu, excess = y*mu, y*(mu-1)
			if math.Abs(d[i]) < expm1Range {
				excess = y * math.Expm1(d[i])
			}
		}
		overMu, trials := 1/(mu+theta), y+theta
		successes[i], failures[i], ratios[i] = w*trials*(mu*overMu), w*trials*(theta*overMu), -w*theta*(excess*overMu)
		switch {
		case y == 0:
			first[i], firstWeight[i] = mu/theta, w
		case excess >= 0:
			first[i], second[i], firstWeight[i], secondWeight[i] = excess/trials, theta*(excess*overMu)/y, w, -w*y
		default:
			first[i], second[i], firstWeight[i], secondWeight[i] = -excess*overMu, -theta*(excess/trials)/mu, -w, w*y
		}
	}
	if !(kernel.Sum(first)+kernel.Sum(second) <= math.MaxFloat64) {
		return math.Inf(1)
	}
	kernel.Log1p(first, first)
	kernel.Log1p(second, second)
	return max(0, theta*kernel.Dot(firstWeight, first)+kernel.Dot(secondWeight, second))
}

// Hessian implements Loss.
func (f *NegativeBinomial) Hessian(spare []float64) Hessian {
	diagonal := slices.Grow(spare[:0], len(f.y))[:len(f.y)]
	for i, successes := range f.successes {
		if diagonal[i] = 0; successes > 0 {
			diagonal[i] = successes * (f.failures[i] / (successes + f.failures[i]))
		}
	}
	return Hessian{Factor: 1, Diagonal: diagonal}
}

// Gap implements Dual, as for a binomial count.
func (f *NegativeBinomial) Gap(residual, dual []float64) float64 {
	return f.sum(len(dual), func(lo, hi int) (gap float64) {
		for i := lo; i < hi; i++ {
			change := residual[i] - dual[i]
			gap += divergence(f.successes[i], change, f.Weights[i]) + divergence(f.failures[i], -change, f.Weights[i])
		}
		return gap
	})
}

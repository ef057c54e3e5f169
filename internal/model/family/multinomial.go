package family

import (
	"fmt"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
)

// multinomial is logistic regression on the classes 0, 1, 2 and so on.
type multinomial struct {
	independentRows
	unitDispersion
	classified
	groupClasses bool
}

func (multinomial) Traits() Traits {
	return Traits{
		Name:         "multinomial",
		Target:       Classes,
		Columns:      nil, // one offset for all classes would have no effect
		Settings:     []setting.Setting{setting.GroupClasses},
		Intercept:    true,
		LeastSquares: false,
		Separation:   SeparatesFully,
		Measures:     []Measure{Deviance, Misclassification, MSE, MAE},
		HeldOut:      []Measure{Deviance, Misclassification},
		Title:        "Multinomial regression",
		Mean:         "probability",
		Ratio:        "",
		Variation:    "deviance",
		Diagnostics:  Confusion,
		Advice:       "",
	}
}

func (multinomial) with(_ Family, p Parameters) (Family, error) {
	return multinomial{groupClasses: p.GroupClasses}, nil
}

func (f multinomial) Parameters() Parameters { return Parameters{GroupClasses: f.groupClasses} }

// maxClasses stops a continuous response from being taken for classes.
const maxClasses = 1000

func (f multinomial) Check(r *Response) (outputs int, err error) {
	isClass := func(y float64) bool { return y >= 0 && y < math.MaxInt32 && y == math.Floor(y) }
	if err := r.require(f, fmt.Sprint("class numbers from 0 to ", maxClasses-1), isClass); err != nil {
		return 0, err
	}
	classes := int(slices.Max(r.Y)) + 1
	if classes > maxClasses {
		return 0, message.BadData(setting.Y, -1, -1, "%d classes are beyond the limit of %d", classes, maxClasses)
	}
	return classes, nil
}

func (multinomial) Pose(r *Response, how Setup) Posed {
	return Posed{Loss: NewMultinomial(r.Y, how.Outputs, r.sample(how.Team)), Negligible: negligibleLogLoss}
}

// Identify makes the values sum to 0, since a constant added to all changes no probability.
func (multinomial) Identify(values []float64) {
	mean := matrix.Mean(values, nil)
	for k := range values {
		values[k] -= mean
	}
}

func (multinomial) InverseLink(values []float64, outputs int) {
	for row := range slices.Chunk(values, outputs) {
		kernel.Affine(row, row, slices.Max(row), 1)
		kernel.Exp(row, row)
		kernel.Affine(row, row, 0, 1/kernel.Sum(row))
	}
}

func (f multinomial) Deviance(r *Response, outputs int) Scorer { return classDeviance(f, r, outputs) }

// Multinomial is the loss log(sum_k exp(eta_k)) - eta_y, with one output for each class.
type Multinomial struct {
	Sample
	classes       int
	y             []float64
	probabilities []float64 // stacked
}

// NewMultinomial returns the loss for the class numbers y.
func NewMultinomial(y []float64, classes int, sample Sample) *Multinomial {
	return &Multinomial{Sample: sample.filled(len(y)), classes: classes, y: y, probabilities: make([]float64, classes*len(y))}
}

// Outputs implements Loss.
func (f *Multinomial) Outputs() int { return f.classes }

// Start implements Loss. Only differences of intercepts matter, so the last
// class has none.
func (f *Multinomial) Start() []float64 {
	shares := make([]float64, f.classes)
	for i, w := range f.Weights {
		shares[int(f.y[i])] += w
	}
	start := make([]float64, f.classes-1)
	for k := range start {
		start[k] = math.Log(shares[k] / shares[f.classes-1])
	}
	return start
}

// Evaluate implements Loss.
func (f *Multinomial) Evaluate(eta, residual []float64) float64 {
	n, p := len(f.y), f.probabilities
	return f.sum(n, func(lo, hi int) (loss float64) {
		var tops [chunkRows]float64
		top := tops[:copy(tops[:], eta[lo:hi])]
		for k := 1; k < f.classes; k++ {
			for i := range top {
				top[i] = max(top[i], eta[k*n+lo+i])
			}
		}
		for k := range f.classes {
			run := p[k*n+lo : k*n+hi]
			copy(run, eta[k*n+lo:])
			kernel.Axpy(-1, top, run)
			kernel.Exp(run, run)
		}
		for i := lo; i < hi; i++ {
			w, observed := f.Weights[i], int(f.y[i])*n+i
			var others float64 // summed apart, to stay accurate when the observed class has nearly all
			for at := i; at < len(p); at += n {
				if at != observed {
					others += p[at]
				}
			}
			total := others + p[observed]
			loss += w * (math.Log1p(p[observed]-1+others) + (top[i-lo] - eta[observed]))
			for at := i; at < len(p); at += n {
				p[at] /= total
				residual[at] = -w * p[at]
			}
			residual[observed] = w * others / total
		}
		return loss
	})
}

// Hessian implements Loss. Each row has the block w (diag(p) - pp'), which is
// at most 2 w diag(p (1 - p)).
func (f *Multinomial) Hessian([]float64) Hessian {
	n, p := len(f.y), slices.Clone(f.probabilities)
	bound, likeliest := make([]float64, len(p)), make([]int, n)
	for i := range likeliest {
		likeliest[i] = i
		for at := i; at < len(p); at += n {
			if bound[at] = 2 * f.Weights[i] * p[at] * max(1-p[at], 1e-16); p[at] > p[likeliest[i]] {
				likeliest[i] = at
			}
		}
	}
	return Hessian{Factor: 1, Diagonal: bound, Product: func(v []float64) {
		// Measuring v from the likeliest class keeps v - mean from cancelling.
		origin, mean := make([]float64, n), make([]float64, n)
		for i, at := range likeliest {
			origin[i] = v[at]
		}
		for at := 0; at < len(p); at += n {
			kernel.Axpy(-1, origin, v[at:at+n])
			kernel.MulAxpy(1, p[at:at+n], v[at:at+n], mean)
		}
		for at := 0; at < len(p); at += n {
			run := v[at : at+n]
			kernel.Axpy(-1, mean, run)
			kernel.Mul(run, run, p[at:at+n])
			kernel.Mul(run, run, f.Weights)
		}
	}}
}

// Gap implements Dual: it is the divergence of y - theta/w from the fitted
// probabilities. Each row of theta must sum to 0 over the classes, as those of
// the residual and of the Hessian's products do.
func (f *Multinomial) Gap(residual, theta []float64) float64 {
	n := len(f.y)
	return f.sum(n, func(lo, hi int) (gap float64) {
		for k := range f.classes {
			for i := lo; i < hi; i++ {
				gap += divergence(f.Weights[i]*f.probabilities[k*n+i], residual[k*n+i]-theta[k*n+i], f.Weights[i])
			}
		}
		return gap
	})
}

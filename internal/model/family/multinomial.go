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
		Unsummable:   "",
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

// Pose leaves out the classes with no rows, whose intercepts would be minus infinity.
func (multinomial) Pose(r *Response, how Setup) Posed {
	posed, y, outputs := Posed{Negligible: negligibleLogLoss}, r.Y, how.Outputs
	if classes := present(r.ClassCounts(outputs)); len(classes) < outputs && how.Intercept {
		posed.Present, y, outputs = classes, make([]float64, len(y)), len(classes)
		for _, i := range r.Weighted() {
			y[i] = float64(slices.Index(classes, int(r.Y[i])))
		}
	}
	posed.Loss = NewMultinomial(y, outputs, r.sample(how.Team))
	return posed
}

// foldScorer skips the rows of a class that no other fold has. They would add the
// same miss at every lambda, and so only inflate the standard error.
func (multinomial) foldScorer(f Family, all *Response, held []int, outputs int, m Measure) FoldScorer {
	trained := all.Without(held).ClassCounts(outputs)
	held = slices.DeleteFunc(slices.Clone(held), func(i int) bool { return trained[int(all.Y[i])] == 0 })
	if len(held) == 0 {
		return FoldScorer{Unscored: message.New("a score needs a row whose class is in other folds too")}
	}
	return independentRows{}.foldScorer(f, all, held, outputs, m)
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
		var cells [4][ChunkRows]float64
		top, others, own, scale := cells[0][:hi-lo], cells[1][:hi-lo], cells[2][:hi-lo], cells[3][:hi-lo]
		weights := f.Weights[lo:hi]
		copy(top, eta[lo:])
		for k := 1; k < f.classes; k++ {
			for i, v := range eta[k*n+lo:][:len(top)] {
				top[i] = max(top[i], v)
			}
		}
		for k := range f.classes {
			run := p[k*n+lo : k*n+hi]
			kernel.Blend(run, eta[k*n+lo:k*n+hi], top, 1, -1, 0)
			kernel.Exp(run, run)
		}
		// The other classes are summed apart, to stay accurate when the observed one has nearly all.
		for i := range own {
			at := int(f.y[lo+i])*n + lo + i
			own[i], p[at] = p[at], 0
			loss += weights[i] * (top[i] - eta[at])
		}
		for k := range f.classes {
			kernel.Axpy(1, p[k*n+lo:k*n+hi], others)
		}
		excess := top // of the sum over 1
		for i := range own {
			excess[i], scale[i] = max(0, own[i]-1+others[i]), 1/(own[i]+others[i])
		}
		kernel.Log1p(excess, excess)
		loss += kernel.Dot(weights, excess)
		kernel.Affine(top, weights, 0, -1)
		for k := range f.classes {
			run := p[k*n+lo : k*n+hi]
			kernel.Mul(run, run, scale)
			kernel.Mul(residual[k*n+lo:], run, top)
		}
		for i := range own {
			at := int(f.y[lo+i])*n + lo + i
			p[at], residual[at] = own[i]*scale[i], weights[i]*others[i]*scale[i]
		}
		return loss
	})
}

// Hessian implements Loss. Each row has the block w (diag(p) - pp'), which is
// at most 2 w diag(p (1 - p)).
func (f *Multinomial) Hessian(spare []float64) Hessian {
	const leastOthers = 1e-16 // what 1 - p may have lost to rounding
	n, size := len(f.y), len(f.probabilities)
	memory := slices.Grow(spare[:0], 2*size)[:2*size]
	bound, p, likeliest := memory[:size], memory[size:], make([]int32, n)
	f.Team.Chunks(n, ChunkRows, func(_, lo, hi int) {
		for at := 0; at < size; at += n {
			run, part := p[at+lo:at+hi], bound[at+lo:at+hi]
			copy(run, f.probabilities[at+lo:])
			kernel.Blend(part, run, run, -2, 0, 2)
			for i, probability := range run {
				if probability > 0.5 { // only such a class can cancel
					likeliest[lo+i], part[i] = int32(at/n), max(part[i], 2*leastOthers)
				}
			}
			kernel.Mul(part, part, run)
			kernel.Mul(part, part, f.Weights[lo:hi])
		}
	})
	return Hessian{Factor: 1, Diagonal: bound, Product: func(v []float64) {
		f.Team.Chunks(n, productRows, func(_, lo, hi int) {
			// Measuring v from the likeliest class keeps v - mean from cancelling.
			var cells [2][productRows]float64
			origin, mean := cells[0][:hi-lo], cells[1][:hi-lo]
			for i, class := range likeliest[lo:hi] {
				origin[i] = v[int(class)*n+lo+i]
			}
			for at := 0; at < size; at += n {
				kernel.Axpy(-1, origin, v[at+lo:at+hi])
				kernel.MulAxpy(1, p[at+lo:at+hi], v[at+lo:at+hi], mean)
			}
			for at := 0; at < size; at += n {
				run := v[at+lo : at+hi]
				kernel.Axpy(-1, mean, run)
				kernel.Mul(run, run, p[at+lo:at+hi])
				kernel.Mul(run, run, f.Weights[lo:hi])
			}
		})
	}}
}

// productRows of every class stay in the L2 cache between the passes of a product.
const productRows = 640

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

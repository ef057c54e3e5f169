package pursuit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/solver/descent"
)

// A face is a support S with signs s. While they hold, the lasso's solution and
// residual are linear in the penalty:
//
//	x = fit - mu slope,    b - A x = rest + mu dual,
//
// where fit and rest are those of least squares on S, slope = (A_S'A_S)^-1 s and
// dual = A_S slope. As rest is orthogonal to dual, one square root gives the mu
// at which the residual's norm is Sigma.
type face struct {
	support     []int
	signs       []float64
	columns     products
	solve       func(v []float64)
	fit, rest   []float64
	slope, dual []float64
}

// finish solves the problem on the face of x, which minimizes the lasso at mu.
// Where the dual vector shows that face to be wrong, it tries a few neighbours.
// It returns the penalty to aim for, and whether the face can meet the constraint.
func (s *search) finish(x []float64, mu float64) (target float64, near bool, err error) {
	const maxFaces = 6
	signs := make([]float64, s.cols)
	for _, j := range vector.Support(x) {
		signs[j] = math.Copysign(1, x[j])
	}
	for attempt := range maxFaces {
		f := s.newFace(signs)
		if f == nil {
			return target, true, nil
		}
		least := vector.Norm(f.rest)
		if !(least <= s.Sigma+s.Tolerance*s.size/2) {
			if s.orthogonal(f.rest) {
				err = &InconsistentError{Residual: least, Sigma: s.Sigma}
			}
			return target, attempt > 0, err
		}
		f.findDual()
		end := math.Sqrt(max(s.Sigma-least, 0)*(s.Sigma+least)) / vector.Norm(f.dual)
		if !vector.Finite(end) {
			break
		}
		if attempt == 0 {
			target = end
		}
		if changed := s.tryFace(f, signs, end, mu); !changed || s.best.Converged || s.ended() {
			break
		}
	}
	return target, true, nil
}

// newFace fits least squares, or returns nil if the columns are too many to be independent.
func (s *search) newFace(signs []float64) *face {
	f := &face{support: vector.Support(signs), rest: slices.Clone(s.b), dual: make([]float64, s.rows)}
	if len(f.support) > s.rows {
		return nil
	}
	for _, j := range f.support {
		f.signs = append(f.signs, signs[j])
	}
	f.columns, f.solve = s.restrict(f.support)
	f.fit = f.project(f.rest, make([]float64, len(f.support)))
	return f
}

func (f *face) findDual() {
	f.slope = f.project(f.dual, f.signs)
	vector.Scale(f.slope, -1, f.slope)
}

// project takes from v the combination of the columns that leaves A_S'v = want,
// and returns its weights. Repeats win back what the normal equations lose.
func (f *face) project(v, want []float64) []float64 {
	weights, step, change := make([]float64, len(want)), make([]float64, len(want)), make([]float64, len(v))
	for range 5 {
		f.columns.correlate(step, v)
		kernel.Axpy(-1, want, step)
		f.solve(step)
		f.columns.multiply(change, step)
		kernel.Axpy(1, step, weights)
		if kernel.Axpy(-1, change, v); !(vector.Norm(change) > 1e-6*vector.Norm(v)) {
			break
		}
	}
	return weights
}

// tryFace considers the point of f at penalty end. Its dual vector is the residual
// over the penalty: at end, or at mu if Sigma is too small to matter to the gap.
// Then it mends signs: columns that the dual vector violates enter, and those of
// the wrong sign leave. It reports whether any did.
func (s *search) tryFace(f *face, signs []float64, end, mu float64) (changed bool) {
	x, y := make([]float64, s.cols), make([]float64, s.rows)
	negligible := min(1e-13, s.Tolerance/10) * s.size
	for i, j := range f.support {
		if v := f.fit[i] - end*f.slope[i]; math.Abs(v)*s.norm(j) > negligible {
			x[j] = v
		}
	}
	if end > 0 && s.Sigma*vector.Norm(f.dual) > s.Tolerance/2*floats.Norm(x, 1) {
		mu = end
	}
	vector.AddScaled(y, f.dual, 1/mu, f.rest)
	for j, pull := range s.consider(x, y, 1) {
		if signs[j] == 0 && math.Abs(pull) > 1+s.Tolerance/2 {
			signs[j], changed = math.Copysign(1, pull), true
		} else if x[j]*signs[j] < 0 {
			signs[j], changed = 0, true
		}
	}
	return changed
}

// iterativeSolver solves the normal equations of some columns by conjugate gradients.
func (p *problem) iterativeSolver(columns products) func(v []float64) {
	normal := descent.Normal(columns.multiply, columns.correlate, p.rows)
	return func(v []float64) {
		cg := descent.NewCG(normal, nil, v)
		cg.Solve(1e-8*vector.Norm(v), 1000, p.ended)
		copy(v, cg.X)
	}
}

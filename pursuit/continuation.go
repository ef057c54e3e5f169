package pursuit

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/riata-solver/riata/internal/descent"
	"github.com/riata-solver/riata/internal/kernel"
)

// A system is A, held as a matrix or as an operator.
type system interface {
	products
	// norm returns the norm of column j, or an estimate.
	norm(j int) float64
	// restrict returns the listed columns, and a function that overwrites v with
	// the solution of their normal equations.
	restrict(support []int) (products, func(v []float64))
}

type products interface {
	// multiply sets dst to A x, and correlate to A'r.
	multiply(dst, x []float64)
	correlate(dst, r []float64)
}

// A lasso minimizes |A x - b|^2/2 + mu |x|_1, going on from its last solution.
// The optimality conditions need only hold to accuracy times mu. It reports
// whether another call can be of use.
type lasso func(mu, accuracy float64) (x []float64, more bool)

// A search solves lassos of falling penalty, and tries to finish from each.
type search struct {
	*problem
	system
	best   *Result
	stages []Stage
}

const (
	stageRatio = 0.2
	maxStages  = 60
)

func (p *problem) newSearch(a system) *search {
	s := &search{problem: p, system: a, stages: []Stage{}}
	s.consider(make([]float64, p.cols), make([]float64, p.rows))
	return s
}

// run returns the best result that the lasso leads to.
func (s *search) run(minimize lasso) (*Result, error) {
	pull := make([]float64, s.cols)
	s.correlate(pull, s.b)
	if !s.best.Converged && s.orthogonal(s.b) {
		return nil, &InconsistentError{Residual: s.size, Sigma: s.Sigma}
	}
	mu, accuracy, pace := stageRatio*descent.MaxAbs(pull), 0.05, pacer{limit: stageRatio}
	for more := true; more && !s.best.Converged && !s.ended() && len(s.stages) < maxStages; {
		var x []float64
		x, more = minimize(mu, accuracy)
		r := s.residual(x)
		s.stages = append(s.stages, Stage{Penalty: mu, Norm: floats.Norm(x, 1), Residual: descent.Norm(r), NonZeros: len(nonZeros(x))})
		target, near, err := s.finish(x, mu)
		if err != nil {
			return nil, err
		}
		if !s.best.Converged {
			s.consider(x, r)
		}
		if near {
			accuracy /= 10
		}
		mu = pace.toward(mu, target)
	}
	s.best.Stages = s.stages
	return s.best, nil
}

// A pacer bounds the ratio of successive penalties. It tightens the bound at
// each change of direction, so the search for Sigma's penalty cannot cycle.
type pacer struct {
	limit  float64
	rising bool
}

func (p *pacer) toward(mu, target float64) float64 {
	if p.rising != (target > mu) {
		p.limit, p.rising = math.Pow(p.limit, 0.7), !p.rising
	}
	return min(max(target, mu*p.limit), mu/p.limit)
}

func (s *search) residual(x []float64) []float64 {
	r := make([]float64, s.rows)
	s.multiply(r, x)
	return floats.SubTo(r, s.b, r)
}

// consider certifies x by the multiple of y that is dual feasible, and keeps it
// if it is the best so far. It returns A'y.
func (s *search) consider(x, y []float64) []float64 {
	r := &Result{X: slices.Clone(x), Dual: make([]float64, s.rows), Sigma: s.Sigma,
		Norm: floats.Norm(x, 1), Residual: descent.Norm(s.residual(x)), NonZeros: len(nonZeros(x))}
	pull := make([]float64, s.cols)
	if descent.MaxAbs(y) > 0 {
		s.correlate(pull, y)
	}
	if largest := descent.MaxAbs(pull); largest > 0 {
		descent.Scale(r.Dual, 1/largest, y)
	}
	if r.Norm > 0 {
		r.Gap = max(1-(kernel.Dot(s.b, r.Dual)-s.Sigma*descent.Norm(r.Dual))/r.Norm, 0)
	}
	r.Converged = s.shortfall(r) <= s.Tolerance
	if s.best == nil || s.shortfall(r) < s.shortfall(s.best) {
		s.best = r
	}
	return pull
}

// shortfall is the least tolerance that r meets.
func (s *search) shortfall(r *Result) float64 {
	return max(r.Gap, (r.Residual-s.Sigma)/cmp.Or(s.size, 1))
}

// orthogonal reports whether r is at right angles to every column, to rounding.
func (s *search) orthogonal(r []float64) bool {
	pull, noise := make([]float64, s.cols), 1e-13*descent.Norm(r)
	s.correlate(pull, r)
	for j, c := range pull {
		if !(math.Abs(c) <= noise*s.norm(j)) {
			return false
		}
	}
	return true
}

func nonZeros(x []float64) (index []int) {
	for j, v := range x {
		if v != 0 {
			index = append(index, j)
		}
	}
	return index
}

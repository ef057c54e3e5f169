package pursuit

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
)

// A system is A, held as a matrix or as an operator.
type system interface {
	// multiply sets dst to A x.
	multiply(dst, x []float64)
	// peaks returns A'r. Entries below both the level and the largest may be estimates.
	peaks(r []float64, level float64) []float64
	// norm returns the norm of column j, or an estimate.
	norm(j int) float64
	// restrict returns the listed columns, and a function that overwrites v with
	// the solution of their normal equations.
	restrict(support []int) (products, func(v []float64))
}

// products are those of some columns.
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
}

const (
	stageRatio = 0.2
	maxStages  = 60
)

func (p *problem) newSearch(a system) *search {
	s := &search{problem: p, system: a}
	s.consider(make([]float64, p.cols), make([]float64, p.rows), 0)
	return s
}

// run returns the best result that the lasso leads to.
func (s *search) run(minimize lasso) (*Result, error) {
	pull, stages := s.peaks(s.b, math.Inf(1)), []Stage{}
	if !s.best.Converged && s.orthogonal(s.b) {
		return nil, &InconsistentError{Residual: s.size, Sigma: s.Sigma}
	}
	mu, accuracy, pace := stageRatio*vector.MaxAbs(pull), 0.05, pacer{limit: stageRatio}
	for more := true; more && !s.best.Converged && !s.ended() && len(stages) < maxStages; {
		var x []float64
		x, more = minimize(mu, accuracy)
		r := s.residual(x)
		stages = append(stages, Stage{Lambda: mu, Norm: floats.Norm(x, 1), Residual: vector.Norm(r), NonZeros: len(vector.Support(x))})
		target, near, err := s.finish(x, mu)
		if err != nil {
			return nil, err
		}
		if !s.best.Converged {
			s.consider(x, r, math.Inf(1))
		}
		if near {
			accuracy /= 10
		}
		mu = pace.toward(mu, target)
	}
	s.best.Stages = stages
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
	vector.SubtractFrom(r, s.b)
	return r
}

// consider certifies x by the multiple of y that is dual feasible, and keeps it
// if it is the best so far. It returns the peaks of A'y.
func (s *search) consider(x, y []float64, level float64) []float64 {
	r := &Result{X: slices.Clone(x), Dual: make([]float64, s.rows),
		Norm: floats.Norm(x, 1), Residual: vector.Norm(s.residual(x)), NonZeros: len(vector.Support(x))}
	var pull []float64
	if vector.MaxAbs(y) > 0 {
		pull = s.peaks(y, level)
	}
	if largest := vector.MaxAbs(pull); largest > 0 {
		vector.Scale(r.Dual, 1/largest, y)
	}
	if r.Norm > 0 {
		r.Gap = max(1-(kernel.Dot(s.b, r.Dual)-s.Sigma*vector.Norm(r.Dual))/r.Norm, 0)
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
	noise := 1e-13 * vector.Norm(r)
	for j, c := range s.peaks(r, math.Inf(1)) {
		if !(math.Abs(c) <= noise*s.norm(j)) {
			return false
		}
	}
	return true
}

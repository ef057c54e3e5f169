package pursuit

import (
	"fmt"
	"math"

	"github.com/riata-solver/riata/internal/arithmetic/linalg"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/penalty"
	"github.com/riata-solver/riata/internal/solver/classic"
	"github.com/riata-solver/riata/internal/solver/engine"
)

// solveMatrix tries the fast lasso solver, and if that falls short, the sure one.
func (p *problem) solveMatrix(m *matrix.Matrix) (*Result, error) {
	team := parallel.NewTeam(p.Threads)
	defer team.Close()
	view, err := matrix.NewView(team, matrix.NewSource(m), matrix.Standardization{})
	if err != nil {
		return nil, fmt.Errorf("the matrix, %w", err)
	}
	a := &explicit{problem: p, view: view}
	s := p.newSearch(a)
	r, err := s.run(a.screened())
	if err == nil && !r.Converged && !p.ended() {
		return s.run(a.homotopy())
	}
	return r, err
}

// stored is some columns of a matrix.
type stored struct {
	view    *matrix.View
	columns []matrix.Column
}

func (s stored) multiply(dst, x []float64)  { s.view.Combine(s.columns, x, dst) }
func (s stored) correlate(dst, r []float64) { s.view.Dots(s.columns, r, dst) }

// explicit is the system of a matrix.
type explicit struct {
	*problem
	view *matrix.View
}

func (a *explicit) pick(support []int) stored { return stored{a.view, a.view.Columns(support)} }

func (a *explicit) multiply(dst, x []float64) {
	support := vector.Support(x)
	values := make([]float64, len(support))
	for i, j := range support {
		values[i] = x[j]
	}
	a.pick(support).multiply(dst, values)
}

// peaks scans the view's compact copy, and reads only the columns left in doubt.
func (a *explicit) peaks(r []float64, level float64) []float64 {
	pull, slack := make([]float64, a.cols), make([]float64, a.cols)
	a.view.Scan(r, nil, pull, slack)
	var least float64
	for j, c := range pull {
		least = max(least, math.Abs(c)-slack[j])
	}
	var doubtful []int
	for j, c := range pull {
		if slack[j] > 0 && math.Abs(c)+slack[j] >= min(least, level) {
			doubtful = append(doubtful, j)
		}
	}
	exact := slack[:len(doubtful)]
	a.pick(doubtful).correlate(exact, r)
	for i, j := range doubtful {
		pull[j] = exact[i]
	}
	return pull
}

func (a *explicit) norm(j int) float64 { return a.view.Deviation[j] * math.Sqrt(float64(a.rows)) }

// restrict factors the columns' Gram matrix, unless that would take too much memory.
func (a *explicit) restrict(support []int) (products, func([]float64)) {
	const maxFactor = 6000
	part := a.pick(support)
	var gram [][]float64
	if len(support) <= maxFactor {
		gram = a.view.GramUntil(part.columns, a.ended)
	}
	if gram == nil {
		return part, a.iterativeSolver(part)
	}
	var factor linalg.Cholesky
	factor.Append(a.view.Team, len(support), func(i int, row []float64) { vector.Scale(row, float64(a.rows), gram[i][:i+1]) })
	return part, func(v []float64) { factor.Solve(nil, v, math.Inf(1)) }
}

// screened returns the default lasso solver, which takes many knots in a stride.
func (a *explicit) screened() lasso {
	problem := &engine.Problem{X: a.view, Loss: family.NewGaussian(a.b, 1, nil), Penalty: penalty.ElasticNet{Alpha: 1}}
	solver, err := engine.New(a.ctx, problem, engine.Settings{Tolerance: 1e-6, MaxIterations: 5000, Deadline: a.deadline})
	return func(mu, _ float64) ([]float64, bool) {
		x := make([]float64, a.cols)
		if err != nil {
			return x, false
		}
		r, err := solver.Solve(a.ctx, mu/float64(a.rows))
		for i, j := range r.Columns {
			x[j] = r.Values[i]
		}
		return x, err == nil && r.Converged
	}
}

// homotopy returns a lasso that follows the exact path, knot by knot. It is slower,
// but holds at penalties so small that rounding hides the lasso's gap.
func (a *explicit) homotopy() lasso {
	settings := classic.Settings{Deadline: a.deadline, MaxIterations: 20*min(a.rows, a.cols) + 100}
	solver := classic.NewSolver(classic.NewProblem(a.view, a.b, nil, 1), classic.Find("lars"), settings)
	return func(mu, _ float64) ([]float64, bool) {
		r, err := solver.Solve(a.ctx, mu/float64(a.rows), nil)
		return r.Coefficients, err == nil && r.Status != classic.IterationLimit
	}
}

package pursuit

import (
	"fmt"
	"math"

	"github.com/riata-solver/riata/internal/classic"
	"github.com/riata-solver/riata/internal/linalg"
	"github.com/riata-solver/riata/internal/matrix"
	"github.com/riata-solver/riata/internal/parallel"
)

func (p *problem) solveMatrix(m *matrix.Matrix) (*Result, error) {
	team := parallel.NewTeam(p.Threads)
	defer team.Close()
	view, err := matrix.NewView(team, matrix.NewSource(m), matrix.Standardization{})
	if err != nil {
		return nil, fmt.Errorf("the matrix, %w", err)
	}
	a := &explicit{problem: p, stored: stored{view, view.AllColumns()}}
	return p.newSearch(a).run(a.homotopy())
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
	stored
}

func (a *explicit) norm(j int) float64 { return a.view.Deviation[j] * math.Sqrt(float64(a.rows)) }

// restrict factors the columns' Gram matrix, unless that would take too much memory.
func (a *explicit) restrict(support []int) (products, func([]float64)) {
	const maxFactor, block = 6000, 96
	part := stored{a.view, matrix.Pick(a.columns, support, nil)}
	if len(support) > maxFactor {
		return part, a.iterativeSolver(part)
	}
	var factor linalg.Cholesky
	width := min(block, len(support))
	vectors, gram := matrix.Vectors(width, a.rows), matrix.Vectors(len(support), width)
	for lo := 0; lo < len(support); lo += block {
		hi := min(lo+block, len(support))
		for i := lo; i < hi; i++ {
			part.columns[i].Expand(vectors[i-lo])
		}
		a.view.Cross(part.columns[:hi], vectors[:hi-lo], gram, 0)
		factor.Append(a.view.Team, hi-lo, func(i int, row []float64) {
			for k := range row {
				row[k] = gram[k][i-lo]
			}
		})
	}
	return part, func(v []float64) { factor.Solve(v, math.Inf(1)) }
}

// homotopy returns a lasso that follows the exact path, knot by knot.
func (a *explicit) homotopy() lasso {
	settings := classic.Settings{Deadline: a.deadline, MaxIterations: 20*min(a.rows, a.cols) + 100}
	solver := classic.NewSolver(classic.NewProblem(a.view, a.b, nil, 1), classic.Find("lars"), settings)
	return func(mu, _ float64) ([]float64, bool) {
		r, err := solver.Solve(a.ctx, mu/float64(a.rows), nil)
		return r.Coefficients, err == nil && r.Status != classic.IterationLimit
	}
}

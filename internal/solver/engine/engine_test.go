package engine

// The public API reaches most of the engine, and internal/conformance tests it
// there. These tests are for states that only large problems reach that way.

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/penalty"
	"github.com/riata-solver/riata/internal/solver/engine/subproblem"
)

// A fixture is a problem with correlated columns that all carry some signal.
type fixture struct {
	Problem
	x     [][]float64
	y     []float64
	alpha float64
}

func newFixture(t *testing.T, rows, cols int, logistic bool, alpha float64) *fixture {
	random := rand.New(rand.NewPCG(uint64(rows), uint64(cols)))
	f, cells := &fixture{y: make([]float64, rows), alpha: alpha}, make([]float64, rows*cols)
	for j := range cols {
		column, effect := cells[j*rows:][:rows], random.NormFloat64()*2/math.Sqrt(float64(cols))
		for i := range column {
			if column[i] = random.ExpFloat64() - 1; j > 0 {
				column[i] += 0.8 * f.x[j-1][i]
			}
			f.y[i] += effect * column[i]
		}
		f.x = append(f.x, column)
	}
	for i := range f.y {
		if f.y[i] += 2 * random.NormFloat64(); logistic {
			f.y[i] = max(0, math.Copysign(1, f.y[i]-1))
		}
	}
	view, err := matrix.NewView(nil, matrix.NewSource(matrix.NewStrided(rows, cols, matrix.ColumnMajor, rows, cells)), matrix.Standardization{})
	if err != nil {
		t.Fatal(err)
	}
	f.Problem = Problem{X: view, Loss: family.NewGaussian(f.y, 1, nil), Penalty: penalty.ElasticNet{Alpha: alpha}}
	if logistic {
		f.Loss, f.Intercept = family.NewBinomial(f.y, family.Sample{}), true
	}
	return f
}

// violation checks the optimality conditions with plain loops.
func (f *fixture) violation(point Point, lambda float64) (worst float64) {
	b, residual := make([]float64, len(f.x)), make([]float64, len(f.y))
	for k, j := range point.Columns {
		b[j] = point.Values[k]
	}
	for i, y := range f.y {
		fitted := point.Intercepts[0]
		for j, column := range f.x {
			fitted += b[j] * column[i]
		}
		if f.Intercept {
			fitted = 1 / (1 + math.Exp(-fitted))
		}
		residual[i] = (y - fitted) / float64(len(f.y))
	}
	for j, column := range f.x {
		g := -lambda * (1 - f.alpha) * b[j]
		for i, r := range residual {
			g += r * column[i]
		}
		if b[j] == 0 {
			worst = max(worst, math.Abs(g)-lambda*f.alpha)
		} else {
			worst = max(worst, math.Abs(g-math.Copysign(lambda*f.alpha, b[j])))
		}
	}
	return worst
}

func (f *fixture) solver(t *testing.T) *Solver {
	s, err := New(t.Context(), &f.Problem, Settings{Tolerance: 1e-9, method: subproblem.FactorActiveSet})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestAFactorWithoutAGramMatrixReachesTheOptimum(t *testing.T) {
	for _, f := range []*fixture{newFixture(t, 400, 250, false, 1), newFixture(t, 400, 250, false, 0.7), newFixture(t, 500, 250, true, 1)} {
		s, alone := f.solver(t), 0
		for lambda := s.LambdaMax(); lambda > 1e-3*s.LambdaMax(); lambda *= 0.8 {
			result, _ := s.Solve(t.Context(), lambda)
			if violation := f.violation(result.Point, lambda); !result.Converged || !(violation <= 1e-8) {
				t.Fatalf("lambda %v: gap %v, violation %v", lambda, result.Gap, violation)
			}
			if result.Method == subproblem.FactorActiveSet {
				alone++
			}
		}
		if alone < 5 {
			t.Fatalf("the factor stood alone at only %d lambdas", alone)
		}
	}
}

// A wrong intercept moves the dual point furthest from the residual, which is
// what the bound on its products with the columns must cover.
func TestTheGapWithoutAPassIsFeasibleAndBoundsTheExcess(t *testing.T) {
	for _, alpha := range []float64{1, 0.7} {
		s := newFixture(t, 120, 30, true, alpha).solver(t)
		best, _ := s.Solve(t.Context(), s.LambdaMax()/20)
		exact := make([]float64, s.at.set.Size())
		for shift := 0.1; shift > 1e-6; shift /= 3 {
			s.Load(Point{Intercepts: []float64{best.Intercepts[0] + shift}, Columns: best.Columns, Values: best.Values})
			gap, excess := s.certifier.dualityGap(math.Inf(1)), s.at.objective()-best.Loss-best.Penalty
			if !(gap >= excess && gap < 100*shift) {
				t.Fatalf("shift %v: the gap is %v, and the excess %v", shift, gap, excess)
			}
			s.problem.X.Dots(s.at.set.Columns, s.certifier.dual().Theta, exact)
			for i, u := range exact[1:] {
				if !(math.Abs(u) <= math.Abs(s.certifier.u[1+i])) {
					t.Fatalf("shift %v: a product of %v exceeds its bound %v", shift, u, s.certifier.u[1+i])
				}
			}
		}
	}
}

package engine

import (
	"math"
	"testing"
)

// A wrong intercept moves the dual point furthest from the residual, which is
// what the bound on its products with the columns must cover.
func TestTheGapWithoutAPassIsFeasibleAndBoundsTheExcess(t *testing.T) {
	for _, alpha := range []float64{1, 0.7} {
		f := recipe{rows: 120, cols: 30, neighbours: 0.8, logistic: true, ridge: 1 - alpha}.build(t, nil)
		s, _ := New(t.Context(), &f.Problem, Settings{Tolerance: 1e-9})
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

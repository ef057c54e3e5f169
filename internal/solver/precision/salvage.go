package precision

import (
	"math"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/linalg"
)

// salvage makes a fit of an ascent that was stopped by a limit. The regressions may
// then disagree so much that T must be shrunk towards its diagonal to be definite.
func (s *solver) salvage(goal float64) *Fit {
	t := s.primal()
	logDet, ok := s.logDet(t)
	for shrink := 1e-3; !ok; shrink = min(1, 2*shrink) {
		t.scale(1, 1-shrink)
		logDet, ok = s.logDet(t)
	}
	lower := s.dualValue()
	gap, _ := s.certify(t)
	if !(gap <= goal) {
		// The best multiple of T makes the terms other than log det sum to p.
		objective, _ := s.objective(t, logDet)
		size := float64(len(t))
		if math.IsInf(gap, 1) && objective+logDet > 0 {
			best := size / (objective + logDet)
			t.scale(best, best)
			logDet += size * math.Log(best)
			objective = size - logDet
		}
		gap = min(gap, math.Abs(objective-lower))
	}
	return s.fit(t, logDet, gap, gap <= goal)
}

func (t sparse) scale(diagonal, others float64) {
	for i, row := range t {
		for a, k := range row.index {
			if int(k) == i {
				row.value[a] *= diagonal
			} else {
				row.value[a] *= others
			}
		}
	}
}

// dualValue returns a lower bound on the objective, from W brought within its bounds.
// Until that is positive definite it is moved towards the cold start.
func (s *solver) dualValue() float64 {
	s.project(nil)
	t := s.feasibleShare()
	var factor linalg.Cholesky
	for _, share := range []float64{1, 0.9, 0.5, 0} {
		factor.Reset()
		factor.Append(s.team, len(s.S), func(i int, row []float64) {
			kernel.Blend(row, s.w.rows[i][:i+1], s.S[i][:i+1], share, (1-share)*(1-t), 0)
			row[i] = 1
		})
		if factor.FirstIndefinite() < 0 {
			return factor.LogDet() + float64(len(s.S))
		}
	}
	return math.Inf(-1)
}

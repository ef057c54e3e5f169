package subproblem

import (
	"math"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
)

// spikes are the principal components of the live columns that stand out from the
// rest, and are worth taking out of the Hessian.
type spikes struct {
	*data
	components *matrix.Components
	rank       int
	// level is about the largest variance that they leave.
	level float64
	// chosenAt is the number of columns when the rank was chosen.
	chosenAt int
}

// update follows the columns at the given positions. It looks for spikes anew
// once those have grown by enough to change them.
func (s *spikes) update(positions []int, productCost float64) {
	if s.components == nil {
		s.components = s.x.NewComponents()
	}
	growth, most := spikeGrowth, maxRank
	if s.x.Sparse() {
		growth, most = sparseSpikeGrowth, maxSparseRank
	}
	recent := float64(len(positions)) < growth*float64(s.chosenAt)
	if recent && s.rank == 0 {
		return
	}
	distinct := s.components.Follow(s.set.Columns, positions)
	if recent {
		s.components.Complete()
		return
	}
	s.chosenAt = len(positions)
	price := float64(len(positions)) / productCost // of a component, as a share of a step
	most = min(most, distinct, s.x.Rows/2, max(probeRank, int(1/price)))
	for count := min(most, max(probeRank, s.rank+s.rank/2)); count > 0; count = min(most, 2*count) {
		s.components.Refine(count)
		if more := s.chooseRank(distinct, price); !more || count == most || len(s.components.Variances) < count {
			break
		}
	}
	s.components.Truncate(s.rank)
}

// chooseRank minimizes the cost of a step times the number of steps, which goes as
// the root of the largest variance that is left. It reports whether components
// beyond those found may be spikes too.
func (s *spikes) chooseRank(columns int, price float64) (more bool) {
	variances, least := s.components.Variances, math.Inf(1)
	// Independent columns of variance 1 have components up to this (Marchenko and Pastur).
	edge := math.Pow(1+math.Sqrt(float64(columns)/float64(s.x.Rows)), 2)
	s.rank = 0
	for rank, variance := range variances {
		bulk := edge * max(1-kernel.Sum(variances[:rank])/float64(columns), leastRest)
		level := max(variance, bulk)
		cost := math.Sqrt(level) * (1 + price*float64(rank))
		if rank > 0 {
			cost *= deflationOverhead
		}
		if cost < least {
			s.rank, s.level, least = rank, level, cost
		}
		more = variance > spikeRatio*bulk && s.rank >= rank/2 && s.rank > 0
	}
	return more
}

// rest returns the share of a coefficient's curvature that the spikes leave. It
// stays at their level, or a coefficient that stops at a kink would leave a spike behind.
func (s *spikes) rest(i int, grouped bool) float64 {
	if s.rank == 0 {
		return 1
	}
	loadings, least := s.components.Loadings(&s.set.Columns[i]), s.level
	if grouped {
		least /= groupRestDivisor
	}
	return max(1-kernel.Dot(loadings, loadings), min(1, least))
}

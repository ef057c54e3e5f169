// Package screen watches the blocks outside the working set. It predicts which
// will enter at the next lambda, and proves that none that should has been missed.
package screen

import (
	"cmp"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/model/penalty"
	"github.com/riata-solver/riata/internal/solver/engine/effort"
	"github.com/riata-solver/riata/internal/solver/engine/workset"
)

// A Dual is the point at which the gradients of outside blocks are taken.
type Dual struct {
	Theta []float64
	// Version changes whenever Theta does.
	Version int
	// Scale is the size of the null model's residual, which rounding is relative to.
	Scale float64
}

// A Screen must be told of every change to the working set.
type Screen struct {
	layout    *workset.Layout
	set       *workset.Set
	budget    *effort.Budget
	excluded  []bool // by block: in the working set, or barred from it
	outsiders int

	bounds  bounds    // on minus the gradient
	earlier []float64 // the estimate at the lambda before
	last    scanState
	full    []fullScan // latest first

	// Scratch.
	skip             []bool
	doubtful, listed []int
	remainder        []float64
	tasks            []searchTask
}

// New starts with every block outside that can ever be non-zero.
func New(l *workset.Layout, set *workset.Set, budget *effort.Budget) *Screen {
	length := l.Outputs * l.X.Cols
	s := &Screen{layout: l, set: set, budget: budget, excluded: make([]bool, l.Blocks()), bounds: newBounds(length), earlier: make([]float64, length)}
	var coordinates []int
	for id := range s.excluded {
		var empty bool
		if l.Scalar() {
			empty = l.X.Scale[l.ColumnOf(id)] == 0
		} else {
			coordinates = l.AppendCoordinates(coordinates[:0], id)
			empty = len(coordinates) == 0
		}
		s.excluded[id] = empty || math.IsInf(l.Factor(id), 1)
		if !s.excluded[id] {
			s.outsiders++
		}
	}
	return s
}

// Outside reports whether a block is not in the working set, but may join it.
func (s *Screen) Outside(id int) bool { return !s.excluded[id] }

// Outsiders returns the number of such blocks.
func (s *Screen) Outsiders() int { return s.outsiders }

// Entered notes that blocks have joined the working set.
func (s *Screen) Entered(blocks []int) {
	for _, id := range blocks {
		s.excluded[id] = true
	}
	s.outsiders -= len(blocks)
}

// Left notes that blocks have left it.
func (s *Screen) Left(blocks []int) {
	for _, id := range blocks {
		s.excluded[id] = false
	}
	s.last.valid = s.last.valid && s.outsiders > 0 // with no outsiders there was no scan
	s.outsiders, s.last.partial = s.outsiders+len(blocks), false
}

// Violators returns the outside blocks that should not be zero. This is the
// check that makes screening safe. If limited, it may return only the strongest.
func (s *Screen) Violators(dual Dual, lambda float64, limited bool) []int {
	if s.outsiders == 0 {
		return nil
	}
	s.scan(dual, lambda)
	safe := search{Screen: s, safe: true}
	suspects := s.last.rescanned
	if s.last.lambda != lambda || !s.last.partial {
		candidates, _ := safe.find(lambda, 1, s.outsiders)
		suspects = ids(candidates)
	}
	doubtful := ids(safe.confirm(nil, suspects, lambda, 1))
	s.refine(dual, doubtful)
	violators := safe.confirm(nil, doubtful, lambda, 1)
	if limited {
		violators = s.strongest(violators, lambda)
	}
	return ids(violators)
}

// Entrants predicts the blocks that enter at a new lambda, whose fall is trend
// times the last. Between changes of the support a lasso's gradient is linear in
// lambda, so extending its last change is sharper than the strong rule. If there
// are any, it tries to return at least batch.
func (s *Screen) Entrants(dual Dual, lambda, trend float64, policy Policy, batch int) []int {
	s.scan(dual, lambda)
	ahead := search{Screen: s, trend: trend}
	entrants, _ := ahead.find(lambda, policy.enter, s.outsiders)
	if len(entrants) > 0 && len(entrants) < batch {
		entrants, _ = ahead.find(lambda, batchLevel, s.outsiders)
		slices.SortFunc(entrants, byStrength)
		entrants = entrants[:min(batch, len(entrants))]
	}
	return ids(s.strongest(entrants, lambda))
}

// Leavers returns the zero blocks of the set that are far from entering, in its
// order, once there are enough of them.
func (s *Screen) Leavers(policy Policy) (leaving []int) {
	for k := range s.set.Blocks {
		b := &s.set.Blocks[k]
		if b.Threshold > 0 && penalty.Norm(s.set.B[b.Lo:b.Hi]) == 0 && b.DualNorm(s.set.G[b.Lo:b.Hi]) < policy.leave*b.Threshold {
			leaving = append(leaving, b.ID)
		}
	}
	if float64(len(leaving)) < leastLeavers+policy.leaveShare*float64(len(s.set.Blocks)) {
		return nil
	}
	return leaving
}

// strongest keeps the working set from growing much faster than the solution.
func (s *Screen) strongest(candidates []candidate, lambda float64) []candidate {
	limit := leastGrowth + len(s.set.Blocks)/growthDivisor
	if len(candidates) <= limit || lambda == 0 || s.layout.Penalty.Threshold(1, 1) == 0 {
		return candidates
	}
	slices.SortFunc(candidates, byStrength)
	return candidates[:limit]
}

// A candidate is a block and the dual norm of its gradient over its threshold.
type candidate struct {
	id       int
	strength float64
}

func byStrength(a, b candidate) int {
	return cmp.Or(cmp.Compare(b.strength, a.strength), cmp.Compare(a.id, b.id))
}

func ids(candidates []candidate) []int {
	list := make([]int, len(candidates))
	for k, c := range candidates {
		list[k] = c.id
	}
	return list
}

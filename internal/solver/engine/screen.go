package engine

import (
	"cmp"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/model/penalty"
)

// A screen watches the blocks outside the working set.
type screen struct {
	excluded  []bool // by block: in the working set, or barred from it
	outsiders int
	scanner
	findings []finding
}

// A candidate is a block and its pull as a multiple of its threshold.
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

func (s *Solver) initScreen() {
	s.excluded = make([]bool, s.blocks())
	var coordinates []int
	for id := range s.excluded {
		empty := s.scalar && s.outputs == 1 && s.X.Scale[id] == 0
		if !s.scalar || s.outputs > 1 {
			coordinates = s.coordinates(id, coordinates[:0])
			empty = len(coordinates) == 0
		}
		if s.excluded[id] = empty || math.IsInf(s.factor(id), 1); !s.excluded[id] {
			s.outsiders++
		}
	}
	length := s.outputs * s.X.Cols
	s.reading, s.earlier = newReading(length), make([]float64, length)
}

func (s *Solver) outside(id int) bool { return !s.excluded[id] }

// fetch returns the coordinates and columns of the blocks, one after another,
// and where each block ends.
func (s *Solver) fetch(blocks []int) (coordinates []int, columns []matrix.Column, ends []int) {
	coordinates, ends = make([]int, 0, len(blocks)), make([]int, 0, len(blocks))
	for _, id := range blocks {
		coordinates = s.coordinates(id, coordinates)
		ends = append(ends, len(coordinates))
	}
	list := make([]int, len(coordinates))
	for i, c := range coordinates {
		list[i] = c % s.X.Cols
	}
	columns = s.X.Columns(list)
	for i, c := range coordinates {
		columns[i].Output = c / s.X.Cols
	}
	return coordinates, columns, ends
}

// admit adds blocks to the working set.
func (s *Solver) admit(blocks []int) {
	coordinates, columns, ends := s.fetch(blocks)
	first, lo := s.set.size(), 0
	for k, id := range blocks {
		hi := ends[k]
		var squares float64
		for _, c := range coordinates[lo:hi] {
			norm := s.X.Norm(c % s.X.Cols)
			squares += norm * norm
		}
		b := block{Term: s.term(id, hi-lo, s.lambda), id: id, norm: math.Sqrt(squares / float64(hi-lo)), byFixedPoint: s.byFixedPoint}
		s.set.add(b, columns[lo:hi], coordinates[lo:hi])
		s.excluded[id], lo = true, hi
	}
	s.outsiders -= len(blocks)
	s.X.Dots(columns, s.residual, s.set.g[first:])
}

// violators returns every outside block that should not be zero. This is the
// check that makes screening safe.
func (s *Solver) violators() []candidate {
	if s.outsiders == 0 {
		return nil
	}
	s.scan()
	bounds := outlook{Solver: s, cautious: true}
	suspects := s.rescanned
	if s.scannedLambda != s.lambda || !s.partial {
		candidates, _ := bounds.find(s.lambda, 1, s.outsiders)
		suspects = ids(candidates)
	}
	doubtful := ids(bounds.confirm(nil, suspects, s.lambda, 1))
	s.refine(doubtful)
	return bounds.confirm(nil, doubtful, s.lambda, 1)
}

// strongest keeps the working set from growing much faster than the solution.
func (s *Solver) strongest(candidates []candidate) []candidate {
	limit := 24 + len(s.set.blocks)/2
	if len(candidates) <= limit || s.lambda == 0 || !s.Selects() {
		return candidates
	}
	slices.SortFunc(candidates, byStrength)
	return candidates[:limit]
}

// anticipate revises the working set for a new lambda. Between changes of the
// support a lasso's gradient is linear in lambda, so extending its last change
// predicts the entrants more sharply than the strong rule does.
func (s *Solver) anticipate() {
	trend := s.trend()
	defer s.extrapolate(trend)
	if s.prune(); s.outsiders == 0 {
		return
	}
	s.scan()
	// An entry to a Gram matrix costs more than a missed entrant does.
	level := 0.98
	if !s.subproblem.factors {
		level = 0.92
	}
	ahead := outlook{Solver: s, trend: trend}
	entrants, _ := ahead.find(s.lambda, level, s.outsiders)
	if batch := s.subproblem.leastBatch(); len(entrants) > 0 && len(entrants) < batch {
		entrants, _ = ahead.find(s.lambda, 0.75, s.outsiders)
		slices.SortFunc(entrants, byStrength)
		entrants = entrants[:min(batch, len(entrants))]
	}
	s.admit(ids(s.strongest(entrants)))
}

// prune drops zero blocks that are far from entering, once there are enough of them.
func (s *Solver) prune() {
	level, share := 0.8, 0.2
	if !s.subproblem.factors {
		level, share = 0.85, 0.03
	}
	idle := func(b *block) bool {
		return b.Threshold > 0 && penalty.Norm(s.set.b[b.lo:b.hi]) == 0 && b.Pull(s.set.g[b.lo:b.hi]) < level*b.Threshold
	}
	var leaving []int
	for k := range s.set.blocks {
		if idle(&s.set.blocks[k]) {
			leaving = append(leaving, s.set.blocks[k].id)
		}
	}
	if float64(len(leaving)) < 16+share*float64(len(s.set.blocks)) {
		return
	}
	s.scanned = s.scanned && s.outsiders > 0 // with no outsiders there was no scan
	for _, id := range leaving {
		s.excluded[id] = false
	}
	s.outsiders, s.partial = s.outsiders+len(leaving), false
	s.subproblem.keep(s.set.remove(idle))
}

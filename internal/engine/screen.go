package engine

import (
	"cmp"
	"math"
	"slices"
	"sync/atomic"

	"github.com/riata-solver/riata/internal/matrix"
	"github.com/riata-solver/riata/internal/penalty"
)

// A screen watches the blocks outside the working set.
type screen struct {
	excluded  []bool // by block: in the working set, or barred from it
	outsiders int
	position  []int32 // scratch, by column
	scanner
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
	s.excluded, s.position = make([]bool, s.blocks()), make([]int32, s.X.Cols)
	var coordinates []int
	for id := range s.excluded {
		coordinates = s.coordinates(id, coordinates[:0])
		if s.excluded[id] = len(coordinates) == 0 || math.IsInf(s.factor(id), 1); !s.excluded[id] {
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

// An outlook is a view of the gradient: the estimate moved on by trend times its
// last change, and widened by doubt times its slack.
type outlook struct {
	*Solver
	trend, doubt float64
	coordinates  []int
	values       []float64
}

func (o *outlook) at(c int) (value, slack float64) {
	return o.estimate[c] + o.trend*(o.estimate[c]-o.earlier[c]), o.doubt * o.slack[c]
}

// pull returns the most that a block can pull, and the pull that it resists at lambda.
func (o *outlook) pull(id int, lambda float64) (pull, threshold float64) {
	o.coordinates, o.values = o.layout.coordinates(id, o.coordinates[:0]), o.values[:0]
	term := o.term(id, len(o.coordinates), lambda)
	for _, c := range o.coordinates {
		value, slack := o.at(c)
		if len(o.coordinates) == 1 {
			return max(term.Pull([]float64{value + slack}), term.Pull([]float64{value - slack})), term.Threshold
		}
		o.values = append(o.values, math.Abs(value)+slack)
	}
	return term.Pull(o.values), term.Threshold
}

// find returns the outside blocks whose pull exceeds level times their
// threshold. It gives up if there are more than most.
func (o outlook) find(lambda, level float64, most int) (_ []candidate, ok bool) {
	chunk := max(1, 2048*o.blocks()/len(o.estimate))
	found := make([][]candidate, (o.blocks()+chunk-1)/chunk)
	var count atomic.Int64
	o.X.Team.Chunks(o.blocks(), chunk, func(_, lo, hi int) {
		if count.Load() > int64(most) {
			return
		}
		o := o
		found[lo/chunk] = o.findIn(lo, hi, lambda, level)
		count.Add(int64(len(found[lo/chunk])))
	})
	if count.Load() > int64(most) {
		return nil, false
	}
	return slices.Concat(found...), true
}

func (o *outlook) findIn(lo, hi int, lambda, level float64) (found []candidate) {
	plain := o.scalar && o.Lower == nil // then next has made the whole test
	for id := lo; id < hi; id++ {
		var pull, threshold float64
		if id, pull, threshold = o.next(id, hi, lambda, level); id == hi || !o.outside(id) {
			continue
		}
		if !plain {
			pull, threshold = o.pull(id, lambda)
		}
		if pull > level*threshold {
			found = append(found, candidate{id, pull / threshold})
		}
	}
	return found
}

// next skips single coefficients that are under level times their threshold,
// whatever their limits. It returns the pull and threshold of the one it stops at.
func (o *outlook) next(id, end int, lambda, level float64) (_ int, pull, threshold float64) {
	if !o.scalar || id >= end {
		return id, 0, 0
	}
	uniform := o.Factors == nil && (!o.jumps || o.X.UnitNorms())
	if o.jumps {
		threshold = o.Penalty.Threshold(1, lambda)
	} else {
		threshold = o.Penalty.Threshold(math.Inf(1), lambda)
	}
	estimate, earlier, slack, trend, doubt := o.estimate[:end], o.earlier[:end], o.slack[:end], o.trend, o.doubt
	for ; id < end; id++ {
		if !uniform {
			threshold = o.Penalty.Threshold(o.curvature(id), lambda*o.factor(id))
		}
		if pull = math.Abs(estimate[id]+trend*(estimate[id]-earlier[id])) + doubt*slack[id]; pull > level*threshold {
			break
		}
	}
	return id, pull, threshold
}

// violators returns every outside block that should not be zero. This is the
// check that makes screening safe.
func (s *Solver) violators() []candidate {
	if s.outsiders == 0 {
		return nil
	}
	s.scan()
	bounds := outlook{Solver: s, doubt: 1}
	candidates, _ := bounds.find(s.lambda, 1, s.outsiders)
	doubtful := ids(candidates)
	s.refine(doubtful)
	var found []candidate
	for _, id := range doubtful {
		if pull, threshold := bounds.pull(id, s.lambda); pull > threshold {
			found = append(found, candidate{id, pull / threshold})
		}
	}
	return found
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
	var trend float64
	if s.solved[1] > s.solved[0] {
		trend = min(2, (s.solved[0]-s.lambda)/(s.solved[1]-s.solved[0]))
	}
	defer s.extrapolate(trend)
	if s.prune(); s.outsiders == 0 {
		return
	}
	s.scan()
	// An entry to a Gram matrix costs more than a missed entrant does.
	level := 0.98
	if !s.subproblem.usesGram() {
		level = 0.92
	}
	entrants, _ := outlook{Solver: s, trend: trend}.find(s.lambda, level, s.outsiders)
	s.admit(ids(s.strongest(entrants)))
}

// prune drops zero blocks that are far from entering, once there are enough of them.
func (s *Solver) prune() {
	level, share := 0.8, 0.2
	if !s.subproblem.usesGram() {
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
	s.outsiders += len(leaving)
	s.subproblem.keep(s.set.remove(idle))
}

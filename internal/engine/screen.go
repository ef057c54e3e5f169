package engine

import (
	"cmp"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/kernel"
	"github.com/riata-solver/riata/internal/matrix"
	"github.com/riata-solver/riata/internal/penalty"
)

// A screen watches the blocks outside the working set.
type screen struct {
	excluded  []bool // by block: in the working set, or barred from it
	outsiders int
	position  []int32 // scratch, by column

	// By coordinate: minus the gradient at the dual point is within slack of
	// estimate. earlier is the estimate at the lambda before.
	estimate, slack, earlier []float64
	scanned                  bool // estimate is for the current dual point
	scannedLambda            float64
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
	s.estimate, s.slack, s.earlier = make([]float64, length), make([]float64, length), make([]float64, length)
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

// scan estimates the gradient of every column at the dual point.
func (s *Solver) scan() {
	if s.scanned {
		return
	}
	if s.scannedLambda != s.lambda {
		s.estimate, s.earlier, s.scannedLambda = s.earlier, s.estimate, s.lambda
	}
	for output := range s.outputs {
		lo, hi := output*s.X.Cols, (output+1)*s.X.Cols
		var skip []bool
		if s.scalar {
			skip = s.excluded[lo:hi]
		}
		s.X.Scan(s.X.Run(s.dualPoint(), output), skip, s.estimate[lo:hi], s.slack[lo:hi])
	}
	for i, c := range s.set.coordinates { // good enough to predict from, should they leave
		if c >= 0 {
			s.estimate[c] = s.set.g[i]
		}
	}
	s.scanned = true
}

// refine replaces the estimates of the blocks by exact values.
func (s *Solver) refine(blocks []int) {
	coordinates, columns, _ := s.fetch(blocks)
	if !slices.ContainsFunc(coordinates, func(c int) bool { return s.slack[c] > 0 }) {
		return
	}
	values := make([]float64, len(columns))
	s.X.Dots(columns, s.dualPoint(), values)
	for i, c := range coordinates {
		s.estimate[c], s.slack[c] = values[i], 0
	}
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

// find returns the outside blocks whose pull exceeds level times their threshold.
func (o outlook) find(lambda, level float64) []candidate {
	chunk := max(1, 4096*o.blocks()/len(o.estimate))
	found := make([][]candidate, (o.blocks()+chunk-1)/chunk)
	o.X.Team.Chunks(o.blocks(), chunk, func(_, lo, hi int) {
		o := o
		for id := o.next(lo, hi, lambda, level); id < hi; id = o.next(id+1, hi, lambda, level) {
			if !o.outside(id) {
				continue
			}
			if pull, threshold := o.pull(id, lambda); pull > level*threshold {
				found[lo/chunk] = append(found[lo/chunk], candidate{id, pull / threshold})
			}
		}
	})
	return slices.Concat(found...)
}

// next skips single coefficients that are clearly under their threshold.
func (o *outlook) next(id, end int, lambda, level float64) int {
	if !o.scalar || id >= end {
		return id
	}
	uniform := o.Factors == nil && (!o.jumps || o.X.UnitNorms())
	limit := level * o.Penalty.Threshold(math.Inf(1), lambda)
	if o.jumps {
		limit = level * o.Penalty.Threshold(1, lambda)
	}
	estimate, earlier, slack := o.estimate[:end], o.earlier[:end], o.slack[:end]
	for ; id < end; id++ {
		if !uniform {
			limit = level * o.Penalty.Threshold(o.curvature(id), lambda*o.factor(id))
		}
		if math.Abs(estimate[id]+o.trend*(estimate[id]-earlier[id]))+o.doubt*slack[id] > limit {
			break
		}
	}
	return id
}

// violators returns every outside block that should not be zero. This is the
// check that makes screening safe.
func (s *Solver) violators() []candidate {
	if s.outsiders == 0 {
		return nil
	}
	s.scan()
	bounds := outlook{Solver: s, doubt: 1}
	doubtful := ids(bounds.find(s.lambda, 1))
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
	s.admit(ids(s.strongest(outlook{Solver: s, trend: trend}.find(s.lambda, level))))
	s.scanned = false // blocks that have left were not scanned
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
	s.scanned = s.scanned && s.outsiders > 0
	for _, id := range leaving {
		s.excluded[id] = false
	}
	s.outsiders += len(leaving)
	s.subproblem.keep(s.set.remove(idle))
}

// findLambdaMax raises lambda until no block pulls harder than it resists.
func (s *Solver) findLambdaMax() float64 {
	if s.outsiders == 0 || s.loss <= 1e-24*s.nullLoss {
		return 0
	}
	s.resetDualPoint()
	s.scan()
	if !s.Selects() {
		return s.smoothLambdaMax()
	}
	bounds := outlook{Solver: s, doubt: 1}
	pulls := func(id int, lambda float64) bool {
		pull, threshold := bounds.pull(id, lambda)
		return pull > threshold
	}
	var top float64
	for id := 0; id < s.blocks(); id = bounds.next(id+1, s.blocks(), top, 1) {
		if s.outside(id) && pulls(id, top) {
			if s.refine([]int{id}); pulls(id, top) {
				top = leastFalse(top, func(lambda float64) bool { return pulls(id, lambda) })
			}
		}
	}
	return top
}

// leastFalse returns the least float64 above from at which a predicate that is
// true at from turns false. Positive floats are ordered like their bits.
func leastFalse(from float64, holds func(float64) bool) float64 {
	lo, hi := math.Float64bits(from), math.Float64bits(math.MaxFloat64)
	for hi-lo > 1 {
		if middle := lo + (hi-lo)/2; holds(math.Float64frombits(middle)) {
			lo = middle
		} else {
			hi = middle
		}
	}
	return math.Float64frombits(hi)
}

// smoothLambdaMax returns the lambda that shrinks the coefficients to about a
// hundredth of the best step along the gradient.
func (s *Solver) smoothLambdaMax() float64 {
	var blocks []int
	for id := range s.blocks() {
		if s.outside(id) {
			blocks = append(blocks, id)
		}
	}
	s.refine(blocks)
	coordinates, columns, ends := s.fetch(blocks)
	direction := make([]float64, len(columns))
	var descent, largest float64
	lo := 0
	for k, id := range blocks {
		for i := lo; i < ends[k]; i++ {
			g := s.estimate[coordinates[i]]
			direction[i] = g / s.factor(id)
			descent += g * direction[i]
		}
		largest, lo = max(largest, penalty.Norm(direction[lo:ends[k]])), ends[k]
	}
	if descent == 0 {
		return 0
	}
	change := make([]float64, len(s.eta))
	s.X.Combine(columns, direction, change)
	curved := slices.Clone(change)
	s.Family.Hessian().Apply(curved)
	slope, _ := s.Penalty.Derivatives(largest*descent/kernel.Dot(change, curved)/100, 1)
	return largest / slope
}

package passes

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/penalty"
	"github.com/riata-solver/riata/internal/solver/sums"
)

// A candidate is a block, and the lambda below which its last gradient would move it from 0.
type candidate struct {
	id    int
	entry float64
}

func byEntry(a, b candidate) int {
	return cmp.Or(cmp.Compare(b.entry, a.entry), cmp.Compare(a.id, b.id))
}

// sortBlocks divides the blocks that can be non-zero into those that are always in the set, and the others.
func (s *Solver) sortBlocks() {
	l, x := s.layout, s.problem.X
	var coordinates []int
	for id := range l.Blocks() {
		switch coordinates = l.AppendCoordinates(coordinates[:0], id); {
		case len(coordinates) == 0 || math.IsInf(l.Factor(id), 1):
		case l.Factor(id) == 0:
			s.unpenalized = append(s.unpenalized, id)
		case slices.ContainsFunc(coordinates, func(c int) bool { j := l.ColumnOf(c); return math.Abs(x.Mean[j]) > farMean*x.Deviation[j] }):
			s.distant = append(s.distant, id)
			fallthrough
		default:
			s.penalized, s.coefficients = append(s.penalized, int32(id)), s.coefficients+len(coordinates)
		}
	}
}

// entry returns the lambda below which a gradient moves a block from 0, given its term at a lambda of 1.
func entry(term *penalty.Term, g []float64) float64 {
	if term.L1 == 0 {
		return term.DualNorm(g) / term.Threshold
	}
	lo, hi, at := 0.0, penalty.Norm(g)/term.Threshold, *term
	for range 60 {
		middle := (lo + hi) / 2
		if at.L1 = middle * term.L1; at.DualNorm(g) > middle*term.Threshold {
			lo = middle
		} else {
			hi = middle
		}
	}
	return hi
}

// scan makes a pass for the gradient of every penalized block at some lanes' points. It visits
// each block that may enter at a lambda above least, with where it would for each lane.
func (w *wave) scan(ctx context.Context, lanes []*lane, least float64, visit func(id int, inSet bool, entries []float64)) error {
	var points [][]float64
	for _, l := range lanes {
		points = append(points, l.set.B)
	}
	q, starts := w.frame.query(points...), make([]int32, w.layout.Blocks()) // in the set, plus 1
	for _, b := range w.frame.set.Blocks[w.frame.intercepts:] {
		starts[b.ID] = int32(b.Lo + 1)
	}
	q.Scans = true
	return w.rows.Exchange.ask(ctx, q, func(answer []float64) float64 {
		e, x, entries := q.Evaluation(answer), w.problem.X, make([]float64, len(lanes))
		ones := e.Pulls(0)
		var coordinates []int
		var g []float64
		for _, id := range w.penalized {
			coordinates = w.layout.AppendCoordinates(coordinates[:0], int(id))
			term, start, size := w.layout.Term(int(id), len(coordinates), 1), int(starts[id])-1, len(coordinates)
			g = vector.Sized(g, size*len(lanes))
			for k := 0; k < len(lanes) && start >= 0; k++ { // these have all their digits
				copy(g[k*size:], lanes[k].set.G[start:][:size])
			}
			for i := 0; i < size && start < 0; i++ {
				j, output := w.layout.ColumnOf(coordinates[i]), w.layout.OutputOf(coordinates[i])
				pulls, mean, scale := e.Scan(j), x.Mean[j], x.Scale[j]
				for k, v := 0, output; v < len(pulls); k, v = k+1, v+w.layout.Outputs {
					g[k*size+i] = (pulls[v] - mean*ones[v]) * scale
				}
			}
			if lo, hi := kernel.Range(g); max(-lo, hi)*math.Sqrt(float64(size)) < least*term.Threshold {
				continue
			}
			for k := range entries {
				entries[k] = entry(&term, g[k*size:][:size])
			}
			visit(int(id), start >= 0, entries)
		}
		return w.largestGap()
	})
}

// hasAll reports whether there is no block outside the set.
func (w *wave) hasAll() bool {
	return len(w.frame.set.Blocks) == w.frame.intercepts+len(w.unpenalized)+len(w.penalized)
}

// screen looks outside the set at the points of the lanes that are not screened, and returns the
// blocks that should enter, the most urgent first. If the last lane is among them, it renews the candidates.
func (w *wave) screen(ctx context.Context) (violators []candidate, err error) {
	open := slices.DeleteFunc(slices.Clone(w.lanes), func(l *lane) bool { return l.screened })
	for _, l := range open {
		l.screened = true
	}
	if w.hasAll() {
		return nil, nil
	}
	urgency, last := map[int]float64{}, w.lanes[len(w.lanes)-1]
	nearest := suspectShare * waveSpan * last.lambda // to be of use to the next wave
	for lanes := range slices.Chunk(open, max(1, (mostSums-mostSums/16)/(w.layout.Outputs*w.problem.X.Cols))) {
		renews := lanes[len(lanes)-1] == last && last.lambda <= w.lowest
		least := last.lambda
		if renews {
			w.candidates, least = w.candidates[:0], nearest
		}
		err = w.scan(ctx, lanes, least, func(id int, inSet bool, entries []float64) {
			for k, l := range lanes {
				if entries[k] > l.lambda && !inSet {
					l.screened, urgency[id] = false, max(urgency[id], entries[k]/l.lambda)
				}
			}
			if enters := entries[len(entries)-1]; renews && enters >= nearest {
				w.candidates = append(w.candidates, candidate{id, enters})
			}
		})
		if err != nil {
			return nil, err
		}
	}
	for id, excess := range urgency {
		violators = append(violators, candidate{id, excess})
	}
	slices.SortFunc(violators, byEntry)
	slices.SortFunc(w.candidates, byEntry)
	return violators, nil
}

// lookAhead returns the blocks outside the set that are near entering at the last lane's
// point, if any is very near, the nearest first.
func (w *wave) lookAhead(ctx context.Context) (near []candidate, err error) {
	last := w.lanes[len(w.lanes)-1]
	err = w.scan(ctx, []*lane{last}, nearShare*last.lambda, func(id int, inSet bool, entries []float64) {
		if !inSet && entries[0] >= nearShare*last.lambda {
			near = append(near, candidate{id, entries[0]})
		}
	})
	if slices.SortFunc(near, byEntry); len(near) == 0 || near[0].entry < (1+nearShare)/2*last.lambda {
		return nil, err
	}
	return near, err
}

// evaluate asks a query that belongs to no lane.
func (s *Solver) evaluate(ctx context.Context, q *sums.Query, use func(*sums.Evaluation)) error {
	return s.rows.Exchange.ask(ctx, q, func(answer []float64) float64 {
		use(new(q.Evaluation(answer)))
		return 0
	})
}

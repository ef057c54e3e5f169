package passes

import (
	"cmp"
	"context"
	"math"
	"slices"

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

// eachGradient makes a pass for the gradient of every penalized block at some lanes' points, and
// visits each block with its term at a lambda of 1 and its gradient at each. Those of the set
// come from the lanes, and have all their digits.
func (w *wave) eachGradient(ctx context.Context, lanes []*lane, visit func(id int, inSet bool, term *penalty.Term, gradients [][]float64)) error {
	var points [][]float64
	for _, l := range lanes {
		points = append(points, l.set.B)
	}
	q, inSet := w.frame.query(points...), map[int]int{}
	for _, b := range w.frame.set.Blocks[w.frame.intercepts:] {
		inSet[b.ID] = b.Lo
	}
	q.Scans = true
	return w.rows.Exchange.ask(ctx, q, func(answer []float64) float64 {
		e, x, gradients := q.Evaluation(answer), w.problem.X, make([][]float64, len(lanes))
		var coordinates []int
		for _, id := range w.penalized {
			coordinates = w.layout.AppendCoordinates(coordinates[:0], int(id))
			lo, known := inSet[int(id)]
			for k, l := range lanes {
				if gradients[k] = gradients[k][:0]; known {
					gradients[k] = append(gradients[k], l.set.G[lo:][:len(coordinates)]...)
				}
			}
			for i := 0; i < len(coordinates) && !known; i++ {
				j, output := coordinates[i]%x.Cols, coordinates[i]/x.Cols
				for k := range lanes {
					v := k*w.layout.Outputs + output
					gradients[k] = append(gradients[k], (e.Scan[j*len(q.Vectors)+v]-x.Mean[j]*e.Pulls[v])*x.Scale[j])
				}
			}
			term := w.layout.Term(int(id), len(coordinates), 1)
			visit(int(id), known, &term, gradients)
		}
		return w.gap()
	})
}

// screen looks outside the set at the points of the lanes that are not screened, and returns the
// blocks that should enter, the most urgent first. If the last lane is among them, it renews the candidates.
func (w *wave) screen(ctx context.Context) (violators []candidate, err error) {
	open := slices.DeleteFunc(slices.Clone(w.lanes), func(l *lane) bool { return l.screened })
	if len(w.frame.set.Blocks) == w.frame.intercepts+len(w.unpenalized)+len(w.penalized) {
		for _, l := range open {
			l.screened = true
		}
		return nil, nil
	}
	urgency, last := map[int]float64{}, w.lanes[len(w.lanes)-1]
	for lanes := range slices.Chunk(open, max(1, (mostSums-mostSums/16)/(w.layout.Outputs*w.problem.X.Cols))) {
		renews := lanes[len(lanes)-1] == last
		if renews {
			w.candidates = w.candidates[:0]
		}
		for _, l := range lanes {
			l.screened = true
		}
		err = w.eachGradient(ctx, lanes, func(id int, inSet bool, term *penalty.Term, gradients [][]float64) {
			var enters float64
			for k, l := range lanes {
				if enters = entry(term, gradients[k]); enters > l.lambda && !inSet {
					l.screened, urgency[id] = false, max(urgency[id], enters/l.lambda)
				}
			}
			if renews && enters >= suspectShare*waveSpan*last.lambda {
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

// findLambdaMax takes the wave that has fitted the unpenalized columns.
func (w *wave) findLambdaMax(ctx context.Context) (top float64, err error) {
	if !w.problem.Selects() {
		return w.smoothLambdaMax(ctx)
	}
	err = w.eachGradient(ctx, w.lanes, func(id int, _ bool, term *penalty.Term, gradients [][]float64) {
		w.candidates = append(w.candidates, candidate{id, entry(term, gradients[0])})
	})
	if err != nil {
		return 0, err
	}
	slices.SortFunc(w.candidates, byEntry)
	return w.candidates[0].entry * (1 + 1e-13), nil // so that rounding admits none there
}

// smoothLambdaMax takes the curvature along the gradient from a central difference.
func (w *wave) smoothLambdaMax(ctx context.Context) (float64, error) {
	f, null := w.frameOf(w.allBlocks()), w.frame.point(w.lanes[0].set.B)
	var g []float64
	q := f.query(f.coefficients(null))
	if err := w.evaluate(ctx, q, func(e *sums.Evaluation) { g = f.gradient(e, 0) }); err != nil {
		return 0, err
	}
	direction := make([]float64, len(g))
	var descent, largest, size float64
	for _, b := range f.set.Blocks[f.intercepts:] {
		for i := b.Lo; i < b.Hi && w.layout.Factor(b.ID) > 0; i++ {
			direction[i] = g[i] / w.layout.Factor(b.ID)
			descent, size = descent+g[i]*direction[i], math.Hypot(size, direction[i]*f.norms[i])
		}
		largest = max(largest, penalty.Norm(direction[b.Lo:b.Hi]))
	}
	if descent == 0 {
		return 0, nil
	}
	reach, ends := 1e-5*w.naturalStep()/size, [][]float64{f.coefficients(null), f.coefficients(null)}
	for i, d := range direction {
		ends[0][i], ends[1][i] = ends[0][i]-reach*d, ends[1][i]+reach*d
	}
	var curvature float64
	err := w.evaluate(ctx, f.query(ends...), func(e *sums.Evaluation) {
		behind, ahead := f.gradient(e, 0), f.gradient(e, 1)
		for i, d := range direction {
			curvature += d * (behind[i] - ahead[i]) / (2 * reach)
		}
	})
	return w.problem.SmoothLambdaMax(largest, descent/max(curvature, 1e-300)), err
}

// evaluate asks a query that belongs to no lane.
func (s *Solver) evaluate(ctx context.Context, q *sums.Query, use func(*sums.Evaluation)) error {
	return s.rows.Exchange.ask(ctx, q, func(answer []float64) float64 {
		use(new(q.Evaluation(answer)))
		return 0
	})
}

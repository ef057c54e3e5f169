package sums

import (
	"errors"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/tile"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/family"
)

// A task is a query, and what all blocks need of it.
type task struct {
	*Query
	family    family.Family
	selection *tile.Selection
	weights   *tile.Weights
}

func newTask(q *Query) (*task, error) {
	f, err := family.New(q.Family, q.Parameters)
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(q.Vectors, func(v []float64) bool { return len(v) != q.width() }) {
		return nil, errors.New("the query's points do not match its columns")
	}
	t := &task{Query: q, family: f, selection: tile.NewSelection(q.Features, q.Columns, q.Shifts)}
	if q.Kind != Measure {
		t.weights = tile.NewWeights(q.Vectors)
	}
	return t, nil
}

// A worker has one goroutine's memory.
type worker struct {
	buffer Buffer
	panel  tile.Panel

	eta, residual, weights, inverses, spare, hessian []float64
}

// answer adds a block's part to the sums of a pass.
func (w *worker) answer(b *Block, tasks []*task, sums []float64) error {
	pooled := b.Response.Pooled()
	for _, t := range tasks {
		if b.X.Cols != t.Features {
			return errors.New("the rows are not those of the query")
		}
		own := sums[:t.Size()]
		sums = sums[len(own):]
		r, counts := w.rows(b, pooled, t)
		if !counts && t.Kind != Link {
			continue
		}
		if t.Kind == Measure {
			w.measure(t, &b.X, r.Weights, t.Moments(own))
			continue
		}
		w.panel.Load(&b.X, t.selection)
		w.eta = vector.Sized(w.eta, len(t.Vectors)*b.X.Rows)
		switch w.panel.Combine(t.weights, w.eta); t.Kind {
		case Evaluate:
			w.evaluate(t, r, t.Evaluation(own))
		case Score:
			if err := w.score(t, r, own); err != nil {
				return err
			}
		default:
			w.link(t, b, own)
		}
	}
	return nil
}

// rows returns the response with weight 0 on the rows that a task is not about, and whether any is left.
func (w *worker) rows(b *Block, pooled *family.Response, t *task) (r *family.Response, counts bool) {
	r = new(*pooled)
	w.weights = vector.Sized(w.weights, b.X.Rows)
	for i := range w.weights {
		w.weights[i] = pooled.Weight(i)
		// A score is of the held fold, and every other sum is of the rest.
		otherSide := t.Holds && (b.fold(i) == t.Held) != (t.Kind == Score)
		if otherSide || t.Present != nil && !slices.Contains(t.Present, int(r.Y[i])) {
			w.weights[i] = 0
		}
	}
	r.Weights = w.weights
	return r, kernel.Sum(r.Weights) > 0
}

func (w *worker) measure(t *task, x *tile.Tile, weights []float64, sums []tile.Moments) {
	if vector.Scale(weights, 1/t.Weight, weights); t.Columns == nil {
		w.panel.Whole(x).AddMoments(0, weights, sums)
		return
	}
	w.panel.Load(x, t.selection)
	w.panel.AddMoments(1, weights, sums)
}

func (w *worker) evaluate(t *task, r *family.Response, sums Evaluation) {
	rows, share := r.Rows(), kernel.Sum(r.Weights)/t.Weight
	loss, length := family.PosePart(t.family, r, t.Fitted(), t.Means, t.Present), t.Fitted()*rows
	w.residual, w.inverses = vector.Sized(w.residual, len(w.eta)), vector.Zeroed(w.inverses, rows)
	for i, weight := range r.Weights {
		if weight > 0 {
			w.inverses[i] = min(t.Weight/weight, math.MaxFloat64)
		}
	}
	for k := range sums.Points {
		point, residual := &sums.Points[k], w.residual[k*length:][:length]
		value := loss.Evaluate(w.eta[k*length:][:length], residual)
		point.Loss += share * value
		if t.Bounded != nil && t.Bounded[k] {
			w.spare = vector.Sized(w.spare, length)
			vector.Scale(w.spare, t.Shrink, residual)
			point.Gap += share * loss.(family.Dual).Gap(residual, w.spare)
		}
		if vector.Scale(residual, share, residual); !vector.Finite(value, kernel.Sum(residual)) {
			// The point is lost, and must not spoil its neighbours in a product.
			point.Loss = math.Inf(1)
			clear(residual)
			continue
		}
		for run := range slices.Chunk(residual, rows) {
			_, squares := kernel.ShiftedSums(run, w.inverses, 0)
			point.Squares += squares
		}
		if curved := t.Head > 0 && k == t.Curved; curved || t.Fitted() == 1 {
			hessian := w.hessianOf(loss, t.Stiffness)
			hessian.Factor *= share
			if point.Curvature += hessian.Factor * kernel.Sum(hessian.Diagonal); curved {
				w.addHessian(t, hessian, rows, sums)
			}
		}
	}
	w.panel.AddDots(w.residual, sums.pulls, sums.scan)
}

// hessianOf returns that at the last evaluation of a loss with weights.
func (w *worker) hessianOf(loss family.Loss, stiffness float64) (h family.Hessian) {
	switch loss := loss.(type) {
	case family.Squares: // its diagonal is its own
		return loss.Hessian(nil)
	case family.Flattening:
		h = loss.Stiffened(w.hessian, stiffness)
	default:
		h = loss.Hessian(w.hessian)
	}
	w.hessian = h.Diagonal
	return h
}

// addHessian finds each row's curvatures between outputs by applying the Hessian to each output's ones.
func (w *worker) addHessian(t *task, hessian family.Hessian, rows int, sums Evaluation) {
	triangle, tail := tile.Triangle(t.Head), t.width()-t.Head
	for k := range t.Fitted() {
		w.spare = vector.Zeroed(w.spare, t.Fitted()*rows)
		own := w.spare[k*rows:][:rows]
		kernel.Affine(own, own, -1, 1)
		hessian.Apply(w.spare)
		for l := range k + 1 {
			if l == k || hessian.Product != nil {
				w.panel.AddGram(t.Head, w.spare[l*rows:][:rows], sums.Grams[(tile.Triangle(k)+l)*triangle:])
			}
		}
		if tail > 0 {
			w.panel.AddMoments(t.Head, own, sums.Tails[k*tail:])
		}
	}
}

func (w *worker) score(t *task, r *family.Response, sums []float64) error {
	held, rows := r.Weighted(), r.Rows()
	r = r.Subset(held)
	score, err := family.NewScorer(t.family, r, t.Outputs, t.Measure)
	if err != nil {
		return err
	}
	weight := kernel.Sum(r.Weights)
	sums[0] += weight
	for k := range t.points() {
		w.spare = w.spare[:0]
		for run := range slices.Chunk(w.eta[k*t.Outputs*rows:][:t.Outputs*rows], rows) {
			for _, i := range held {
				w.spare = append(w.spare, run[i])
			}
		}
		sums[1+k] += weight * score(w.spare)
	}
	return nil
}

func (w *worker) link(t *task, b *Block, sums []float64) {
	for i := range b.X.Rows {
		if at, sampled := t.Sample.place(b.First + i); sampled {
			for v := range t.Vectors {
				sums[v*t.Sample.Size+at] = w.eta[v*b.X.Rows+i]
			}
		}
	}
}

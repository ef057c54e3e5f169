package passes

import (
	"context"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/model/penalty"
	"github.com/riata-solver/riata/internal/solver/sums"
)

// withDistant returns the wave at the same point, on a frame that has the distant blocks too.
func (w *wave) withDistant(ctx context.Context) (*wave, error) {
	if len(w.distant) == 0 {
		return w, nil
	}
	wider := w.freeWave(slices.Concat(w.unpenalized, w.distant))
	return wider, wider.startFrom(ctx, w.null.Point, nil)
}

// findLambdaMax takes the wave that has fitted the unpenalized columns.
func (w *wave) findLambdaMax(ctx context.Context) (top float64, err error) {
	if !w.problem.Selects() {
		return w.smoothLambdaMax(ctx)
	}
	err = w.scan(ctx, w.lanes, 0, func(id int, _ bool, entries []float64) {
		if top = max(top, entries[0]); entries[0] >= suspectShare*waveSpan*waveSpan*top {
			w.candidates = append(w.candidates, candidate{id, entries[0]})
		}
	})
	slices.SortFunc(w.candidates, byEntry)
	return top * (1 + 1e-13), err // so that rounding admits none there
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

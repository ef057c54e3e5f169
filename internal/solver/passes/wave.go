package passes

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/solver/sums"
)

// A wave is some lanes on one frame. They share each pass, and the Hessian.
type wave struct {
	*Solver
	frame   *frame
	lanes   []*lane
	hessian *hessian
	// age counts the passes since the Hessian was taken, and term those that it is to serve at least.
	age, term int
	limit     int     // of a lane's passes
	lowest    float64 // of the lambdas
}

// start puts the lanes at their points, which it evaluates along with the Hessian. That is taken at
// ahead, unless that is nil. It reports false if the loss is not finite at every point.
func (w *wave) start(ctx context.Context, points [][]float64, ahead []float64) (finite bool, err error) {
	all := points
	if ahead != nil {
		all = append(slices.Clone(points), ahead)
	}
	q := w.frame.query(all...)
	q.Head, q.Curved = w.frame.head, len(all)-1
	w.hessian, w.age, w.term = nil, 0, min(2, len(w.lanes))
	err = w.rows.Exchange.ask(ctx, q, func(answer []float64) float64 {
		e := q.Evaluation(answer)
		if finite = !slices.ContainsFunc(e.Points, func(p sums.PointSums) bool { return !vector.Finite(p.Loss, p.Squares, p.Curvature) }); !finite {
			return 1
		}
		if w.hessian = newHessian(w.frame, &e, q.Curved); w.nullSize == 0 {
			w.nullLoss, w.nullSize = e.Points[0].Loss, math.Sqrt(e.Points[0].Squares)
		}
		for k, l := range w.lanes {
			k = min(k, len(points)-1)
			l.enter(w.frame, points[k])
			l.set.G, l.sums, l.sums.Gap, l.passes = w.frame.gradient(&e, k), e.Points[k], math.NaN(), l.passes+1
			l.arrive(w.judge(l))
		}
		return w.largestGap()
	})
	if err == nil && !finite && ahead != nil {
		return w.start(ctx, points, nil)
	}
	return finite, err
}

// largestGap returns that which the lanes hope for.
func (w *wave) largestGap() (gap float64) {
	for _, l := range w.lanes {
		gap = max(gap, l.verdict.hoped)
	}
	return gap
}

func (s *Solver) outOfTime() bool {
	return !s.settings.Deadline.IsZero() && time.Now().After(s.settings.Deadline)
}

// solve converges, and then admits the blocks that should have entered, until there are none.
func (w *wave) solve(ctx context.Context) error {
	all := w.lanes
	defer func() { w.lanes = all }()
	if err := w.correctSet(ctx); err != nil {
		return err
	}
	for {
		if err := w.converge(ctx, w.limit); err != nil {
			return err
		}
		violators, err := w.screen(ctx)
		if err != nil || len(violators) == 0 {
			return err
		}
		w.lanes = slices.DeleteFunc(slices.Clone(w.lanes), func(l *lane) bool { return l.screened || l.passes > w.limit })
		if len(w.lanes) == 0 || w.outOfTime() {
			return nil
		}
		if err := w.admit(ctx, violators); err != nil {
			return err
		}
	}
}

// correctSet looks for missing blocks after a few steps, if it would take many to converge twice.
func (w *wave) correctSet(ctx context.Context) error {
	if len(w.hessian.tail) == 0 || w.hasAll() || w.limit < 2*roughSteps {
		return nil
	}
	if err := w.converge(ctx, roughSteps); err != nil {
		return err
	}
	near, err := w.lookAhead(ctx)
	if err != nil || near == nil {
		return err
	}
	return w.admit(ctx, near)
}

// admit moves the lanes to a frame that has some of the violators too.
func (w *wave) admit(ctx context.Context, violators []candidate) error {
	blocks := w.frame.blocks()
	for _, v := range violators[:min(len(violators), (growth-1)*len(blocks)+leastEntrants)] {
		blocks = append(blocks, v.id)
	}
	old := w.frame
	w.frame = w.frameOf(blocks)
	var points [][]float64
	for _, l := range w.lanes {
		points = append(points, w.frame.coefficients(old.point(l.set.B)))
	}
	finite, err := w.start(ctx, points, nil)
	if err == nil && !finite {
		return errOverflow
	}
	return err
}

// converge takes steps until no lane has more to gain on the frame, or a limit is met. It takes at most the given number.
func (w *wave) converge(ctx context.Context, steps int) error {
	for ; steps > 0 && !w.outOfTime(); steps-- {
		moving := slices.DeleteFunc(slices.Clone(w.lanes), func(l *lane) bool { return !l.searches() || l.passes > w.limit })
		if len(moving) == 0 {
			break
		}
		if err := w.step(ctx, moving); err != nil {
			return err
		}
	}
	return nil
}

// step tries a new point for each of some lanes.
func (w *wave) step(ctx context.Context, moving []*lane) error {
	var trials [][]float64
	var bounded []bool
	for _, l := range moving {
		if err := ctx.Err(); err != nil {
			return err
		}
		if l.trial == nil {
			l.propose(&w.model, w.hessian)
		}
		// A step that is likely to be among the last is worth the loss's own gap.
		trials, bounded = append(trials, l.trial), append(bounded, l.verdict.penaltyGap*max(l.contraction, leastForcing) < boundedReach*l.tolerance)
	}
	q := w.frame.query(trials...)
	q.Bounded, q.Shrink = bounded, w.shrink()
	if slowest := slices.MaxFunc(moving, func(a, b *lane) int { return cmp.Compare(a.verdict.violation, b.verdict.violation) }); w.renews(slowest) {
		q.Head, q.Curved = w.frame.head, slices.Index(moving, slowest)
	}
	return w.rows.Exchange.ask(ctx, q, func(answer []float64) float64 {
		e := q.Evaluation(answer)
		w.age++
		for k, l := range moving {
			at := e.Points[k]
			if l.passes++; !bounded[k] {
				at.Gap = math.NaN()
			}
			if !l.consider(at, w.frame.gradient(&e, k), lossRounding*l.sums.Loss+w.problem.Negligible, w.rounding(l)*slices.Min(w.frame.norms)/10) {
				continue
			}
			if l.arrive(w.judge(l)); q.Head > 0 && k == q.Curved {
				w.hessian, w.age = newHessian(w.frame, &e, k), 0
				if len(w.hessian.tail) == 0 { // it is exact here, so there is nothing to correct
					l.curvature.secants = nil
				}
			}
		}
		return w.largestGap()
	})
}

// renews reports whether to take a new Hessian at a lane's trial. Slow steps may not be the
// Hessian's fault, so each is kept for longer than the last.
func (w *wave) renews(l *lane) bool {
	switch {
	case w.quadratic || l.refusals > 0:
		return false
	case len(w.lanes) == 1 && w.frame.set.Size() <= cheapHessian:
		return true
	case l.contraction <= slowStep || w.age < w.term || len(w.hessian.tail) > 0 && w.age < tailTerm:
		return false
	}
	if w.term *= 4; len(w.hessian.tail) == 0 {
		w.term = min(w.term, 2*len(w.lanes), 6)
	}
	return true
}

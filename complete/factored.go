package complete

import (
	"context"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
)

const (
	stageRatio = 0.5 // the least ratio between consecutive lambdas
	// A descent ends when the gradient has shrunk by this factor, or at a limit
	// on its steps that is lower while the rank is still changing fast.
	descentShrink = 0.03
	growingSteps  = 10
	settledSteps  = 100
)

// factored alternates smooth descent at a fixed rank with changes of rank. The
// certificate that fails to prove the estimate optimal also finds the
// directions it lacks.
func (s *solver) factored(ctx context.Context, lambda, tolerance float64) (result outcome, err error) {
	// Far below the last lambda most of the residual's spectrum would look like
	// missing directions. Coming down in stages keeps the rank near its final value.
	for stage := s.lambda; stage > lambda && result.iterations < s.options.MaxIterations; {
		stage = max(lambda, stage*stageRatio)
		s.grow(stage, s.certify(ctx, stage, 0).missing)
		result.iterations += s.improve(ctx, stage, min(growingSteps, s.options.MaxIterations-result.iterations))
		if ctx.Err() != nil {
			return result, ctx.Err()
		}
	}
	var watch stallWatch
	for {
		c := s.certify(ctx, lambda, tolerance)
		left := s.options.MaxIterations - result.iterations
		if watch.finished(&result, c, tolerance) || left <= 0 || ctx.Err() != nil {
			return result, ctx.Err()
		}
		steps := settledSteps
		if s.grow(lambda, c.missing); len(c.missing) > 1+len(s.sigma)/16 {
			steps = growingSteps
		}
		result.iterations += s.improve(ctx, lambda, min(steps, left))
	}
}

// improve descends, then revisits the weakest components. Descent on the
// factors shrinks an unwanted one ever more slowly, and never to zero.
func (s *solver) improve(ctx context.Context, lambda float64, steps int) (iterations int) {
	iterations = max(1, s.descend(ctx, lambda, steps, descentShrink))
	s.sigma = slices.Clone(s.sigma)
	for k, kept := len(s.sigma)-1, 0; k >= 0 && kept < 3; k-- {
		if s.sigma[k] = s.reweigh(lambda, s.sigma[k], s.vectors[long][k], s.vectors[short][k]); s.sigma[k] > 0 {
			kept++
			continue
		}
		s.sigma = slices.Delete(s.sigma, k, k+1)
		for side, vectors := range s.vectors {
			s.vectors[side] = slices.Concat(vectors[:k], vectors[k+1:])
		}
	}
	s.mirror()
	return iterations
}

// grow adds a component for each direction v on the short side that lowers the
// objective. Its partner on the long side is the residual times v.
func (s *solver) grow(lambda float64, directions [][]float64) {
	for _, v := range directions {
		u := make([]float64, s.axes[long].lines())
		s.apply(long, v, u)
		toUnit(u)
		if sigma := s.reweigh(lambda, 0, u, v); sigma > 0 {
			s.sigma = append(slices.Clip(s.sigma), sigma)
			s.vectors[long] = append(slices.Clip(s.vectors[long]), u)
			s.vectors[short] = append(slices.Clip(s.vectors[short]), v)
		}
	}
	s.mirror()
}

// reweigh returns the best weight for the component u v', now weighted sigma,
// and updates the residual R, which the caller must then mirror. With z the
// observed cells of u v', that weight is max(0, sigma + (z'R - lambda)/z'z).
func (s *solver) reweigh(lambda, sigma float64, u, v []float64) float64 {
	a, z := &s.axes[long], s.work.linear
	total := s.total(long, func(_, lo, hi int) sums {
		for i := lo; i < hi; i++ {
			for k, end, ui := a.start[i], a.start[i+1], u[i]; k < end; k++ {
				z[k] = ui * v[a.other[k]]
			}
		}
		part := z[a.start[lo]:a.start[hi]]
		return sums{kernel.Dot(part, a.residual[a.start[lo]:]), kernel.Dot(part, part)}
	})
	best := max(0, sigma+(total[0]-lambda)/total[1])
	kernel.Axpy(sigma-best, z, a.residual)
	return best
}

package complete

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/riata-solver/riata/internal/kernel"
	"github.com/riata-solver/riata/internal/vector"
)

const (
	holdOutEvery = 10
	// trialTolerance is enough to rank lambdas: predictions settle long before the gap.
	trialTolerance = 1e-2
	// lowestRatio ends the automatic lambdas, as a share of the largest.
	lowestRatio = 1e-4
	// usualTrials is about the length of an automatic search.
	usualTrials = 10
)

// A Trial is the fit at one lambda without the held-out cells. It stops at a
// gap of 0.01, or at the tolerance if that is larger.
type Trial struct {
	Lambda       float64 `json:"lambda"`
	Rank         int     `json:"rank"`
	RMSE         float64 `json:"rmse"` // on the held-out cells
	TrainingRMSE float64 `json:"training_rmse"`
	Gap          float64 `json:"gap"`
	Converged    bool    `json:"converged"`
}

// fitBest fits all cells at the lambda that predicts held-out ones best.
func (s *solver) fitBest(ctx context.Context) (*Model, error) {
	trials, best, err := s.validate(ctx)
	if err != nil {
		return nil, err
	}
	model, err := s.fit(ctx, trials[best].Lambda)
	if err != nil {
		return nil, err
	}
	model.Validation = trials
	return model, nil
}

// validate tries lambdas on held-out cells, and leaves the solver at the
// estimate of the best trial.
func (s *solver) validate(ctx context.Context) (trials []Trial, best int, err error) {
	if len(s.value) < holdOutEvery {
		return nil, 0, fmt.Errorf("choosing lambda takes at least %d observed cells, and there are %d: give one lambda", holdOutEvery, len(s.value))
	}
	rest, held := s.holdOut(s.options.Seed)
	// The trials take over the memory of whatever can be built again.
	shortLines := s.axes[short].lines()
	s.work, s.source, s.axes[short], s.axes[long].residual = workspace{}, nil, axis{}, nil
	rest.index(shortLines)
	t, err := newSolver(ctx, rest, s.options)
	if err != nil {
		return nil, 0, err
	}
	tolerance := max(s.options.Tolerance, trialTolerance)
	for lambda, more := s.nextLambda(nil); more; lambda, more = s.nextLambda(trials) {
		result, err := t.solve(ctx, lambda, tolerance)
		if err != nil {
			return nil, 0, err
		}
		trial := Trial{lambda, len(t.sigma), t.heldOutRMSE(held), t.trainingRMSE(), result.gap, result.gap <= tolerance}
		if trials = append(trials, trial); len(trials) == 1 || trial.RMSE < trials[best].RMSE {
			best, s.estimate = len(trials)-1, t.estimate
		}
		if given := len(s.options.Lambdas); given > 0 {
			s.options.report(len(trials), given+1)
		} else {
			s.options.report(len(trials), max(usualTrials, len(trials)+2))
		}
	}
	s.index(shortLines)
	s.refresh()
	return trials, best, nil
}

// nextLambda returns the lambda to try after the given trials, if any.
func (s *solver) nextLambda(trials []Trial) (lambda float64, more bool) {
	n := len(trials)
	switch given := s.options.Lambdas; {
	case n < len(given):
		return given[n], true
	case len(given) > 0:
		return 0, false
	case n == 0:
		return s.lambdaMax * s.scale, true
	}
	last, ratio := trials[n-1], 0.8
	if n > 1 {
		// An error that is flat while the fit is still poor proves nothing: the first
		// components may only be absorbing outliers.
		gain := trials[n-2].RMSE - last.RMSE
		if last.TrainingRMSE < 0.8*last.RMSE && gain <= 0.002*max(0, min(last.RMSE, trials[0].RMSE-last.RMSE)) {
			return 0, false
		}
		// While the error falls almost in step with lambda, the best is far below.
		if last.RMSE/trials[n-2].RMSE < math.Pow(last.Lambda/trials[n-2].Lambda, 0.7) {
			ratio = 0.5
		}
	}
	lowest := lowestRatio * trials[0].Lambda
	return max(ratio*last.Lambda, lowest), last.Lambda > lowest
}

// holdOut draws a tenth of the cells, as (long line, short line, value) on the
// scale of the problem that the rest make up. That one is yet to be indexed.
func (p *problem) holdOut(seed uint64) (rest *problem, held []Cell) {
	random := rand.New(rand.NewPCG(seed, 2))
	count := len(p.value) / holdOutEvery
	held = make([]Cell, 0, count)
	rest = &problem{team: p.team, scale: p.scale, centred: p.centred, value: make([]float64, 0, len(p.value)-count)}
	from, to := &p.axes[long], &rest.axes[long]
	to.start, to.other = make([]int, len(from.start)), make([]int32, 0, cap(rest.value))
	for i := range from.lines() {
		for k := from.start[i]; k < from.start[i+1]; k++ {
			if random.IntN(len(p.value)-k) < count-len(held) {
				held = append(held, Cell{i, int(from.other[k]), p.value[k]})
			} else {
				to.other, rest.value = append(to.other, from.other[k]), append(rest.value, p.value[k])
			}
		}
		to.start[i+1] = len(rest.value)
	}
	rest.centre()
	for k := range held {
		held[k].Value -= rest.mean / rest.scale
	}
	return rest, held
}

func (s *solver) heldOutRMSE(held []Cell) float64 {
	s.pack()
	var squares float64
	for _, c := range held {
		miss := c.Value - kernel.Dot(s.work.factor[long].line(c.Row), s.work.factor[short].line(c.Column))
		squares += miss * miss
	}
	return s.scale * math.Sqrt(squares/float64(len(held)))
}

func (s *solver) trainingRMSE() float64 {
	return s.scale * vector.Norm(s.axes[long].residual) / math.Sqrt(float64(len(s.value)))
}

package complete

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
)

const (
	holdOutEvery = 10
	// trialTolerance is enough to rank lambdas: predictions settle long before the gap.
	trialTolerance = 1e-2
)

// A Trial is the fit for one lambda without the held-out cells. It stops at a
// gap of 0.01, or at the tolerance if that is larger. The singular values of
// noise grow as the root of the number of cells, so the fit itself takes Lambda
// times the root of its share of them.
type Trial struct {
	Lambda       float64 `json:"lambda"`
	Rank         int     `json:"rank"`
	RMSE         float64 `json:"rmse"` // on the held-out cells
	TrainingRMSE float64 `json:"training_rmse"`
	Gap          float64 `json:"gap"`
	Converged    bool    `json:"converged"`
}

// fitBest fits all cells at the lambda that predicts held-out ones best.
func (s *solver) fitBest(ctx context.Context, search *search) (*Model, error) {
	if err := s.validate(ctx, search); err != nil {
		return nil, err
	}
	model, err := s.fit(ctx, search.trials[search.best].Lambda)
	if err != nil {
		return nil, err
	}
	model.Validation, model.Notes = search.trials, append(model.Notes, message.Spell(ctx, search.notes()...)...)
	return model, nil
}

// validate runs the search on held-out cells, and leaves the solver at the
// estimate of the best trial.
func (s *solver) validate(ctx context.Context, search *search) error {
	if len(s.value) < holdOutEvery {
		return message.Errorf("choosing %s takes at least %d observed cells, and there are %d: give one in %s", setting.Lambda, holdOutEvery, len(s.value), setting.Lambdas)
	}
	rest, held := s.holdOut(s.options.Seed)
	// The trials take over the memory of whatever can be built again.
	shortLines := s.axes[short].lines()
	s.work, s.source, s.axes[short], s.axes[long].residual = workspace{}, nil, axis{}, nil
	rest.index(shortLines)
	options := s.options
	options.MaxRank = min(options.MaxRank, search.allowance)
	t, err := newSolver(ctx, rest, options)
	if err != nil {
		return err
	}
	tolerance, shrink := max(options.Tolerance, trialTolerance), math.Sqrt(float64(len(rest.value))/float64(len(s.value)))
	for lambda, more := search.next(); more; lambda, more = search.next() {
		result, err := t.solve(ctx, shrink*lambda, tolerance)
		if err != nil {
			return err
		}
		if result.capped && search.exclude(lambda) {
			t.estimate = s.estimate
			t.refresh()
			continue
		}
		if search.add(Trial{lambda, len(t.sigma), t.heldOutRMSE(held), t.trainingRMSE(), result.gap, result.gap <= tolerance}) {
			s.estimate = t.estimate
		}
		options.report(len(search.trials), search.length()+1)
	}
	s.index(shortLines)
	s.refresh()
	return nil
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

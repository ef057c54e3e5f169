package infer

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
	"github.com/riata-solver/riata/internal/pipeline/path"
)

// A trial is what one split found.
type trial struct {
	// columns were tested, and p holds their p-values times their number.
	columns []int
	p       []float64

	converged, separated, overdispersed bool
}

// split is the multiple splitting of Meinshausen, Meier and Bühlmann (2009).
func (s *study) split(ctx context.Context) error {
	c, err := s.candidates(nil)
	if err != nil {
		return err
	}
	r := s.result
	r.Candidates, r.Level = c.count, s.options.Level
	if r.Picks, err = s.splitPicks(c); err != nil {
		return err
	}
	columnOf := make([]int, c.count)
	for j, candidate := range c.of {
		if candidate >= 0 {
			columnOf[candidate] = j
		}
	}
	trials, err := eachSplit(ctx, s, func(split *splitting) (trial, error) {
		picked, converged, err := split.pick(ctx, 0, c, r.Picks)
		if err != nil {
			return trial{}, err
		}
		columns := slices.Clone(c.forced)
		for _, candidate := range picked {
			columns = append(columns, columnOf[candidate])
		}
		slices.Sort(columns)
		t, err := split.test(ctx, columns)
		t.converged = t.converged && converged
		return t, err
	})
	if err != nil {
		return err
	}
	s.combine(trials)
	return nil
}

// splitPicks returns how many columns one half selects. The default leaves the other
// half three rows for each, and five of the rarer outcome. Past 144 rows it grows only
// as their root, which is as dense a truth as a lasso can be trusted to find.
func (s *study) splitPicks(c candidates) (int, error) {
	if err := s.needRows(max(leastToHalve, 2*(len(c.forced)+spareRows+1))); err != nil {
		return 0, err
	}
	rows, q := independentRows(s.Response), s.plan.Grid.MaxFeatures
	most := rows/2 - len(c.forced) - spareRows
	if min(q, c.count) > most {
		return 0, message.BadOption(setting.MaxFeatures, "half of the %d rows can test at most %d selected predictors", rows, most)
	}
	if q == 0 {
		q = max(1, min(rows/6, int(2*math.Sqrt(float64(rows))), s.informativeRows()/10, most))
	}
	return min(q, c.count), nil
}

// informativeRows counts the events or the rarer class. Other responses have no such limit.
func (s *study) informativeRows() int {
	r, target := s.Response, s.plan.Family.Traits().Target
	if !target.HasPositive() {
		return math.MaxInt
	}
	var positive float64
	for i, y := range r.Y {
		switch share := r.Weight(i) / s.whole.Count.Weight; {
		case target != family.Survival:
			positive += share * y
		case r.Events[i]:
			positive += share
		}
	}
	if target != family.Survival {
		positive = min(positive, 1-positive)
	}
	return int(math.Round(positive * s.result.Observations))
}

// test fits the columns to half 1 with no penalty.
func (p *splitting) test(ctx context.Context, columns []int) (trial, error) {
	data, err := p.train(ctx, p.unscreened, 1)
	if err != nil {
		return trial{}, err
	}
	l := newLikelihood(p.plan, p.X, p.halves[1], data)
	kept := l.independent(ctx, columns)
	fit, separated, err := path.Unpenalized(ctx, p.plan, data, kept)
	t := trial{converged: fit.Converged || separated, separated: separated}
	if err != nil || separated {
		return t, err
	}
	e, err := l.at(fit).step(ctx, kept)
	if err != nil {
		return t, err
	}
	t.columns, t.overdispersed = e.columns, l.overdispersed(e)
	for i := range e.columns {
		t.p = append(t.p, min(1, e.p(e.values[i], e.variances[i])*float64(len(columns))))
	}
	return t, nil
}

// combine turns the trials into the result.
func (s *study) combine(trials []trial) {
	r, byColumn := s.result, make([][]float64, s.plan.Features)
	var separated, overdispersed int
	for _, t := range trials {
		for i, j := range t.columns {
			byColumn[j] = append(byColumn[j], t.p[i])
		}
		r.Converged = r.Converged && t.converged
		if t.separated {
			separated++
		}
		if t.overdispersed {
			overdispersed++
		}
	}
	r.PAdjusted = make(Values, len(byColumn))
	for j, p := range byColumn {
		r.PAdjusted[j] = aggregate(p, len(trials))
	}
	r.selectByP()
	if separated > 0 {
		s.note("in %d of the %d splits the selected predictors separate some outcomes, which leaves no test and costs power; a lower %s may help", separated, len(trials), setting.MaxFeatures)
	}
	if 2*overdispersed > len(trials) {
		s.noteOverdispersion()
	}
	r.Promise = familywisePromise(r.Level)
	r.Assumption = fmt.Sprintf("The rows are independent, the model has the right form, and the %d predictors that half of the rows pick include every real one.", r.Picks)
}

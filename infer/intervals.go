package infer

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
	"github.com/riata-solver/riata/internal/pipeline/path"
)

// spareRows is how many more rows than predictors a fit with no penalty needs: one for
// the intercept, and one for the noise.
const spareRows = 2

// classical gives Wald's intervals for the fit with no penalty.
func (s *study) classical(ctx context.Context) error {
	l := newLikelihood(s.plan, s.X, s.Response, s.whole)
	if coefficients := len(s.varying) + l.intercepts; l.observations <= float64(coefficients) {
		return message.BadData(setting.X, -1, -1, "a fit with no penalty needs more rows than its %d coefficients, and there are %.0f; try %s",
			coefficients, l.observations, setting.Method.To(Stability))
	}
	s.meter.Total = 3
	columns := s.independent(ctx, l)
	s.meter.Advance(1)
	fit, separated, err := path.Unpenalized(ctx, s.plan, s.whole, columns)
	if err != nil {
		return err
	}
	s.meter.Advance(1)
	e, err := l.at(fit).step(ctx, columns)
	if err != nil {
		return err
	}
	s.meter.Advance(1)
	r := s.result
	r.Converged, r.Assumption = fit.Converged || separated, exactAssumption
	if separated {
		s.note("the predictors separate some outcomes, so the largest estimates, their intervals and their p-values mean nothing; try %s", setting.Method.To(Stability))
	}
	if err := s.publish(l, e); err != nil || e.intercept == nil || !vector.Finite(e.intercept...) {
		return err
	}
	r.Intercept = new(e.coefficient(e.intercept[0], e.intercept[1], e.reach(r.Level)))
	return nil
}

const exactAssumption = "The rows are independent, the model has the right form, and its predictors were not chosen by looking at this response."

// independent returns the columns that others do not explain, and notes the rest.
func (s *study) independent(ctx context.Context, l *likelihood) []int {
	first := without(s.varying, slices.Sorted(slices.Values(s.options.References)))
	columns := l.independent(ctx, slices.Concat(first, without(s.varying, first)))
	slices.Sort(columns)
	if left := without(s.varying, columns); len(left) > 0 {
		s.note("%s is a combination of other predictors, as one level of a category is, so it is held at 0 and they are measured against it%s",
			message.Column(left[0]), andMore(len(left)-1))
	}
	return columns
}

// without returns the entries of a list that an increasing one lacks.
func without(all, some []int) []int {
	return slices.DeleteFunc(slices.Clone(all), func(j int) bool {
		_, found := slices.BinarySearch(some, j)
		return found
	})
}

func andMore(count int) string {
	if count == 0 {
		return ""
	}
	return fmt.Sprintf("; the same goes for %d more", count)
}

// reach returns how many standard errors an interval has on each side.
func (e *estimates) reach(level float64) float64 { return -e.distribution().Quantile((1 - level) / 2) }

func (e *estimates) coefficient(value, variance, reach float64) Coefficient {
	se := math.Sqrt(variance)
	return Coefficient{Estimate: value, SE: se, Lower: value - reach*se, Upper: value + reach*se, P: e.p(value, variance)}
}

// publish turns estimates into the result.
func (s *study) publish(l *likelihood, e *estimates) error {
	if slices.Min(s.whole.Observed[0]) == slices.Max(s.whole.Observed[0]) && l.Dispersed && !s.whole.UsesOffset {
		return message.BadData(setting.Y, -1, -1, "the response is constant, so there is nothing to test")
	}
	r := s.result
	fill := func(value float64) Values { return slices.Repeat(Values{value}, s.plan.Features) }
	r.Estimate, r.SE, r.Lower, r.Upper, r.P, r.PAdjusted = fill(0), fill(math.NaN()), fill(math.NaN()), fill(math.NaN()), fill(1), fill(1)
	r.Level, r.Adjustment, r.Dispersion, r.Deviations = s.options.Level, s.options.Adjustment, e.dispersion, l.x.Deviation
	reach := e.reach(r.Level)
	for i, j := range e.columns {
		if c := e.coefficient(e.values[i], e.variances[i], reach); vector.Finite(c.Lower, c.Upper) {
			r.Estimate[j], r.SE[j], r.Lower[j], r.Upper[j], r.P[j] = c.Estimate, c.SE, c.Lower, c.Upper, c.P
		}
	}
	for i, p := range adjust(vector.Pick(r.P, e.columns), r.Adjustment) {
		r.PAdjusted[e.columns[i]] = p
	}
	r.selectByP()
	r.Promise = familywisePromise(r.Level)
	if r.Adjustment == BenjaminiHochberg {
		r.Promise = fmt.Sprintf("On average, no more than %s of the selected predictors will be noise.", percent(1-r.Level))
		r.Assumption += " The adjustment also needs tests that are unrelated, or positively related."
	}
	r.Promise = fmt.Sprintf("%s Each interval, taken alone, has about a %s chance of holding the true coefficient.", r.Promise, percent(r.Level))
	s.noteDoubts(l, e)
	return nil
}

// noteDoubts points out what makes intervals suspect.
func (s *study) noteDoubts(l *likelihood, e *estimates) {
	if e.dispersion == 1 && l.overdispersed(e) {
		s.noteOverdispersion()
	}
	if count := s.whole.Count; !count.Repeats() && count.Least < count.Most {
		s.note("the weights are taken as relative precisions with mean 1; the intervals do not allow for a survey's design")
	}
}

func (s *study) noteOverdispersion() {
	s.note("the response varies much more than the %s family allows, so the p-values are too small and cannot be trusted; %s does not depend on that",
		s.plan.Family.Traits().Name, setting.Method.To(Stability))
}

// tall reports whether there are enough rows to fit every column at once, with ease.
func (s *study) tall() bool { return len(s.Response.Weighted()) >= 2*len(s.varying)+spareRows }

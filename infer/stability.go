package infer

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
)

// stability is that of Meinshausen and Bühlmann (2010), on the complementary halves of
// Shah and Samworth (2013). If each half picks at most q of p candidates, then those with
// frequency at least 1/2 + q^2/(2 p V) are expected to include at most V false ones.
func (s *study) stability(ctx context.Context) error {
	if err := s.needRows(leastToHalve); err != nil {
		return err
	}
	if err := s.checkClusters(); err != nil {
		return err
	}
	c, err := s.candidates(s.plan.Penalty.Members)
	if err != nil {
		return err
	}
	r := s.result
	r.Candidates, r.Grouped, r.FalsePicks = c.count, s.plan.Penalty.Members != nil, s.options.FalsePicks
	if r.Picks, err = s.stablePicks(); err != nil {
		return err
	}
	r.Threshold = 0.5 + float64(r.Picks*r.Picks)/(2*float64(c.count)*r.FalsePicks)

	type pair struct {
		picked    []int
		converged bool
	}
	pairs, err := eachSplit(ctx, s, func(split *splitting) (pair, error) {
		both := pair{converged: true}
		for which := range 2 {
			picked, converged, err := split.pick(ctx, which, c, r.Picks)
			if err != nil {
				return both, err
			}
			both = pair{append(both.picked, picked...), both.converged && converged}
		}
		return both, nil
	})
	if err != nil {
		return err
	}
	votes := make([]int, c.count)
	for _, both := range pairs {
		r.Converged = r.Converged && both.converged
		for _, candidate := range both.picked {
			votes[candidate]++
		}
	}
	s.tally(c, votes)
	return nil
}

// checkClusters refuses so few that the same halves would keep coming back.
func (s *study) checkClusters() error {
	labels := s.options.Selection.FoldBy
	if len(labels) != s.Response.Rows() { // halving refuses the wrong number
		return nil
	}
	used := slices.Compact(slices.Sorted(slices.Values(vector.Pick(labels, s.Response.Weighted()))))
	if len(used) < leastToHalve {
		return message.BadOption(setting.FoldBy, "random halves need at least %d distinct values, not %d", leastToHalve, len(used))
	}
	return nil
}

// stablePicks returns q. By default it puts the threshold near 0.9, but is at most a quarter of the rows.
func (s *study) stablePicks() (int, error) {
	r := s.result
	room, q := float64(r.Candidates)*r.FalsePicks, s.plan.Grid.MaxFeatures
	// A half that picked every candidate would say nothing.
	switch most := int(min(math.Sqrt(room), float64(r.Candidates-1))); {
	case r.Candidates < 2:
		return 0, message.BadData(setting.X, -1, -1, "%s compares penalized %ss, so it needs at least 2 that vary, not %d; try %s",
			setting.Method.To(Stability), r.noun(), r.Candidates, setting.Method.To(Classical))
	case most < 1:
		return 0, message.BadOption(setting.FalsePicks, "among %d %ss, the least that can be promised is 1/%d", r.Candidates, r.noun(), r.Candidates)
	case q > most:
		return 0, message.BadOption(setting.MaxFeatures, "to keep its promise, a half can pick at most %d of the %d %ss with %s",
			most, r.Candidates, r.noun(), setting.FalsePicks.To(r.FalsePicks))
	case q == 0:
		q = max(1, int(min(math.Sqrt(0.8*room), float64(independentRows(s.Response))/4, float64(most))))
	}
	return q, nil
}

func (r *Result) noun() string {
	if r.Grouped {
		return "group"
	}
	return "predictor"
}

// couldAllBeFalse reports whether some candidates are selected, but so few that the promise says nothing of them.
func (s *study) couldAllBeFalse(c candidates) bool {
	selected := slices.Compact(slices.Sorted(slices.Values(vector.Pick(c.of, s.result.Selected))))
	return len(selected) > 0 && float64(len(selected)) <= s.result.FalsePicks
}

// tally turns the candidates' votes into the result.
func (s *study) tally(c candidates, votes []int) {
	const slack = 1e-12 // for the rounding of a threshold that is a whole number of votes
	r := s.result
	r.Frequency = make(Values, len(c.of))
	for j, candidate := range c.of {
		if candidate < 0 {
			continue
		}
		if r.Frequency[j] = float64(votes[candidate]) / float64(2*r.Splits); r.Frequency[j] >= r.Threshold-slack {
			r.Selected = append(r.Selected, j)
			r.Threshold = min(r.Threshold, r.Frequency[j])
		}
	}
	if s.couldAllBeFalse(c) {
		s.note("no more are selected than the promise allows to be false, so they may all be noise; a lower %s is a stricter test", setting.FalsePicks)
	}
	for _, j := range c.forced {
		r.Frequency[j] = 1
	}
	if len(c.forced) > 0 {
		s.note("unpenalized predictors, such as %s, are in every fit, so they are not judged", message.Column(c.forced[0]))
	}
	if s.tall() && s.options.Selection.FoldBy == nil && s.plan.Outputs == 1 && family.HasLikelihood(s.plan.Family.Traits()) {
		s.note("each half picks only %d, so real effects may be crowded out; with so many rows, %s can judge every predictor", r.Picks, setting.Method.To(Classical))
	}
	r.Promise = fmt.Sprintf("On average, no more than %g of the selected %ss will be noise.", r.FalsePicks, r.noun())
	units := "rows"
	if s.options.Selection.FoldBy != nil {
		units = "clusters of rows"
	}
	r.Assumption = "The " + units + " are independent, and no noise predictor is likelier to be picked than another. That fails for one that is " +
		"closely correlated with a real predictor: it may be selected too, or the two may share their votes and both be missed."
}

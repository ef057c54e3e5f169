package complete

import (
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
)

const (
	// lowestRatio ends the automatic lambdas, as a share of the largest.
	lowestRatio = 1e-4
	// closeRatio is near enough to a lambda whose rank is too high.
	closeRatio = 0.92
	// usualTrials is about the length of an automatic search.
	usualTrials = 10
)

// A search picks the lambdas to try, on the caller's scale, and keeps their trials.
type search struct {
	given []float64
	top   float64
	// allowance is the highest rank that a trial may have, and excluded the highest
	// lambda that is known to need it all.
	allowance int
	excluded  float64

	trials []Trial
	best   int
}

// newSearch bounds the memory of a search that the options leave wholly to it. Just
// below the best lambda for noisy data, the rank soars with components of noise.
// The factors may have as many entries as there are cells, which is all that those
// can determine, and on a small or very sparse matrix more.
func (s *solver) newSearch() *search {
	search := &search{given: s.options.Lambdas, top: s.lambdaMax * s.scale, allowance: noCap}
	if len(search.given) == 0 && s.options.MaxRank == noCap {
		const leastEntries, leastRank = 12_000_000, 64
		search.allowance = max(max(len(s.value), leastEntries)/(s.axes[long].lines()+s.axes[short].lines()), leastRank)
	}
	return search
}

// add records a trial, and reports whether it is the best so far.
func (s *search) add(t Trial) bool {
	if t.Rank >= s.allowance {
		s.excluded = t.Lambda // a lower one could only need more
	}
	if s.trials = append(s.trials, t); t.RMSE < s.trials[s.best].RMSE {
		s.best = len(s.trials) - 1
	}
	return s.best == len(s.trials)-1
}

// exclude is told of a lambda whose fit was held to a cap, and reports whether to
// drop it. A cap of the caller's own drops nothing, and the first trial always stays.
func (s *search) exclude(lambda float64) bool {
	if s.allowance == noCap || len(s.trials) == 0 {
		return false
	}
	s.excluded = lambda
	return true
}

// length returns the number of trials, or while the search is automatic a guess.
func (s *search) length() int {
	if len(s.given) > 0 {
		return len(s.given)
	}
	return max(usualTrials, len(s.trials)+1)
}

// next returns the lambda to try now, if any.
func (s *search) next() (lambda float64, more bool) {
	n := len(s.trials)
	switch {
	case n < len(s.given):
		return s.given[n], true
	case len(s.given) > 0:
		return 0, false
	case n == 0:
		return s.top, true
	}
	last, ratio := s.trials[n-1], 0.8
	if n > 1 {
		// An error that is flat while the fit is still poor proves nothing: the first
		// components may only be absorbing outliers.
		before := s.trials[n-2]
		if last.TrainingRMSE < 0.8*last.RMSE && before.RMSE-last.RMSE <= 0.002*max(0, min(last.RMSE, s.trials[0].RMSE-last.RMSE)) {
			return 0, false
		}
		// While the error falls almost in step with lambda, the best is far below.
		if last.RMSE/before.RMSE < math.Pow(last.Lambda/before.Lambda, 0.7) {
			ratio = 0.5
		}
	}
	lowest, beyond := lowestRatio*s.top, s.excluded/last.Lambda
	return max(max(ratio, math.Sqrt(beyond))*last.Lambda, lowest), last.Lambda > lowest && beyond < closeRatio
}

// notes lists what casts doubt on the choice.
func (s *search) notes() (notes []message.Text) {
	switch lowestWon := s.best == len(s.trials)-1; {
	case lowestWon && len(s.given) > 0:
		notes = append(notes, message.New("the smallest %s did best, so a smaller one may do better", setting.Lambda))
	case lowestWon && s.excluded > 0:
		notes = append(notes, message.New("to bound memory, the search stopped where the rank would pass %d; a smaller %s may do better, and a larger %s lets it be tried",
			s.allowance, setting.Lambda, setting.MaxRank))
	}
	if slices.ContainsFunc(s.trials, func(t Trial) bool { return !t.Converged }) {
		notes = append(notes, message.New("some fits for held-out cells stopped at a limit, so the choice of %s is rough", setting.Lambda))
	}
	return notes
}

package engine

import (
	"math"

	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/solver/engine/subproblem"
	"github.com/riata-solver/riata/internal/solver/engine/workset"
)

// A history of the path predicts its next step.
type history struct {
	// lambdas holds the last two reached, latest first, or zeros.
	lambdas   [2]float64
	lastTrend float64
	past      []pastValue // by coefficient, for those in the set at the last prediction
	guess     subproblem.Guess
}

// A pastValue is what one coefficient and its gradient were at the lambda before
// last, and the changes that a straight line then predicted. The gradient's are
// NaN if the coefficient was not in the set.
type pastValue struct {
	b, g               float64
	guessedB, guessedG float64
}

func (h *history) last() float64        { return h.lambdas[0] }
func (h *history) reach(lambda float64) { h.lambdas = [2]float64{lambda, h.lambdas[0]} }
func (h *history) forgetLambdas()       { h.lambdas = [2]float64{} }
func (h *history) keep(kept []int)      { h.past = vector.Compact(h.past, kept) }

// trend returns the fall to lambda as a multiple of the last, or 0.
func (h *history) trend(lambda float64) float64 {
	if h.lambdas[1] <= h.lambdas[0] {
		return 0
	}
	return min(largestTrend, (h.lambdas[0]-lambda)/(h.lambdas[1]-h.lambdas[0]))
}

// extrapolate guesses the next change of the solution and of its gradient: the
// last, times trend. Where the path is curved and lambda falls evenly, it adds
// what that guess missed by last time. The guess is valid until the next call.
func (h *history) extrapolate(set *workset.Set, trend float64, curved bool) subproblem.Guess {
	for len(h.past) < set.Size() {
		h.past = append(h.past, pastValue{g: math.NaN(), guessedG: math.NaN()})
	}
	secondOrder := curved && math.Abs(trend-h.lastTrend) < evenShare*trend
	h.guess.Step, h.guess.Gradient, h.lastTrend = h.guess.Step[:0], h.guess.Gradient[:0], trend
	for i, past := range h.past {
		now := pastValue{set.B[i], set.G[i], trend * (set.B[i] - past.b), trend * (set.G[i] - past.g)}
		b, g := now.guessedB, now.guessedG
		if secondOrder {
			b, g = 2*b-trend*past.guessedB, 2*g-trend*past.guessedG
		}
		h.past[i] = now
		if trend > 0 {
			h.guess.Step, h.guess.Gradient = append(h.guess.Step, b), append(h.guess.Gradient, g)
		}
	}
	return h.guess
}

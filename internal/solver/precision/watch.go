package precision

import "math"

// A watch says when a certificate, which costs about two sweeps, is likely to succeed.
type watch struct {
	goal float64
	// trigger is the violation at which the gap should be within the goal.
	trigger float64
	// best is the least violation so far. bestAt, triedAt and provenAt are numbers of sweeps.
	best                      float64
	bestAt, triedAt, provenAt int
}

func newWatch(goal float64, sweeps int) watch {
	return watch{goal: goal, trigger: goal, best: math.Inf(1), bestAt: sweeps}
}

// due reports whether to try, given the violation that the next sweep would meet.
func (w *watch) due(sweeps int, expected float64) bool {
	return expected <= w.trigger || expected <= w.goal && sweeps-w.triedAt >= 8+sweeps/8
}

// missed takes in a gap that was too large.
func (w *watch) missed(sweeps int, expected, gap float64) {
	w.trigger, w.triedAt = min(w.goal, expected*min(0.7, max(0.1, w.goal/gap))), sweeps
}

// polished reports whether, since the tight gap first met the goal, the plain one has
// had its share of work: twice the sweeps before, and about a second's more.
func (w *watch) polished(sweeps int, tight float64, t sparse) bool {
	const spareProducts = 2e9
	if w.provenAt == 0 && tight <= w.goal {
		w.provenAt = sweeps
	}
	var products float64
	for _, row := range t {
		products += float64(len(row.index) * len(t))
	}
	return w.provenAt > 0 && float64(sweeps-3*w.provenAt)*products > spareProducts
}

// stalled reports whether the violation has stopped falling, as it does at the limit
// of rounding. It then starts to count again.
func (w *watch) stalled(sweeps int, violation, relaxation float64) bool {
	const patience = 20
	stalled := float64(sweeps-w.bestAt) > patience/(2-relaxation)
	if stalled || violation < 0.99*w.best {
		w.best, w.bestAt = violation, sweeps
	}
	return stalled
}

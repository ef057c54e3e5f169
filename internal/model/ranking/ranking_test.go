package ranking

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestConcordanceMatchesACountOfAllPairs(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 50 {
		const n = 30
		times, scores, weights, events := make([]float64, n), make([]float64, n), make([]float64, n), make([]bool, n)
		for i := range n {
			times[i], scores[i], weights[i], events[i] = float64(random.IntN(6)), float64(random.IntN(8)), float64(random.IntN(3)), random.IntN(2) == 0
		}
		var right, all float64
		for i := range n {
			for j := range n {
				if events[i] && (times[i] < times[j] || times[i] == times[j] && !events[j]) {
					all += weights[i] * weights[j]
					right += weights[i] * weights[j] * (1 + max(-1, min(1, scores[i]-scores[j]))) / 2
				}
			}
		}
		pairs := NewPairs(times, events, weights)
		if got := pairs.Concordance(scores); pairs.Weight() != all || !(math.Abs(got-right/all) <= 1e-14) {
			t.Fatalf("concordance %v of weight %v, want %v of %v", got, pairs.Weight(), right/all, all)
		}
	}
}

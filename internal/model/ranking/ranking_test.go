package ranking

import (
	"cmp"
	"math"
	"math/rand/v2"
	"testing"
)

func TestConcordanceMatchesACountOfAllPairs(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range 200 {
		var f FollowUp
		var weights, scores []float64
		for range 1 + random.IntN(40) {
			start := float64(random.IntN(5))
			f.Start, f.Stop = append(f.Start, start), append(f.Stop, start+float64(1+random.IntN(4)))
			f.Events, f.Strata = append(f.Events, random.IntN(3) > 0), append(f.Strata, random.IntN(3))
			weights, scores = append(weights, 0.1*float64(random.IntN(4))), append(scores, float64(random.IntN(6)))
		}
		if trial%2 == 0 {
			f.Start = nil
		}
		if trial%3 == 0 {
			f.Strata = nil
		}
		var concordant, all float64
		for i, time := range f.Stop {
			for j, other := range f.Stop {
				outlasts := other > time || other == time && !f.Events[j]
				if f.Events[i] && outlasts && (f.Start == nil || f.Start[j] < time) && (f.Strata == nil || f.Strata[i] == f.Strata[j]) {
					all += weights[i] * weights[j]
					concordant += weights[i] * weights[j] * float64(1+cmp.Compare(scores[i], scores[j])) / 2
				}
			}
		}
		pairs := NewPairs(f, weights)
		if !(math.Abs(pairs.Weight()-all) <= 1e-13*all) {
			t.Fatalf("trial %d: the pairs weigh %v, want %v", trial, pairs.Weight(), all)
		}
		if got := pairs.Concordance(scores); all > 0 && !(math.Abs(got-concordant/all) <= 1e-13) {
			t.Fatalf("trial %d: concordance %v, want %v", trial, got, concordant/all)
		}
	}
}

package infer

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/vector"
)

// adjust returns the p-values of a family of tests, each allowing for all.
func adjust(p []float64, how Adjustment) []float64 {
	order, adjusted, m := vector.Indices(len(p)), make([]float64, len(p)), float64(len(p))
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(p[a], p[b]) })
	if how == Holm {
		var most float64
		for rank, i := range order {
			most = max(most, (m-float64(rank))*p[i])
			adjusted[i] = min(1, most)
		}
		return adjusted
	}
	least := 1.0
	for rank, i := range slices.Backward(order) {
		least = min(least, m/float64(rank+1)*p[i])
		adjusted[i] = least
	}
	return adjusted
}

// leastQuantile is where aggregate starts its search.
const leastQuantile = 0.05

// aggregate makes one p-value of those from count splits, of which any that are not
// listed are 1. It is the least g-quantile over g, for g from leastQuantile to 1, times
// 1 - log(leastQuantile), the price of that search. It sorts p.
func aggregate(p []float64, count int) float64 {
	slices.Sort(p)
	least := 1.0
	for rank, value := range p {
		if g := float64(rank+1) / float64(count); g >= leastQuantile {
			least = min(least, value/g)
		}
	}
	return min(1, (1-math.Log(leastQuantile))*least)
}

func (r *Result) selectByP() {
	for j, p := range r.PAdjusted {
		if p <= 1-r.Level {
			r.Selected = append(r.Selected, j)
		}
	}
}

func percent(share float64) string { return fmt.Sprintf("%.6g%%", 100*share) }

func familywisePromise(level float64) string {
	return fmt.Sprintf("The chance that any selected predictor is noise is at most %s.", percent(1-level))
}

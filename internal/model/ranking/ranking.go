// Package ranking measures how well scores order survival times.
package ranking

import (
	"cmp"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/vector"
)

// Pairs are the comparable pairs of rows: an event, and a row known to outlast
// it. A pair weighs the product of its rows' weights.
type Pairs struct {
	weights []float64
	// stages runs from the last to fail to the first. Rows within a stage are not comparable.
	stages [][]int
	events []bool
	weight float64
}

// NewPairs finds the pairs. weights may be nil.
func NewPairs(times []float64, events []bool, weights []float64) *Pairs {
	p := &Pairs{weights: weights, events: events}
	if weights == nil {
		p.weights = slices.Repeat([]float64{1}, len(times))
	}
	// A row censored at the time of an event outlasts it.
	later := func(a, b int) int {
		if times[a] != times[b] || events[a] == events[b] {
			return cmp.Compare(times[b], times[a])
		}
		if events[a] {
			return 1
		}
		return -1
	}
	order := sortedRows(len(times), later)
	var outlasting float64
	for lo, hi := 0, 0; lo < len(order); lo = hi {
		var weight float64
		for ; hi < len(order) && later(order[lo], order[hi]) == 0; hi++ {
			weight += p.weights[order[hi]]
		}
		if p.stages = append(p.stages, order[lo:hi]); events[order[lo]] {
			p.weight += weight * outlasting
		}
		outlasting += weight
	}
	return p
}

func sortedRows(count int, compare func(a, b int) int) []int {
	order := vector.Indices(count)
	slices.SortFunc(order, compare)
	return order
}

// Weight returns the total weight of the pairs.
func (p *Pairs) Weight() float64 { return p.weight }

// Concordance returns the share of pairs whose event has the higher score, with
// ties counting half (Harrell's C), in time n log n.
func (p *Pairs) Concordance(scores []float64) float64 {
	order, ranks := sortedRows(len(scores), func(a, b int) int { return cmp.Compare(scores[a], scores[b]) }), make([]int, len(scores))
	for k, i := range order {
		if ranks[i] = k + 1; k > 0 && scores[i] == scores[order[k-1]] {
			ranks[i] = ranks[order[k-1]]
		}
	}
	tree := make([]float64, len(scores)+1) // a Fenwick tree of the outlasting rows' weights, by rank
	upTo := func(rank int) (weight float64) {
		for ; rank > 0; rank &= rank - 1 {
			weight += tree[rank]
		}
		return weight
	}
	var concordant float64
	for _, stage := range p.stages {
		for _, i := range stage {
			if p.events[i] {
				concordant += p.weights[i] * (upTo(ranks[i]-1) + upTo(ranks[i])) / 2
			}
		}
		for _, i := range stage {
			for rank := ranks[i]; rank < len(tree); rank += rank & -rank {
				tree[rank] += p.weights[i]
			}
		}
	}
	return concordant / p.weight
}

// Package ranking measures how well scores order survival times.
package ranking

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/vector"
)

// FollowUp says when each row was watched, and how that ended. Start and Strata may be nil.
type FollowUp struct {
	Start, Stop []float64
	Events      []bool
	Strata      []int
}

// Pairs are the comparable pairs of rows: an event, and a row of its stratum that had
// started by then and is known to outlast it. A pair weighs the product of its rows' weights.
type Pairs struct {
	weights []float64
	// moves goes back through the times of one stratum after another.
	moves  []move
	weight float64
}

// A move brings a row among those that outlast the time, takes it out, or compares it with them.
type move struct {
	row  int
	kind int
}

// The kinds of move, in the order that they take at one time. A row censored at the
// time of an event outlasts it, and one that starts then was not yet at risk.
const (
	leave = iota
	joinCensored
	compare
	joinFailed
)

// NewPairs finds the pairs. weights may be nil.
func NewPairs(f FollowUp, weights []float64) *Pairs {
	p := &Pairs{weights: weights}
	if weights == nil {
		p.weights = slices.Repeat([]float64{1}, len(f.Stop))
	}
	if f.Strata == nil {
		f.Strata = make([]int, len(f.Stop))
	}
	if f.Start == nil {
		f.Start = slices.Repeat([]float64{math.Inf(-1)}, len(f.Stop))
	}
	for _, i := range vector.Support(p.weights) {
		if f.Events[i] {
			p.moves = append(p.moves, move{i, compare}, move{i, joinFailed}, move{i, leave})
		} else {
			p.moves = append(p.moves, move{i, joinCensored}, move{i, leave})
		}
	}
	time := func(m move) float64 {
		if m.kind == leave {
			return f.Start[m.row]
		}
		return f.Stop[m.row]
	}
	slices.SortFunc(p.moves, func(a, b move) int {
		return cmp.Or(f.Strata[a.row]-f.Strata[b.row], cmp.Compare(time(b), time(a)), a.kind-b.kind, a.row-b.row)
	})
	for len(p.moves) > 0 && p.moves[len(p.moves)-1].kind != compare {
		p.moves = p.moves[:len(p.moves)-1]
	}
	p.weight = 2 * p.concordant(slices.Repeat([]int{1}, len(f.Stop)), 1) // with one rank, every pair counts half
	return p
}

// Weight returns the total weight of the pairs.
func (p *Pairs) Weight() float64 { return p.weight }

// Concordance returns the share of pairs whose event has the higher score, with
// ties counting half (Harrell's C), in time n log n.
func (p *Pairs) Concordance(scores []float64) float64 {
	order, ranks := vector.Indices(len(scores)), make([]int, len(scores))
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(scores[a], scores[b]) })
	for k, i := range order {
		if ranks[i] = k + 1; k > 0 && scores[i] == scores[order[k-1]] {
			ranks[i] = ranks[order[k-1]]
		}
	}
	return p.concordant(ranks, len(scores)) / p.weight
}

// concordant weighs the pairs in the right order, for ranks from 1 to top. Each node of
// its binary tree sums the outlasting rows' weights for a range of ranks, and is formed
// anew from its children, so that a row that has left leaves no rounding error.
func (p *Pairs) concordant(ranks []int, top int) (weight float64) {
	leaves := 1 << bits.Len(uint(top))
	tree, counts := make([]float64, 2*leaves), make([]int, leaves)
	for _, m := range p.moves {
		rank, w := ranks[m.row], p.weights[m.row]
		node := leaves + rank
		switch m.kind {
		case compare:
			below := tree[node] / 2
			for ; node > 1; node /= 2 {
				below += float64(node%2) * tree[node^1]
			}
			weight += w * below
			continue
		case leave:
			if counts[rank]--; counts[rank] == 0 {
				w = tree[node]
			}
			tree[node] -= w
		default:
			counts[rank]++
			tree[node] += w
		}
		for ; node > 1; node /= 2 {
			tree[node/2] = tree[node] + tree[node^1]
		}
	}
	return weight
}

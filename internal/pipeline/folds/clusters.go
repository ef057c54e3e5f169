package folds

import (
	"math/rand/v2"

	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
)

// Clustered makes random folds that keep together the rows that share a label. Each
// cluster in turn goes to the fold that has the least of its strata, which may be nil.
func Clustered(r *family.Response, labels, strata []int, asked int, seed uint64) (Division, []message.Text, error) {
	if len(labels) != r.Rows() {
		return Division{}, nil, message.BadOption(setting.FoldBy, "there are %d labels for %d rows", len(labels), r.Rows())
	}
	clusters := gather(r.Weighted(), labels)
	if len(clusters) < 2 {
		return Division{}, nil, message.BadOption(setting.FoldBy, "every row has the same value, so none can be held out")
	}
	count, notes, err := countOf(asked, len(clusters), "clusters of rows")
	if err != nil {
		return Division{}, nil, err
	}
	rand.New(newSource(seed)).Shuffle(len(clusters), func(a, b int) { clusters[a], clusters[b] = clusters[b], clusters[a] })
	d, b := Division{Labels: vector.Indices(count), Of: make([]int, r.Rows())}, newBalance(r, strata, count)
	for _, rows := range clusters {
		fold := b.place(rows)
		for _, i := range rows {
			d.Of[i] = fold
		}
	}
	return d, notes, nil
}

// gather groups rows by label in order of first appearance, so that the labels' values do not matter.
func gather(rows, labels []int) (groups [][]int) {
	numbers := map[int]int{}
	for _, i := range rows {
		number, seen := numbers[labels[i]]
		if !seen {
			number = len(groups)
			numbers[labels[i]], groups = number, append(groups, nil)
		}
		groups[number] = append(groups[number], i)
	}
	return groups
}

// A balance keeps the strata spread evenly over the folds.
type balance struct {
	stratumOf []int
	totals    []float64   // the rows of each stratum
	shares    [][]float64 // of each stratum, in each fold
	sizes     []int       // the rows of each fold
}

func newBalance(r *family.Response, strata []int, folds int) *balance {
	b := &balance{stratumOf: make([]int, r.Rows()), sizes: make([]int, folds)}
	if strata == nil {
		strata = make([]int, r.Rows())
	}
	for stratum, rows := range gather(r.Weighted(), strata) {
		b.totals, b.shares = append(b.totals, float64(len(rows))), append(b.shares, make([]float64, folds))
		for _, i := range rows {
			b.stratumOf[i] = stratum
		}
	}
	return b
}

// place adds rows to the fold where they least raise the sum of the squared shares,
// or of several such to the smallest, and returns it.
func (b *balance) place(rows []int) (best int) {
	costs := make([]float64, len(b.sizes))
	for _, i := range rows {
		for fold, share := range b.shares[b.stratumOf[i]] {
			costs[fold] += share / b.totals[b.stratumOf[i]]
		}
	}
	for fold, cost := range costs {
		if cost < costs[best] || cost == costs[best] && b.sizes[fold] < b.sizes[best] {
			best = fold
		}
	}
	for _, i := range rows {
		b.shares[b.stratumOf[i]][best] += 1 / b.totals[b.stratumOf[i]]
	}
	b.sizes[best] += len(rows)
	return best
}

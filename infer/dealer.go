package infer

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/pipeline/folds"
)

// maxDealt is the largest total weight whose repeats are dealt one by one. Beyond it rows stay whole.
const maxDealt = 1 << 22

// A dealer makes random halves, which share out the classes or events evenly.
type dealer struct {
	response *family.Response
	seed     uint64
	strata   []int // by row
	clusters []int // by row, or nil
	// deck lists the rows to deal. If repeats is set, each is there as often as its weight.
	deck    []int
	repeats bool
}

func (s *study) newDealer() *dealer {
	r, count := s.Response, s.whole.Count
	d := &dealer{response: r, seed: s.plan.Solving.Seed, strata: s.plan.Family.Strata(r), clusters: s.options.Selection.FoldBy,
		repeats: count.Repeats() && r.Trials == nil && count.Weight <= maxDealt}
	if d.strata == nil { // one stratum makes every division as likely as any other
		d.strata = make([]int, r.Rows())
	}
	for _, i := range s.rowsByContent() {
		d.deck = append(d.deck, i)
		for more := r.Weight(i) - 1; d.repeats && more > 0; more-- {
			d.deck = append(d.deck, i)
		}
	}
	return d
}

// rowsByContent lists those of positive weight by their response, and then by a fixed
// combination of their predictors. So the order of the data has no say in the halves.
func (s *study) rowsByContent() []int {
	x, random := s.whole.Problem.X, rand.New(rand.NewPCG(0, 0))
	weights, keys := make([]float64, x.Cols), make([]float64, x.Rows)
	for j := range weights {
		weights[j] = random.NormFloat64()
	}
	x.Combine(x.AllColumns(), weights, keys)
	rows, y := s.Response.Weighted(), s.Response.Columns()[0]
	slices.SortStableFunc(rows, func(a, b int) int { return cmp.Or(cmp.Compare(y[a], y[b]), cmp.Compare(keys[a], keys[b])) })
	return rows
}

// halve returns the responses of split number k. Each has all the rows, with weight 0 on the other's.
func (d *dealer) halve(k int) (halves [2]*family.Response, err error) {
	r, seed := d.response, rand.NewPCG(d.seed, uint64(k)).Uint64()
	if d.clusters != nil {
		division, _, err := folds.Clustered(r, d.clusters, d.strata, 2, seed)
		if err != nil {
			return halves, err
		}
		return [2]*family.Response{division.Training(r, 0), division.Training(r, 1)}, nil
	}
	for which := range halves {
		halves[which] = new(*r)
		halves[which].Weights = make([]float64, r.Rows())
	}
	cards := &family.Response{Y: make([]float64, len(d.deck))}
	for card, which := range folds.Random(cards, vector.Pick(d.strata, d.deck), 2, seed).Of {
		if i := d.deck[card]; d.repeats {
			halves[which].Weights[i]++
		} else {
			halves[which].Weights[i] = r.Weight(i)
		}
	}
	return halves, nil
}

// Package folds divides rows for cross-validation. Rows of weight 0 take no part,
// so that they change nothing for the others.
package folds

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
)

// DefaultCount is the number of random folds, if there are as many rows.
const DefaultCount = 10

// A Division gives each row a fold. The zero value is no division.
type Division struct {
	// Labels holds what the user calls each fold, in increasing order.
	Labels []int
	// Of holds each row's index into Labels.
	Of []int
	// InTime is set if each fold is predicted only from earlier ones. The earliest
	// rows, which nothing predicts, have an Of of len(Labels).
	InTime bool
	// Splits, if set, take the place of Of.
	Splits []Split
}

// Parts returns the number of values that Of takes.
func (d Division) Parts() int {
	if d.InTime {
		return len(d.Labels) + 1
	}
	return len(d.Labels)
}

// Later reports whether a part comes after a fold, so that the fold's fit and score know nothing of it.
func (d Division) Later(part, fold int) bool { return d.InTime && part > fold && part < len(d.Labels) }

// Known returns the response without the rows that are [Division.Later] than a fold.
func (d Division) Known(r *family.Response, fold int) *family.Response {
	if d.Splits != nil {
		return Only(r, distinct(d.Splits[fold].Train, d.Splits[fold].Test))
	}
	var later []int
	for i, part := range d.Of {
		if d.Later(part, fold) {
			later = append(later, i)
		}
	}
	if later == nil {
		return r
	}
	return r.Without(later)
}

// Training returns the response with weight 0 on the rows that a fold's fit may not see.
func (d Division) Training(r *family.Response, fold int) *family.Response {
	if d.Splits != nil {
		return Only(r, d.Splits[fold].Train)
	}
	return d.Known(r, fold).Without(d.Rows(r, fold))
}

// Rows lists those of positive weight in a fold.
func (d Division) Rows(r *family.Response, fold int) (rows []int) {
	if d.Splits != nil {
		return slices.DeleteFunc(distinct(d.Splits[fold].Test), func(i int) bool { return r.Weight(i) == 0 })
	}
	for i, of := range d.Of {
		if of == fold && r.Weight(i) > 0 {
			rows = append(rows, i)
		}
	}
	return rows
}

// Labelled makes a fold of each label that some row of positive weight has.
func Labelled(r *family.Response, labels []int) (Division, error) {
	if len(labels) != r.Rows() {
		return Division{}, message.BadOption(setting.FoldOf, "there are %d labels for %d rows", len(labels), r.Rows())
	}
	weighted := r.Weighted()
	d := Division{Labels: vector.Pick(labels, weighted), Of: make([]int, len(labels))}
	slices.Sort(d.Labels)
	d.Labels = slices.Compact(d.Labels)
	for _, i := range weighted {
		d.Of[i], _ = slices.BinarySearch(d.Labels, labels[i])
	}
	return d, nil
}

// Count returns how many random folds to make of that many rows, when 0 or more were asked for.
func Count(asked, rows int) (count int, notes []message.Text, err error) {
	if rows < 2 {
		return 0, nil, message.BadData(setting.X, -1, -1, "cross-validation needs at least 2 rows, and there is %d", rows)
	}
	return countOf(asked, rows, "rows")
}

// countOf is Count for two or more of whatever is dealt to the folds.
func countOf(asked, units int, name string) (count int, notes []message.Text, err error) {
	switch {
	case asked > units:
		return 0, nil, message.BadOption(setting.Folds, "%d folds need at least as many %s, and there are %d", asked, name, units)
	case asked == 0 && units < DefaultCount:
		return units, []message.Text{message.New("there are only %d %s, so each is a fold", units, name)}, nil
	}
	return cmp.Or(asked, DefaultCount), nil, nil
}

// Random makes count folds. If there are strata, it deals the shuffled rows of each round the folds.
func Random(r *family.Response, strata []int, count int, seed uint64) Division {
	if strata == nil {
		return Division{Labels: vector.Indices(count), Of: NewAssigner(count, seed).Assign(r)}
	}
	order := r.Weighted()
	rand.New(newSource(seed)).Shuffle(len(order), func(a, b int) { order[a], order[b] = order[b], order[a] })
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(strata[a], strata[b]) })
	d := Division{Labels: vector.Indices(count), Of: make([]int, r.Rows())}
	for k, i := range order {
		d.Of[i] = k % count
	}
	return d
}

func newSource(seed uint64) *rand.PCG { return rand.NewPCG(seed, 0x7269617461) }

// An Assigner gives each run of rows a new shuffle of the folds. The folds stay
// balanced without knowing how many rows there are, so a stream can use it too.
type Assigner struct {
	source   rand.PCG
	order    []int
	assigned int
}

// NewAssigner returns one for count folds.
func NewAssigner(count int, seed uint64) *Assigner {
	return &Assigner{source: *newSource(seed), order: vector.Indices(count)}
}

// Clone returns an assigner that goes on as this one would.
func (a *Assigner) Clone() *Assigner {
	return &Assigner{a.source, slices.Clone(a.order), a.assigned}
}

// Assign returns the folds of the next rows.
func (a *Assigner) Assign(r *family.Response) []int {
	of, random := make([]int, r.Rows()), rand.New(&a.source)
	for _, i := range r.Weighted() {
		at := a.assigned % len(a.order)
		other := at + random.IntN(len(a.order)-at)
		a.order[at], a.order[other] = a.order[other], a.order[at]
		of[i] = a.order[at]
		a.assigned++
	}
	return of
}

// RunRows is how many rows are dealt at a time where they are not all at hand. Up to that, their folds are those of a fit in memory.
const RunRows = 1 << 22

// OfRun returns the random folds of the rows in one run, counted from 0.
func OfRun(f family.Family, r *family.Response, count int, seed uint64, run int) []int {
	const stride = 0xd1b54a32d192ed03 // so that the runs of neighbouring seeds share no folds
	return Random(r, f.Strata(r), count, seed+uint64(run)*stride).Of
}

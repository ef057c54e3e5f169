package riata

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
)

const defaultFolds = 10

// folds divide the rows. The zero value is no division.
type folds struct {
	count int
	of    []int // by row, from 0 to below count
}

func (f folds) rows(fold int) (rows []int) {
	for i, of := range f.of {
		if of == fold {
			rows = append(rows, i)
		}
	}
	return rows
}

// divide assigns the rows to folds. Rows of weight 0 take no part, so that they
// change nothing for the others.
func (j *job) divide(data *Data) (folds, error) {
	if !j.usesFolds() {
		return folds{}, nil
	}
	rows, _ := data.X.Dims()
	weighted := data.weighted()
	f, p := folds{of: make([]int, rows)}, j.plans[0]
	var err error
	switch {
	case j.FoldOf != nil:
		err = f.useLabels(j.FoldOf, weighted)
	case p.Family == Gaussian || p.Family == Poisson:
		f.count, err = j.foldCount(len(weighted))
		d := newDealer(f.count, p.Seed)
		for k := 0; err == nil && k < len(weighted); k++ {
			f.of[weighted[k]] = d.next()
		}
	default:
		if f.count, err = j.foldCount(len(weighted)); err == nil {
			f.stratify(data, weighted, p.Seed)
		}
	}
	if err != nil {
		return f, err
	}
	return f, f.checkClasses(data, weighted, p)
}

// weighted lists the rows of positive weight.
func (d *Data) weighted() (rows []int) {
	for i := range d.responses()[0] {
		if d.weight(i) > 0 {
			rows = append(rows, i)
		}
	}
	return rows
}

func (j *job) foldCount(rows int) (int, error) {
	switch {
	case rows < 2:
		return 0, badData("X", -1, "cross-validation needs at least 2 rows, and there is %d", rows)
	case j.Folds > rows:
		return 0, badOption("Folds", "%d folds need at least as many rows, and there are %d", j.Folds, rows)
	case j.Folds == 0 && rows < defaultFolds:
		j.notes = append(j.notes, fmt.Sprintf("there are only %d rows, so each is a fold", rows))
		return rows, nil
	}
	return cmp.Or(j.Folds, defaultFolds), nil
}

func (f *folds) useLabels(labels, weighted []int) error {
	if len(labels) != len(f.of) {
		return badOption("FoldOf", "there are %d labels for %d rows", len(labels), len(f.of))
	}
	if f.number(labels, weighted); f.count < 2 {
		return errOneFold()
	}
	return nil
}

func errOneFold() error {
	return badOption("FoldOf", "cross-validation needs at least 2 folds, and every row is in the same one")
}

// number makes a fold of each label among the weighted rows, and returns those labels in order.
func (f *folds) number(labels, weighted []int) []int {
	distinct := pick(labels, weighted)
	slices.Sort(distinct)
	distinct = slices.Compact(distinct)
	f.count = len(distinct)
	for _, i := range weighted {
		f.of[i], _ = slices.BinarySearch(distinct, labels[i])
	}
	return distinct
}

// A dealer gives each run of rows a new shuffle of the folds. The folds stay
// balanced without knowing how many rows there are, so a stream can use it too.
type dealer struct {
	source rand.PCG
	deck   []int
	dealt  int
}

func newSource(seed uint64) *rand.PCG { return rand.NewPCG(seed, 0x7269617461) }

func newDealer(count int, seed uint64) *dealer {
	d := &dealer{source: *newSource(seed), deck: make([]int, count)}
	for fold := range d.deck {
		d.deck[fold] = fold
	}
	return d
}

func (d dealer) clone() *dealer {
	d.deck = slices.Clone(d.deck)
	return &d
}

func (d *dealer) next() int {
	at := d.dealt % len(d.deck)
	other := at + rand.New(&d.source).IntN(len(d.deck)-at)
	d.deck[at], d.deck[other] = d.deck[other], d.deck[at]
	d.dealt++
	return d.deck[at]
}

// stratum returns a row's class, or for Cox whether it is an event.
func (d *Data) stratum(i int) int {
	switch {
	case d.Events == nil:
		return int(d.Y[i])
	case d.Events[i]:
		return 1
	}
	return 0
}

// stratify deals the shuffled rows of each class round the folds.
func (f *folds) stratify(data *Data, weighted []int, seed uint64) {
	order := slices.Clone(weighted)
	rand.New(newSource(seed)).Shuffle(len(order), func(a, b int) { order[a], order[b] = order[b], order[a] })
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(data.stratum(a), data.stratum(b)) })
	for k, i := range order {
		f.of[i] = k % f.count
	}
}

// checkClasses refuses folds that would leave a class with no training rows.
func (f *folds) checkClasses(data *Data, weighted []int, p *plan) error {
	if p.Family != Binomial && p.Family != Multinomial {
		return nil
	}
	classes := max(2, p.outputs)
	counts, lastFold, spread := make([]int, classes), make([]int, classes), make([]bool, classes)
	for _, i := range weighted {
		class := data.stratum(i)
		spread[class] = spread[class] || counts[class] > 0 && lastFold[class] != f.of[i]
		counts[class], lastFold[class] = counts[class]+1, f.of[i]
	}
	if slices.Contains(spread, false) {
		return &ClassError{Counts: counts, Reason: "cross-validation needs every class to have rows in at least two folds"}
	}
	return nil
}

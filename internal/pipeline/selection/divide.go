package selection

import (
	"cmp"
	"slices"

	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
	"github.com/riata-solver/riata/internal/pipeline/folds"
	"github.com/riata-solver/riata/internal/pipeline/plan"
	"github.com/riata-solver/riata/internal/pipeline/sample"
)

// maxRepeats is far beyond any gain in precision.
const maxRepeats = 1000

// divides reports whether the options say anything of how to make folds.
func (o *Options) divides() bool {
	return o.Folds != 0 || o.FoldOf != nil || o.FoldBy != nil || o.FoldTime != nil || o.TrainTest != nil
}

// checkDivision refuses ways of making folds that do not go together.
func (o *Options) checkDivision() error {
	const either = "give either %s or %s"
	switch {
	case o.TrainTest != nil && (o.Folds != 0 || o.FoldOf != nil || o.FoldBy != nil || o.FoldTime != nil || o.Repeats > 1 || o.Nested):
		return message.BadOption(setting.TrainTest, "splits that are listed go with no other way to make folds, nor with %s or %s", setting.Repeats, setting.Nested)
	case o.Folds != 0 && o.FoldOf != nil:
		return message.BadOption(setting.Folds, either, setting.Folds, setting.FoldOf)
	case o.FoldOf != nil && o.FoldBy != nil:
		return message.BadOption(setting.FoldBy, either, setting.FoldBy, setting.FoldOf)
	case o.FoldTime != nil && (o.FoldOf != nil || o.FoldBy != nil):
		return message.BadOption(setting.FoldTime, "it takes the place of %s and %s", setting.FoldOf, setting.FoldBy)
	case o.Folds < 0 || o.Folds == 1:
		return message.BadOption(setting.Folds, "cross-validation needs at least 2 folds, not %d", o.Folds)
	case o.Repeats < 0 || o.Repeats > maxRepeats:
		return message.BadOption(setting.Repeats, "%d is not from 1 to %d", o.Repeats, maxRepeats)
	case o.Repeats > 1 && (o.FoldOf != nil || o.FoldTime != nil):
		return message.BadOption(setting.Repeats, "folds from %s or %s are not random, so they would be the same each time", setting.FoldOf, setting.FoldTime)
	}
	return nil
}

// divisions returns one for each repeat. A job with no folds has one that is empty.
func (j *Job) divisions(r *family.Response) (all []folds.Division, notes []message.Text, err error) {
	all = make([]folds.Division, max(1, j.options.Repeats))
	for repeat := 0; repeat < len(all) && j.usesFolds() && err == nil; repeat++ {
		all[repeat], notes, err = j.divide(r, repeat)
	}
	return all, notes, err
}

// divide assigns the rows to folds.
func (j *Job) divide(r *family.Response, repeat int) (d folds.Division, notes []message.Text, err error) {
	const stride = 0x9e3779b97f4a7c15 // so that the repeats of neighbouring seeds share no folds
	p, o := j.plans[0], &j.options
	seed := p.Solving.Seed + uint64(repeat)*stride
	switch {
	case o.TrainTest != nil:
		d, err = folds.Listed(r, o.TrainTest)
		return d, nil, err
	case o.FoldOf != nil:
		d, err = folds.Labelled(r, o.FoldOf)
	case o.FoldTime != nil:
		d, notes, err = folds.InTime(r, o.FoldTime, o.Folds)
	case o.FoldBy != nil:
		d, notes, err = folds.Clustered(r, o.FoldBy, p.Family.Strata(r), o.Folds, seed)
	default:
		var count int
		if count, notes, err = folds.Count(o.Folds, len(r.Weighted())); err == nil {
			d = folds.Random(r, p.Family.Strata(r), count, seed)
		}
	}
	if err != nil {
		return d, nil, err
	}
	return d, notes, cmp.Or(checkSeveral(d.Labels), checkClasses(p, r, d))
}

func checkSeveral(labels []int) error {
	if len(labels) < 2 {
		return message.BadOption(setting.FoldOf, "cross-validation needs at least 2 folds, and every row is in the same one")
	}
	return nil
}

// checkClasses refuses folds that would leave a fit with one class, or in which most
// classes could never be predicted, as when the response is really a number.
func checkClasses(p *plan.Plan, r *family.Response, d folds.Division) error {
	if !p.Family.Traits().Target.Classifies() {
		return nil
	}
	counts := r.ClassCounts(p.Outputs)
	lastFold, spread := slices.Repeat([]int{sample.NoFold}, len(counts)), make([]bool, len(counts))
	for _, i := range r.Weighted() {
		for class, last := r.ClassRange(i); class <= last; class++ {
			spread[class] = spread[class] || lastFold[class] != sample.NoFold && lastFold[class] != d.Of[i]
			lastFold[class] = d.Of[i]
		}
	}
	var shared, confined int
	for class, count := range counts {
		if spread[class] {
			shared++
		} else if count > 0 {
			confined++
		}
	}
	if shared < max(2, confined) {
		return message.BadClasses(counts, "cross-validation needs at least two classes, and half of all, to have rows in two or more folds")
	}
	return nil
}

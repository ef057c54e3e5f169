package glmnet

import (
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
)

// Observations are all that is known of the rows but their predictors.
type Observations struct {
	Response family.Response
	// Counts, if set, holds for each class a count or a share on every row. With two classes
	// and one output, it takes the place of Y. Otherwise a row stands for its count of class Y alone.
	Counts [][]float64
}

// observed is Observations that have been checked.
type observed struct {
	family   family.Family
	general  bool
	response *family.Response
	outputs  int
	// shares, for a family of classes, holds each one's part of every row.
	shares [][]float64
}

func (o Observations) check(m Model, rows int) (*observed, error) {
	f, err := m.family()
	if err != nil {
		return nil, err
	}
	r, twoClasses := o.Response, f.Traits().Target == family.TwoClasses
	if o.Counts != nil && twoClasses {
		r.Y = make([]float64, rows)
	}
	checked := &observed{family: f, general: m.General, response: &r}
	if checked.outputs, err = r.Check(f, rows); err != nil || !f.Traits().Target.Classifies() {
		return checked, err
	}
	if o.Counts == nil {
		checked.shares = indicators(r.Y, max(2, checked.outputs))
		return checked, nil
	}
	if len(o.Counts) != max(2, checked.outputs) {
		return nil, message.BadData(setting.Y, -1, -1, "there are counts of %d classes, where %d are needed", len(o.Counts), max(2, checked.outputs))
	}
	var totals []float64
	if checked.shares, totals, err = sharesOf(o.Counts, rows); err != nil {
		return nil, err
	}
	if twoClasses {
		r.Y = checked.shares[1]
	}
	r.Weights = totals
	for i := range totals {
		if r.Weights[i] *= o.Response.Weight(i); !twoClasses {
			r.Weights[i] *= checked.shares[int(r.Y[i])][i]
		}
	}
	return checked, nil
}

func indicators(y []float64, classes int) (shares [][]float64) {
	for range classes {
		shares = append(shares, make([]float64, len(y)))
	}
	for i, class := range y {
		shares[int(class)][i] = 1
	}
	return shares
}

func sharesOf(counts [][]float64, rows int) (shares [][]float64, totals []float64, err error) {
	totals = make([]float64, rows)
	for _, column := range counts {
		if len(column) != rows {
			return nil, nil, message.BadData(setting.Y, -1, -1, "there are %d counts of a class for %d rows", len(column), rows)
		}
		for i, count := range column {
			if !(count >= 0 && count <= family.LargestValue) {
				return nil, nil, message.BadData(setting.Y, i, -1, "%v is not a count or a share of a class", count)
			}
			totals[i] += count
		}
		shares = append(shares, slices.Clone(column))
	}
	for _, column := range shares {
		for i := range column {
			column[i] /= max(totals[i], math.SmallestNonzeroFloat64)
		}
	}
	return shares, totals, nil
}

// subset returns the listed rows.
func (o *observed) subset(rows []int) *observed {
	some := &observed{family: o.family, general: o.general, response: o.response.Subset(rows), outputs: o.outputs}
	for _, column := range o.shares {
		some.shares = append(some.shares, vector.Pick(column, rows))
	}
	return some
}

// entropy returns the least loss that a model could have on row i, which is 0 unless it has several classes.
func (o *observed) entropy(i int) (sum float64) {
	for _, column := range o.shares {
		if share := column[i]; share > 0 && share < 1 {
			sum -= share * math.Log(share)
		}
	}
	return sum
}

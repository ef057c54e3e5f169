package riata

import (
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
)

// WeighClasses returns the data with the weight of each row of class k multiplied by weights[k].
func (d Data) WeighClasses(weights []float64) (Data, error) {
	if _, err := d.countClasses(len(weights)); err != nil {
		return d, err
	}
	for k, w := range weights {
		if !vector.Finite(w) || w < 0 {
			return d, message.BadOption(setting.ClassWeights, "%s has the weight %v, which is not a finite number of at least 0", message.Class(k), w)
		}
	}
	r := d.given()
	d.Weights = make([]float64, len(d.Y))
	for i, y := range d.Y {
		d.Weights[i] = r.Weight(i) * weights[int(y)]
	}
	return d, nil
}

// BalanceClasses returns the data weighted so that every class has the same total
// weight, and all together have what they had.
func (d Data) BalanceClasses() (Data, error) {
	classes, err := d.countClasses(len(d.Y))
	if err != nil {
		return d, err
	}
	r, totals, total := d.given(), make([]float64, classes), 0.0
	for _, i := range r.Weighted() {
		totals[int(d.Y[i])] += r.Weight(i)
		total += r.Weight(i)
	}
	present, weights := vector.Support(totals), slices.Repeat([]float64{1}, classes)
	for _, k := range present {
		weights[k] = total / (float64(len(present)) * totals[k])
	}
	return d.WeighClasses(weights)
}

// countClasses checks the weights, and that Y holds class numbers below a limit.
func (d *Data) countClasses(limit int) (classes int, err error) {
	if d.Trials != nil {
		return 0, message.BadOption(setting.ClassWeights, "with %s a row has both classes, so it cannot take the weight of one", setting.Trials)
	}
	if d.Weights != nil && len(d.Weights) != len(d.Y) {
		return 0, message.BadData(setting.Weights, -1, -1, "there are %d values for %d rows", len(d.Weights), len(d.Y))
	}
	for i, w := range d.Weights {
		if !vector.Finite(w) || w < 0 {
			return 0, message.BadData(setting.Weights, i, -1, "the weight %v is negative or not finite", w)
		}
	}
	for i, y := range d.Y {
		if !(y >= 0 && y < float64(limit) && y == math.Floor(y)) {
			return 0, message.BadData(setting.Y, i, -1, "%s needs class numbers below %d, not %v", setting.ClassWeights, limit, y)
		}
		classes = max(classes, int(y)+1)
	}
	return classes, nil
}
